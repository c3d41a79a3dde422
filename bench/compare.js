// Our whole handler beside the peers' bare solves. Solvers take turns on each model, and the best of
// several rounds' medians counts, which keeps a noisy machine from favouring one of them.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CORPUS, requestOf, SHARED } from "../test/corpus/corpus.js";
import { FAMILY_NAMES, generate } from "../test/support/everyday.js";
import { childProcess } from "./child.js";
import { fixed, geometricMean, printTable, verdict } from "./measure.js";

const OURS = ["binary", "json"];
/** Peers other than HiGHS are given up on after this long. */
const PEER_SECONDS = 5;

const corpusSet = (set) =>
  CORPUS.filter((entry) => entry.set === set && !entry.hard).map((entry, k) => ({
    name: entry.name,
    request: requestOf(entry),
    optimum: entry.objectiveValue,
    heldOut: k % 3 === 2,
  }));

export const SETS = {
  everyday: {
    targets: { "glpk.js": 0.45, highs: 0.1 },
    models: () =>
      readdirSync(join(SHARED, "everyday"))
        .flatMap((file) => JSON.parse(readFileSync(join(SHARED, "everyday", file), "utf8")))
        .map(({ name, request, expect }) => ({ name, request, optimum: expect.objectiveValue })),
  },
  generated: {
    targets: { "glpk.js": 0.45, highs: 0.1 },
    models: (seed) =>
      FAMILY_NAMES.flatMap((family) =>
        [0.6, 1, 1.5].map((scale, k) => ({ name: `${family} ×${scale}`, request: generate(family, seed + k, scale) })),
      ),
  },
  netlib: { targets: { highs: 0.8 }, models: () => corpusSet("netlib") },
  miplib: { targets: { highs: 0.8 }, worst: 3, models: () => corpusSet("miplib3") },
};

async function timeSet(models, names) {
  const timers = Object.fromEntries(names.map((name) => [name, childProcess("timer.js", name)]));
  const peaks = {};
  for (let round = 0; round < 4; round++) {
    for (const model of models) {
      model.times ??= {};
      for (const name of names) {
        const known = model.times[name];
        const isMain = name === "highs" || OURS.includes(name);
        if (round > 0 && !(known < (isMain && round < 2 ? Infinity : 300))) continue;
        const {
          time,
          optimum,
          peakBytes = 0,
        } = await timers[name].ask(
          { request: model.request, seconds: PEER_SECONDS, milliseconds: 30 },
          isMain ? 300_000 : 2000 * PEER_SECONDS,
        );
        peaks[name] = Math.max(peaks[name] ?? 0, peakBytes);
        model.optimum ??= optimum;
        const tolerance = model.request.solverType.includes("INTEGER") ? 1.1e-4 : 1e-6;
        const isRight = Math.abs(optimum - model.optimum) <= tolerance * Math.max(1, Math.abs(model.optimum));
        if (!isRight && OURS.includes(name))
          throw new Error(`${model.name}: we answered ${optimum}, not ${model.optimum}.`);
        model.times[name] = isRight ? Math.min(known ?? Infinity, time) : undefined;
      }
    }
  }
  for (const one of Object.values(timers)) one.stop();
  return peaks;
}

export async function compare(setName, { peers, seed, verbose }) {
  const { targets, worst: worstTarget, models: make } = SETS[setName];
  const models = make(seed);
  // HiGHS goes first: its answer is the reference for generated models.
  const names = [...new Set(["highs", ...OURS, ...peers])];
  const peaks = await timeSet(models, names);
  if (verbose)
    printTable(
      `${setName}: milliseconds`,
      ["Model", ...names],
      models.map(({ name, times }) => [name, ...names.map((solver) => (times[solver] ? fixed(times[solver]) : "-"))]),
    );

  const megabytes = (name) => Math.round(peaks[name] / 1e6);
  const rows = names
    .filter((name) => !OURS.includes(name))
    .map((peer) => {
      const solved = models.filter(({ times }) => times[peer]);
      const ratio = ({ times }, ours = "binary") => times[ours] / times[peer];
      const mean = (some, ours) => geometricMean(some.map((model) => ratio(model, ours)));
      const shown = (value, target) => (target ? verdict(value, target) : fixed(value));
      const worst = solved.reduce((a, b) => (ratio(b) > ratio(a) ? b : a));
      const heldOut = solved.filter((model) => model.heldOut);
      return [
        peer,
        `${solved.length} of ${models.length}`,
        ...OURS.map((ours) => shown(mean(solved, ours), targets[peer])),
        heldOut.length > 0 ? `${fixed(mean(heldOut))} on ${heldOut.length}` : "-",
        `${worst.name} ${shown(ratio(worst), peer === "highs" && worstTarget)}`,
        megabytes(peer),
      ];
    });
  const own = OURS.map(
    (name) => `${name} ${fixed(geometricMean(models.map(({ times }) => times[name])))} ms, peak ${megabytes(name)} MB`,
  );
  printTable(
    `${setName}: our time over the peer's (ours: ${own.join("; ")})`,
    ["Peer", "Solved", "Binary", "JSON", "Every third model", "Worst", "Peer's peak MB"],
    rows,
  );
}
