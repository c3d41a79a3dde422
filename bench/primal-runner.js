// One solver of the primal benchmark in a process of its own. It warms up, and then checks every point that it times.
import { isFeasible, objective } from "../test/support/oracle.js";
import { timed } from "./measure.js";
import { planningModel } from "./planning-families.js";
import { PRIMAL_SOLVERS } from "./primal-solvers.js";

process.on("disconnect", () => process.exit());
const prepare = await PRIMAL_SOLVERS[process.argv[2]]();
for (const family of ["unitCommitment", "tardiness", "pMedian"]) await prepare(planningModel(family, 99), 0.5, false)();

process.on("message", async ({ request, seconds, isFirstOnly }) => {
  const { model } = request;
  const { time, result: x } = await timed(prepare(request, seconds, isFirstOnly));
  if (!x?.length) return process.send({ time });
  // Peers leave integers a hair off, which is not held against them.
  const isNearlyWhole = model.variable.every(
    ({ isInteger }, j) => !isInteger || Math.abs(x[j] - Math.round(x[j])) <= 1e-5,
  );
  if (!isNearlyWhole || !isFeasible(model, x, false)) return process.send({ time, isRefused: true });
  process.send({ time, value: (model.maximize ? -1 : 1) * objective(model, x) });
});
process.send({});
