// Does work follow time, and what does counting it cost?

import { withHighs } from "../src/engines/highs/binding.ts";
import { readRequest } from "../src/formats/request.ts";
import { nodePlatform } from "../src/hosts/node-platform.ts";
import { startClock } from "../src/model/budget.ts";
import { limitsFor } from "../src/model/draft.ts";
import { CORPUS, requestOf } from "../test/corpus/corpus.js";
import { AS_BINARY, post, toBytes } from "../test/support/client.js";
import { startWorker } from "../test/support/hosts.js";
import { toEnd } from "../test/support/plan.js";
import { stockHighs, toHighs } from "../test/support/stock.js";
import { fixed, geometricMean, median, printTable, timed, verdict } from "./measure.js";

/** Below this, the HTTP round trip would be a large part of the time. */
const LEAST_SECONDS = 0.1;

async function realOverWork() {
  const worker = await startWorker({ ALLOW_ANONYMOUS: "true", MAX_BODY_BYTES: String(16 << 20) }, { frozen: true });
  const rows = [];
  for (const entry of CORPUS) {
    const body = toBytes({ ...requestOf(entry), solverTimeLimitSeconds: 1 });
    const send = () => timed(() => post(worker, "/v1/solve", body, AS_BINARY));
    const runs = [await send()];
    const { status, solveInfo } = runs[0].result.answer;
    const work = solveInfo.solveWallTimeSeconds;
    if (work < LEAST_SECONDS) continue;
    runs.push(await send(), await send());
    rows.push({ name: entry.name, status, work, ratios: runs.map(({ time }) => time / 1000 / work) });
  }
  await worker.stop();
  const best = rows.map(({ ratios }) => Math.min(...ratios));
  const inside = best.filter((ratio) => ratio >= 0.6 && ratio <= 1.3).length;
  const spread = `${fixed(Math.min(...best))} to ${fixed(Math.max(...best))}, median ${fixed(median(best))}`;
  printTable(
    `Real time over work in workerd, with 1 s granted: ${spread}; ${inside} of ${best.length} within the aim of 0.6 to 1.3`,
    ["Model", "Status", "Work, s", "Best of 3", "Worst of 3"],
    rows.map(({ name, status, work, ratios }, k) => [
      name,
      status.slice(9),
      fixed(work),
      fixed(best[k]),
      fixed(Math.max(...ratios)),
    ]),
  );
}

/** Both run HiGHS's default options, so they take the same path. Only the run itself is timed. */
async function overhead() {
  const ratios = [];
  for (const entry of CORPUS.filter(({ hard, set }) => !hard && set !== "infeasible")) {
    const request = requestOf(entry);
    const [data, { model }] = [toHighs(request.model), readRequest(toBytes(request), "binary", limitsFor(2 ** 28))];
    const clocked = (run) => {
      const start = performance.now();
      run();
      return performance.now() - start;
    };
    let [stock, metered] = [Infinity, Infinity];
    for (let round = 0; round < 7 && (round < 2 || round * stock < 3000); round++) {
      stock = Math.min(
        stock,
        stockHighs.withModel(
          data,
          (session) => session.options.set("output_flag", false) && clocked(() => session.run()),
        ),
      );
      const budget = { ...startClock("real"), limit: 600, hardLimit: 600 };
      metered = Math.min(
        metered,
        toEnd(
          withHighs({ host: nodePlatform.highs, problem: model, options: {}, budget }, function* (session) {
            const start = performance.now();
            yield* session.run();
            return performance.now() - start;
          }),
        ),
      );
    }
    ratios.push(metered / stock);
  }
  console.log(
    `\nMetered over stock HiGHS, geometric mean of ${ratios.length} models: ${verdict(geometricMean(ratios), 1.1)}`,
  );
}

export async function meter() {
  await realOverWork();
  await overhead();
}
