// What streaming and taking turns cost, on the planning models.
import { setTimeout as sleep } from "node:timers/promises";
import { AS_BINARY, post, toBytes } from "../test/support/client.js";
import { startNode, startWorker } from "../test/support/hosts.js";
import { AS_EVENTS, eventsOf, until } from "../test/support/jobs.js";
import { workshop } from "../test/support/models.js";
import { fixed, geometricMean, median, printTable, timed, verdict } from "./measure.js";
import { planningSet } from "./primal.js";

const OPEN = { ALLOW_ANONYMOUS: "true" };
const bodyOf = ({ request }, seconds) => toBytes({ ...request, solverTimeLimitSeconds: seconds });
const open = (host, body) => host.fetch("/v1/solve", { method: "POST", body, headers: AS_EVENTS });

/** Seconds from sending a 4 s solve until its first incumbent has been read. */
async function firstIncumbent(host, model) {
  const body = bodyOf(model, 4);
  const [start, logged] = [performance.now(), host.lines.length];
  for await (const { data } of eventsOf(await open(host, body))) if (data.variableValue) break;
  const seconds = (performance.now() - start) / 1000;
  // The solve runs on until the host sees that its caller has left, and would share the core with the next.
  await until(
    () => host.lines.length,
    (count) => count > logged,
  );
  return seconds;
}

/** The times of small requests, by turns for the quick engine and for HiGHS, while a long solve runs. */
async function behind(host, model) {
  let isRunning = true;
  const long = post(host, "/v1/solve", bodyOf(model, 2), AS_BINARY).finally(() => {
    isRunning = false;
  });
  const times = [];
  while (isRunning) {
    await sleep(100);
    times.push(
      (await timed(() => post(host, `/v1/solve${times.length % 2 ? "?lp_algorithm=dual" : ""}`, workshop()))).time /
        1000,
    );
  }
  await long;
  return times;
}

/** On the work clock both do the same work, so their real times compare. */
async function streamedOverPlain(host, model) {
  const body = bodyOf(model, 1);
  const best = [Infinity, Infinity];
  const ways = [
    () => post(host, "/v1/solve", body, { Accept: "application/json" }),
    async () => (await open(host, body)).arrayBuffer(),
  ];
  for (const k of [0, 1, 1, 0]) best[k] = Math.min(best[k], (await timed(ways[k])).time);
  return best[1] / best[0];
}

async function each(models, measure) {
  const results = [];
  for (const model of models) results.push(await measure(model));
  return results;
}

export async function streaming() {
  const models = planningSet();
  const rows = [];
  const spread = (values, target) => {
    const worst = Math.max(...values);
    return [
      fixed(median(values)),
      verdict(worst, target),
      `${values.filter((value) => value <= target).length} of ${values.length}`,
    ];
  };
  for (const [name, start] of Object.entries({ Node: startNode, Worker: startWorker })) {
    const host = await start(OPEN);
    await each(models.slice(0, 4), (model) => post(host, "/v1/solve", bodyOf(model, 0.5), AS_BINARY));
    const firsts = await each(models, (model) => firstIncumbent(host, model));
    const late = models.filter((_, k) => firsts[k] > 0.4).map((model) => model.name);
    rows.push([
      `First incumbent on ${name}, s${late.length > 0 ? ` (late: ${late.join(", ")})` : ""}`,
      ...spread(firsts, 0.4),
    ]);
    if (name === "Worker") {
      const half = models.filter((_, k) => k % 2 === 0);
      rows.push([
        "A small request behind a long one, s",
        ...spread((await each(half, (model) => behind(host, model))).flat(), 0.3),
      ]);
      const ratios = await each(half, (model) => streamedOverPlain(host, model));
      rows.push([
        "Streamed over plain time, geometric mean",
        verdict(geometricMean(ratios), 1.05),
        fixed(Math.max(...ratios)),
        "-",
      ]);
    }
    await host.stop();
  }
  printTable("streaming", ["Measure", "Median", "Worst", "Within target"], rows);
}
