// One call with many scenarios, against a separate request for each changed model.
import { AS_JSON, toJsonText } from "../test/support/client.js";
import { startNode, startWorker } from "../test/support/hosts.js";
import { GLOP, seeded, times } from "../test/support/models.js";
import { changed, singleChanges } from "../test/support/scenarios.js";
import { SETS } from "./compare.js";
import { fixed, geometricMean, median, printTable, timed, verdict } from "./measure.js";
import { HELD_OUT, planningModel, TUNING } from "./planning-families.js";
import { gapOf, planningSet } from "./primal.js";
import { handle } from "./solvers.js";

const encode = (value) => new TextEncoder().encode(toJsonText(value));
const decode = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const inProcess = async (route, body) => (await handle(route, body, AS_JSON)).bytes;
const over = (host) => async (route, body) =>
  (await host.fetch(`/v1/${route}`, { method: "POST", body, headers: AS_JSON })).arrayBuffer();

/** 300 variables and 150 rows. A part of the rows is equations or demands, which a known point meets. */
function randomLp(seed, perRow, others) {
  const { int, next, chance } = seeded(seed);
  const point = times(300, () => int(0, 6));
  const constraint = times(150, (i) => {
    const varIndex = [...new Set(times(perRow, () => int(0, 299)))];
    const coefficient = varIndex.map(() => int(10, 500) / 10);
    const activity = varIndex.reduce((sum, j, k) => sum + point[j] * coefficient[k], 0);
    const bounds = !chance(others)
      ? { upperBound: Math.ceil(activity * (1 + next() / 2)) }
      : { lowerBound: activity, ...(chance(0.5) && { upperBound: activity }) };
    return { name: `c${i}`, varIndex, coefficient, ...bounds };
  });
  const variable = times(300, (j) => ({
    name: `x${j}`,
    lowerBound: 0,
    upperBound: 20,
    objectiveCoefficient: int(1, 50),
  }));
  return { model: { maximize: true, variable, constraint }, solverType: GLOP };
}

const isDecided = (status) => /OPTIMAL|INFEASIBLE|UNBOUNDED/.test(status);
const named = (deltas) => Object.fromEntries(deltas.map((delta, k) => [`s${k}`, delta]));

/** The times of the separate requests and of the call, as medians of the rounds that follow those for warming up. */
async function lpTimes(send, request, seed, { count = 100, cold = 3, warm = 5, seconds } = {}) {
  const { variableValue } = decode(await send("solve", encode(request)));
  const deltas = singleChanges(request.model, variableValue, count, seed);
  const bodies = deltas.map((delta) =>
    encode({ ...request, model: changed(request.model, delta), solverTimeLimitSeconds: seconds }),
  );
  const together = encode({ base: request, scenarios: named(deltas), timeLimit: seconds && count * seconds });
  const separately = async () => {
    const answers = [];
    for (const body of bodies) answers.push(await send("solve", body));
    return answers;
  };
  const rounds = [];
  for (let round = 0; round < cold + warm; round++)
    rounds.push([await timed(separately), await timed(() => send("scenarios", together))]);
  const { scenarios } = decode(rounds[0][1].result);
  for (const [k, { status, objectiveValue = 0 }] of rounds[0][0].result.map(decode).entries()) {
    const ours = scenarios[`s${k}`];
    if (seconds && !(isDecided(status) && isDecided(ours.status))) {
      console.log(`Scenario ${k} is ${ours.status} in the call, and ${status} alone.`);
      continue;
    }
    if (
      ours.status !== status ||
      Math.abs((ours.objectiveValue ?? 0) - objectiveValue) > 1e-6 * Math.abs(objectiveValue)
    )
      throw new Error(`Scenario ${k} differs from a separate solve.`);
  }
  return [0, 1].map((side) => median(rounds.slice(cold).map((round) => round[side].time)));
}

export async function lpScenarios({ seed }) {
  const shapes = {
    "6 terms a row": randomLp(seed, 6, 0),
    "15 terms a row": randomLp(seed, 15, 0),
    "15 terms, with equations": randomLp(seed, 15, 0.4),
    "100 terms a row": randomLp(seed, 120, 0),
  };
  const vars = { ALLOW_ANONYMOUS: "true" };
  const hosts = { "in process": undefined, "Node host": () => startNode(vars), workerd: () => startWorker(vars) };
  const rows = [];
  for (const [where, start] of Object.entries(hosts)) {
    const host = await start?.();
    for (const [shape, request] of Object.entries(shapes)) {
      const [separate, together] = await lpTimes(host ? over(host) : inProcess, request, seed);
      rows.push([where, shape, fixed(separate), fixed(together), verdict(together / separate, 0.15)]);
    }
    await host?.stop();
  }
  printTable(
    "100 scenarios that each change one bound or cost of an LP with 300 variables and 150 rows",
    ["Where", "LP", "Separate requests, ms", "One call, ms", "Ratio"],
    rows,
  );
}

/** For each separate request. The call gets their sum. */
const NETLIB_SECONDS = 3;

export async function netlibScenarios({ seed, models, verbose }) {
  const rows = [];
  for (const { name, request, heldOut } of SETS.netlib.models()) {
    if (models === "tuning" && heldOut) continue;
    const { status } = decode(await inProcess("solve", encode({ ...request, solverTimeLimitSeconds: NETLIB_SECONDS })));
    if (status !== "MPSOLVER_OPTIMAL") {
      console.log(`${name} is left out, as one solve takes over ${NETLIB_SECONDS} s.`);
      continue;
    }
    const [separate, together] = await lpTimes(inProcess, request, seed, {
      count: 20,
      cold: 0,
      warm: 1,
      seconds: NETLIB_SECONDS,
    });
    rows.push({ name, heldOut, separate, together, ratio: together / separate });
  }
  if (verbose)
    printTable(
      "Each model",
      ["Model", "Separate requests, ms", "One call, ms", "Ratio"],
      rows.map(({ name, separate, together, ratio }) => [name, ...[separate, together, ratio].map(fixed)]),
    );
  const sets = { all: rows, "held out": rows.filter(({ heldOut }) => heldOut) };
  printTable(
    "20 scenarios on each Netlib LP: the call's time divided by that of separate requests",
    ["Models", "Geometric mean", "Worst"],
    Object.entries(sets)
      .filter(([, set]) => set.length > 0)
      .map(([title, set]) => {
        const worst = set.reduce((a, b) => (b.ratio > a.ratio ? b : a));
        const ratios = set.map(({ ratio }) => ratio);
        return [`${title}, ${set.length}`, fixed(geometricMean(ratios)), `${fixed(worst.ratio)} (${worst.name})`];
      }),
  );
}

const PLANNING = {
  tuning: (seed) => Object.keys(TUNING).map((name) => ({ name, request: planningModel(name, seed) })),
  "held-out": (seed) => [
    ...Object.keys(HELD_OUT).map((name) => ({ name, request: planningModel(name, seed) })),
    ...planningSet(),
  ],
};

/** Each scenario's gap is to the better of its two values. Those that either way proves infeasible are left out. */
async function planningGaps(request, seconds, seed) {
  const solved = async (model, limit) =>
    decode(await inProcess("solve", encode({ ...request, model, solverTimeLimitSeconds: limit })));
  const { variableValue = [] } = await solved(request.model, 0.5);
  const deltas = singleChanges(request.model, variableValue, 20, seed);
  const body = encode({ base: request, scenarios: named(deltas), report: [], timeLimit: seconds });
  const call = await timed(() => inProcess("scenarios", body));
  const { scenarios } = decode(call.result);
  const pairs = [];
  for (const [k, delta] of deltas.entries())
    pairs.push([await solved(changed(request.model, delta), seconds / deltas.length), scenarios[`s${k}`]]);
  const sign = request.model.maximize ? -1 : 1;
  const gaps = pairs
    .filter((pair) => pair.every(({ status }) => status !== "MPSOLVER_INFEASIBLE"))
    .map((pair) => {
      const values = pair.map(({ objectiveValue }) => objectiveValue && sign * objectiveValue);
      return values.map((value) => gapOf(value, Math.min(...values.map((other) => other ?? Infinity))));
    });
  return [...[0, 1].map((side) => mean(gaps.map((gap) => gap[side]))), call.time / 1000];
}

export async function planningScenarios({ seed, models, verbose }) {
  const set = models === "tuning" ? "tuning" : "held-out";
  const summary = [];
  for (const seconds of [2, 10]) {
    const rows = [];
    for (const { name, request } of PLANNING[set](seed))
      rows.push([name, ...(await planningGaps(request, seconds, seed))]);
    const header = ["Model", "Separate requests", "One call", "The call took, s"];
    if (verbose)
      printTable(
        `${seconds} s in all`,
        header,
        rows.map(([name, ...rest]) => [name, ...rest.map(fixed)]),
      );
    const [separate, together] = [1, 2].map((side) => mean(rows.map((row) => row[side])));
    const count = (test) => rows.filter(test).length;
    summary.push([
      seconds,
      fixed(separate),
      `${fixed(together)} (target lower: ${together < separate ? "met" : "MISSED"})`,
      `${count((row) => row[2] < row[1])}, ${count((row) => row[2] > row[1])} of ${rows.length}`,
      fixed(Math.max(...rows.map((row) => row[3]))),
    ]);
  }
  printTable(
    `20 scenarios on each ${set} planning model: mean primal gap, %`,
    ["Seconds in all", "Separate requests", "One call", "Models better, worse", "Longest call, s"],
    summary,
  );
}
