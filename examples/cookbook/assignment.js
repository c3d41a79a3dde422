// One task for each worker, in the least total time.
import { dot, ModelBuilder, solve, sum } from "edgesolve";

const hours = {
  ana: { painting: 9, wiring: 2, tiling: 7 },
  ben: { painting: 6, wiring: 4, tiling: 3 },
  cy: { painting: 5, wiring: 8, tiling: 1 },
};
const [workers, tasks] = [Object.keys(hours), Object.keys(hours.ana)];

const model = new ModelBuilder();
const does = model.binaries("does", workers, tasks);
model.constraints("one task", workers, (worker) => sum(does[worker]).equals(1));
model.constraints("one worker", tasks, (task) => sum(workers, (worker) => does[worker][task]).equals(1));
model.minimize(dot(hours, does));

const plan = model.read(await solve(model));
for (const worker of workers) console.log(`${worker}: ${tasks.find((task) => plan.value(does[worker][task]))}`);
console.log(`${plan.objective} hours in all`);
