// Our presolve beside HiGHS's, and how it grows.
import { WorkClock } from "../src/linalg/clock.ts";
import { presolve } from "../src/presolve/presolve.ts";
import { realModels } from "../test/corpus/corpus.js";
import { generate } from "../test/support/everyday.js";
import { planFor } from "../test/support/plan.js";
import { stockHighs, toHighs } from "../test/support/stock.js";
import { allocated, fixed, geometricMean, printTable, timed, verdict } from "./measure.js";

/** Keeps a model that presolve all but solves from ruling the mean. */
const SHIFT_TERMS = 10;

const ours = (problem) => presolve(problem, new WorkClock(), { tolerance: 1e-6 });

async function besideHighs(verbose) {
  const rows = [];
  for (const { name, request } of realModels(["miplib", "energy"])) {
    const { model } = planFor(request);
    const { time, result } = await timed(() => ours(model));
    const peer = stockHighs.withModel((session) => {
      session.options.set({ output_flag: false });
      session.passModel(toHighs(request.model));
      const start = performance.now();
      session.presolve();
      return { time: performance.now() - start, terms: session.getPresolvedDimensions().numNonzeros };
    });
    const terms = (result?.problem ?? model).index.length;
    rows.push([name, model.index.length, (terms + SHIFT_TERMS) / (peer.terms + SHIFT_TERMS), time / peer.time]);
  }
  const mean = (column) => geometricMean(rows.map((row) => row[column]));
  const worst = rows.reduce((a, b) => (b[2] > a[2] ? b : a));
  printTable(
    `Our presolve over HiGHS's, on ${rows.length} models: terms left ${verdict(mean(2), 1.3)}, time ${verdict(mean(3), 0.5)}`,
    ["Model", "Terms", "Terms left", "Time"],
    (verbose ? rows : [worst]).map(([name, terms, ...ratios]) => [name, terms, ...ratios.map(fixed)]),
  );
}

/** Each family with the scales at which it has about 20,000 terms, and ten times as many. */
const GROWING = {
  transport: [3.5, 11],
  facility: [7, 22],
  lotSizing: [350, 3500],
  roster: [27, 270],
  setCover: [70, 700],
};

async function growth() {
  const rows = [];
  for (const [family, scales] of Object.entries(GROWING)) {
    const models = scales.map((scale) => planFor(generate(family, 1, scale)).model);
    const times = [Infinity, Infinity];
    for (let k = 0; k < 12; k++) times[k % 2] = Math.min(times[k % 2], (await timed(() => ours(models[k % 2]))).time);
    const bytes = [await allocated(() => ours(models[0])), await allocated(() => ours(models[1]))];
    const terms = models.map(({ index }) => index.length);
    const atTenfold = ([small, large]) => verdict((10 * large * terms[0]) / (small * terms[1]), 12);
    rows.push([family, terms.join(" → "), times.map(fixed).join(" → "), atTenfold(times), atTenfold(bytes)]);
  }
  printTable("Presolve at ten times the terms", ["Family", "Terms", "ms", "Time ratio", "Memory ratio"], rows);
}

export async function presolveCosts({ verbose }) {
  await growth();
  await besideHighs(verbose);
}
