// Brings the costs that matter into an engine's range, whatever the others are. For a variable whose cost
// c pushes it to a finite bound b,  c·x ≥ c′·x + (c − c′)·b  for any c′ between 0 and c. So making huge costs
// smaller, and tiny ones zero, gives a relaxation, which is exact wherever those variables rest on their bounds.
import { powerOfTwo, typicalMagnitude } from "../../model/magnitudes.ts";
import type { Problem } from "../../model/problem.ts";

/** Without an incumbent the typical cost is scaled to the first; with one, the size of the objective to the second. */
const WANTED = { cost: 16, objective: 1e4 };
/** The gap asked for is scaled to at least this, well above an engine's tolerances. */
const LEAST_GAP = 1e-3;
/** Scaled costs are held under the first, or the second times the objective's size; and dropped under the third. */
const COSTS = { cap: 2 ** 24, timesObjective: 16, least: 1e-6 };

/** What the incumbent says about the objective, in the problem's units. */
export interface Yardstick {
  size: number;
  gap: number;
}

/** Returns the relaxed problem, whose objective is multiplied by `factor`. Columns that `isExact` names keep their cost. */
export function withScaledObjective(
  problem: Problem,
  yardstick: Yardstick | undefined,
  isExact: (j: number) => boolean,
) {
  const { lower, upper, quadratic } = problem;
  const factor = powerOfTwo(
    yardstick
      ? Math.max(WANTED.objective / yardstick.size, LEAST_GAP / yardstick.gap)
      : WANTED.cost / typicalMagnitude(problem.cost, quadratic?.coefficient ?? []),
  );
  const cap = Math.max(COSTS.cap, powerOfTwo(COSTS.timesObjective * (yardstick?.size ?? 0) * factor));
  let offset = problem.offset * factor;
  const cost = problem.cost.map((original, j) => {
    const wanted = original * factor;
    const size = Math.abs(wanted);
    const resting = wanted > 0 ? lower[j] : upper[j];
    if ((size <= cap && size >= COSTS.least) || !Number.isFinite(resting) || isExact(j)) return wanted;
    const given = size > cap ? Math.sign(wanted) * cap : 0;
    offset += (wanted - given) * resting;
    return given;
  });
  const coefficient = Float64Array.from(quadratic?.coefficient ?? [], (q) => q * factor);
  return { problem: { ...problem, offset, cost, quadratic: quadratic && { ...quadratic, coefficient } }, factor };
}
