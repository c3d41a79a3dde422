// Real time over the time granted, on awkward shapes, in workerd with its clock frozen.
import { AS_BINARY, post, toBytes } from "../test/support/client.js";
import { startWorker } from "../test/support/hosts.js";
import { SHAPES } from "../test/support/shapes.js";
import { allowedSeconds, fixed, printTable, timed, verdict } from "./measure.js";

const SECONDS = 1;

export async function shapes() {
  const worker = await startWorker({ ALLOW_ANONYMOUS: "true" }, { frozen: true });
  const rows = [];
  let worst = 0;
  for (const [name, make] of Object.entries(SHAPES)) {
    const body = toBytes({ ...make(), solverTimeLimitSeconds: SECONDS });
    const ratios = [];
    let solution;
    for (const route of ["solve", "explain"]) {
      let reply;
      const { time } = await timed(async () => {
        const response = await worker.fetch(`/v1/${route}`, { method: "POST", body, headers: AS_BINARY });
        reply = new Response(await response.arrayBuffer(), response);
      });
      solution ??= (await post({ fetch: () => reply }, `/v1/${route}`, body)).answer;
      ratios.push(time / 1000 / SECONDS);
    }
    worst = Math.max(worst, ...ratios);
    rows.push([
      name,
      solution.status.slice(9),
      fixed(solution.solveInfo?.solveWallTimeSeconds ?? 0),
      ...ratios.map(fixed),
    ]);
  }
  await worker.stop();
  printTable(
    `Real time over the ${SECONDS} s granted, at worst ${verdict(worst, allowedSeconds(SECONDS) / SECONDS)}`,
    ["Shape", "Status", "Work, s", "Solve", "Explain"],
    rows,
  );
}
