// Which everyday models the Free plan's environment solves, and how long they take in workerd.
import { post, toJsonText } from "../test/support/client.js";
import { startWorker } from "../test/support/hosts.js";
import { SETS } from "./compare.js";
import { fixed, median, printTable, timed } from "./measure.js";

export async function freePlan() {
  const rows = [];
  for (const [family, models] of Map.groupBy(SETS.everyday.models(), ({ name }) => name.split(" ")[0])) {
    const worker = await startWorker({ ALLOW_ANONYMOUS: "true" }, { environment: "free" });
    await worker.fetch("/healthz");
    const bodies = models.map(({ request }) => toJsonText(request));
    const runs = [];
    for (let k = 0; k < 30 * bodies.length; k++)
      runs.push(await timed(() => post(worker, "/v1/solve", bodies[k % bodies.length])));
    await worker.stop();
    const optimal = runs
      .slice(0, bodies.length)
      .filter(({ result }) => result.answer.status === "MPSOLVER_OPTIMAL").length;
    const { variable, constraint } = models[0].request.model;
    rows.push([
      family,
      `${variable.length} × ${constraint.length}`,
      `${optimal} of ${models.length}`,
      fixed(runs[0].time),
      fixed(median(runs.map(({ time }) => time))),
    ]);
  }
  printTable(
    "The Free plan's environment, JSON over HTTP",
    ["Family", "Variables × rows", "Optimal", "First solve, ms", "Warm, ms"],
    rows,
  );
}
