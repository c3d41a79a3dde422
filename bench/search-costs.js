// Is a second of the search's work as long as a second of HiGHS's, and does its set-up grow linearly?
import { highsEngine } from "../src/engines/highs/engine.ts";
import { nodePlatform } from "../src/hosts/node-platform.ts";
import { generate } from "../test/support/everyday.js";
import { planFor } from "../test/support/plan.js";
import { runAlone } from "../test/support/search.js";
import { allocated, fixed, median, printTable, timed, verdict } from "./measure.js";
import { planningSet } from "./primal.js";

const WORK_SECONDS = 0.5;

async function realOverWork(model, engine) {
  const { time, result } = await timed(() => runAlone(model, { seconds: WORK_SECONDS, engine }));
  return time / 1000 / result.budget.work();
}

async function pace() {
  const highs = highsEngine(nodePlatform.highs);
  const models = planningSet().map(({ name, request }) => ({ name, model: planFor(request).model }));
  for (const { model } of models.filter((_, k) => k % 6 === 0))
    for (const engine of [undefined, highs]) await realOverWork(model, engine);
  const rows = [];
  for (const { name, model } of models)
    rows.push({ name, ratio: (await realOverWork(model)) / (await realOverWork(model, highs)) });
  const ratios = rows.map(({ ratio }) => ratio);
  const outside = rows
    .filter(({ ratio }) => ratio < 0.6 || ratio > 1.5)
    .map(({ name, ratio }) => `${name} ${fixed(ratio)}`);
  console.log(
    `\nReal time of the search's work over HiGHS's, on ${rows.length} models:`,
    `${fixed(Math.min(...ratios))} to ${fixed(Math.max(...ratios))}, median ${fixed(median(ratios))}.`,
    `Outside the target of 0.6 to 1.5: ${outside.join(", ") || "none"}.`,
  );
}

async function setUp() {
  const models = [2.5, 2.5 * Math.sqrt(10)].map((scale) => {
    const request = generate("transport", 1, scale);
    for (const variable of request.model.variable) variable.isInteger = true;
    return planFor({ ...request, solverType: "SCIP_MIXED_INTEGER_PROGRAMMING" }).model;
  });
  // The limit has passed by the end of the set-up, so no heuristic gets a turn.
  const runs = models.map((model) => () => runAlone(model, { seconds: 1e-9 }));
  const times = [Infinity, Infinity];
  for (let k = 0; k < 60; k++) times[k % 2] = Math.min(times[k % 2], (await timed(runs[k % 2])).time);
  const bytes = [await allocated(runs[0]), await allocated(runs[1])];
  printTable(
    `The search's set-up on ${models.map(({ index }) => index.length).join(" and ")} terms`,
    ["ms", "Time ratio", "MB allocated", "Memory ratio"],
    [
      [
        times.map(fixed).join(" → "),
        verdict(times[1] / times[0], 12),
        bytes.map((count) => fixed(count / 1e6)).join(" → "),
        verdict(bytes[1] / bytes[0], 12),
      ],
    ],
  );
}

export async function searchCosts() {
  await pace();
  await setUp();
}
