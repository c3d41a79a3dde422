// Each job visits the machines in its own order, and a machine does one job at a time.
import { ModelBuilder, solve, sum } from "edgesolve";

const minutes = {
  gear: { lathe: 3, mill: 2, drill: 2 },
  shaft: { lathe: 2, drill: 1, mill: 4 },
  plate: { mill: 4, drill: 3, lathe: 1 },
};
const [jobs, machines] = [Object.keys(minutes), Object.keys(minutes.gear)];

const model = new ModelBuilder();
const start = model.integers("start", jobs, machines, { upper: 30 });
const finish = model.continuous("finish");
const end = (job, machine) => start[job][machine].plus(minutes[job][machine]);

model.constraints("route", jobs, [0, 1, 2], (job, step) => {
  const [machine, next] = Object.keys(minutes[job]).slice(step);
  return end(job, machine).atMost(next ? start[job][next] : finish);
});
model.constraints("turns", machines, jobs, jobs, (machine, a, b) => {
  if (a >= b) return null;
  const aFirst = model.binary(`${a} before ${b} on the ${machine}`);
  model.indicator(`${a} after ${b} on the ${machine}`, aFirst, 0, end(b, machine).atMost(start[a][machine]));
  return end(a, machine).atMost(start[b][machine]).onlyIf(aFirst);
});
// Finish soonest; among such plans, start everything as early as possible.
model.minimize(finish).thenMinimize(sum(start));

const plan = model.read(await solve(model));
console.table(plan.values(start));
console.log(`All is done after ${Math.round(plan.objective)} minutes.`);
