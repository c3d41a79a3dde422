// Models by name: how fast they are read, and how our whole handler compares with YALPS on its own form.
import { solve as solveByYalps } from "yalps";
import { readRequest } from "../dist/formats/request.js";
import { limitsFor } from "../dist/model/draft.js";
import { AS_JSON, toJsonText } from "../test/support/client.js";
import { FAMILY_NAMES, generate } from "../test/support/everyday.js";
import { byName, forYalps } from "../test/support/named.js";
import { SETS } from "./compare.js";
import { fixed, geometricMean, median, printTable, timed, verdict } from "./measure.js";
import { handle } from "./solvers.js";

const OPTIONS = { timeout: 2000 };

const encode = (value) => new TextEncoder().encode(toJsonText(value));

/** The runs take turns. Each gets the best of its medians, in milliseconds. */
async function race(runs, rounds = 6) {
  const best = runs.map(() => Infinity);
  for (let round = 0; round < rounds; round++)
    for (const [k, run] of runs.entries()) {
      const times = [];
      for (let total = 0; total < 15 && (best[k] < 300 || round < 2); total += times.at(-1))
        times.push((await timed(run)).time);
      if (times.length > 0) best[k] = Math.min(best[k], median(times));
    }
  return best;
}

/** Both forms have the same names. */
function withNames({ variable, constraint, ...rest }) {
  const named = (letter) => (item, k) => ({ ...item, name: item.name || `${letter}${k}` });
  return { ...rest, variable: variable.map(named("x")), constraint: constraint.map(named("c")) };
}

async function reading(seed) {
  const limits = limitsFor(2 ** 28);
  const reader = (body) => () => readRequest(body, "json", limits);
  const rows = [];
  for (const family of FAMILY_NAMES) {
    const model = withNames(generate(family, seed, 8).model);
    const [proto, named] = await race([{ model }, byName(model)].map(encode).map(reader));
    rows.push([
      family,
      model.constraint.reduce((sum, row) => sum + row.varIndex.length, 0),
      proto,
      named,
      named / proto,
    ]);
  }
  const sizes = [2.5, 2.5 * Math.sqrt(10)].map((scale) =>
    reader(encode(byName(generate("transport", seed, scale).model))),
  );
  const [small, large] = await race(sizes, 20);
  printTable(
    `Reading by name over reading an MPModelRequest: at worst ${verdict(Math.max(...rows.map((row) => row[4])), 1.5)}, ` +
      `${fixed(geometricMean(rows.map((row) => row[4])))} in the mean; at ten times the terms ${verdict(large / small, 12)}`,
    ["Family", "Terms", "MPModelRequest, ms", "By name, ms", "Ratio"],
    rows.map((row) => row.map((cell, k) => (k > 1 ? fixed(cell) : cell))),
  );
}

async function againstYalps(set, seed, verbose) {
  const cases = SETS[set].models(seed).map(({ name, request }) => {
    const model = forYalps(request.model);
    const body = encode(model);
    const served = async () => {
      const sent = await new Request("http://localhost/", { method: "POST", body, headers: AS_JSON }).json();
      return Response.json(solveByYalps(sent, OPTIONS)).arrayBuffer();
    };
    return { name, runs: [() => handle("solve", body, AS_JSON), () => solveByYalps(model, OPTIONS), served] };
  });
  const rows = [];
  for (let round = 0; round < 30; round++) for (const { runs } of cases) await runs[0]();
  for (const { name, runs } of cases) {
    const [ours, theirs] = [JSON.parse(new TextDecoder().decode((await runs[0]()).bytes)), runs[1]()];
    if (ours.status !== "MPSOLVER_OPTIMAL") throw new Error(`${name}: ${ours.statusStr}`);
    // YALPS counts only where it finds the same optimum in time.
    if (
      theirs.status === "optimal" &&
      Math.abs(theirs.result - ours.objectiveValue) < 1e-6 * Math.max(1, Math.abs(theirs.result))
    )
      rows.push([name, ...(await race(runs))]);
  }
  printTable(
    `${set}: our handler's time over YALPS's, on the ${rows.length} of ${cases.length} that it solves: ${verdict(geometricMean(rows.map(([, ours, theirs]) => ours / theirs)), 1)}; we are faster on ${rows.filter(([, ours, theirs]) => ours < theirs).length}. ` +
      `With YALPS too taking a Request and giving a Response: ${fixed(geometricMean(rows.map(([, ours, , served]) => ours / served)))}`,
    ["Model", "Ours, ms", "YALPS, ms", "YALPS in a handler, ms"],
    verbose ? rows.map(([name, ...times]) => [name, ...times.map(fixed)]) : [],
  );
}

export async function named({ seed, verbose }) {
  await reading(seed);
  for (const set of ["everyday", "generated"]) await againstYalps(set, seed, verbose);
}
