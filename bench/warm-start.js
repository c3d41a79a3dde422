// What the basis saves: a Netlib model is solved, changed a little, and solved again with and without it.

import { CORPUS, requestOf } from "../test/corpus/corpus.js";
import { startWorker } from "../test/support/hosts.js";
import { mathOpt, toMathOpt } from "../test/support/mathopt.js";
import { seeded } from "../test/support/models.js";
import { fixed, geometricMean, printTable, verdict } from "./measure.js";

/** Mid-size, by rows. */
const [LEAST_ROWS, MOST_ROWS] = [300, 2500];
/** This share of the costs and of the inequalities' bounds moves, by up to 1 %. */
const SHARE = 0.02;

function changed(model) {
  const { chance, next } = seeded(1);
  const loosened = (bound, sign) => bound + sign * 0.01 * next() * Math.abs(bound);
  return {
    ...model,
    variable: model.variable.map((v) =>
      chance(SHARE) ? { ...v, objectiveCoefficient: loosened(v.objectiveCoefficient ?? 0, 1) } : v,
    ),
    constraint: model.constraint.map((row) => {
      const { lowerBound = -Infinity, upperBound = Infinity } = row;
      if (!chance(SHARE) || lowerBound === upperBound) return row;
      return { ...row, lowerBound: loosened(lowerBound, -1), upperBound: loosened(upperBound, 1) };
    }),
  };
}

export async function warmStart() {
  // On the Worker, the solve time in an answer is counted work.
  const vars = { ALLOW_ANONYMOUS: "true", MAX_SOLVE_SECONDS: "25", MAX_BODY_BYTES: String(16 << 20) };
  const host = await startWorker(vars, { frozen: true });
  const solve = async (model, initialBasis, timeLimit) => {
    const request = {
      solverType: "SOLVER_TYPE_GLOP",
      model: toMathOpt(model),
      parameters: { timeLimit },
      modelParameters: { initialBasis },
    };
    const { solutions, solveStats, ending } = await mathOpt(request, { host });
    return { ...solutions[0], ending, work: Number.parseFloat(solveStats.solveTime) };
  };
  const rows = [];
  for (const entry of CORPUS.filter(({ set }) => set === "netlib")) {
    const { model } = requestOf(entry);
    if (model.constraint.length < LEAST_ROWS || model.constraint.length > MOST_ROWS) continue;
    const { basis } = await solve(model);
    const [cold, warm] = [await solve(changed(model)), await solve(changed(model), basis)];
    const [a, b] = [cold, warm].map(({ primalSolution }) => primalSolution?.objectiveValue ?? 0);
    if (cold.ending !== warm.ending || Math.abs(a - b) > 1e-6 * (1 + Math.abs(a)))
      throw new Error(`${entry.name}: ${cold.ending} ${a} cold, ${warm.ending} ${b} warm`);
    // With no time to solve, all the work is reading.
    const [coldRead, warmRead] = [
      await solve(changed(model), undefined, "0s"),
      await solve(changed(model), basis, "0s"),
    ];
    const ratio = (warm.work - warmRead.work) / (cold.work - coldRead.work);
    rows.push([entry.name, cold.work, warm.work, warm.work / cold.work, ratio]);
  }
  await host.stop();
  const mean = (column) => geometricMean(rows.map((row) => row[column]));
  printTable(
    `Warm over cold work, geometric mean of ${rows.length}: ${verdict(mean(4), 0.333)}; with reading the request, ${fixed(mean(3))}`,
    ["Model", "Cold, s", "Warm, s", "With reading", "Solve alone"],
    rows.map(([name, ...numbers]) => [name, ...numbers.map(fixed)]),
  );
}
