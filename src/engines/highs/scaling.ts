// HiGHS drops tiny coefficients, takes huge bounds as infinite, and has absolute tolerances.
// Scaling by powers of two moves a problem into its range and loses no digits.
import { hasIntegers, largestMagnitude, type Problem } from "../../model/problem.ts";
import type { Options } from "../engine.ts";

/** Within these, HiGHS is at home and the problem goes to it as it is. */
const SMALL_COEFFICIENT = 2e-9;
const LARGE_COEFFICIENT = 1e12;
const SMALL_ROW = 1e-4;
const LARGE_ROW = 1e6;
const LARGE_BOUND = 1e15;
const COST_RANGE = [1e-3, 1e10];
/** The least `small_matrix_value` that HiGHS allows. */
const DROPPED = 1e-12;
/** A dropped term that can't add more than this to its row changes nothing. */
const HARMLESS = 1e-10;
const BALANCED = 1e-5;
const PASSES = 6;

/** Opens HiGHS's range as far as it goes. */
export const WIDE_RANGE: Options = {
  small_matrix_value: DROPPED,
  large_matrix_value: 1e100,
  infinite_bound: 1e100,
  infinite_cost: 1e100,
};

/** x = column · x′, each row is multiplied by its factor, and the objective by its own. */
export interface Scaled {
  problem: Problem;
  column: Float64Array;
  row: Float64Array;
  objective: number;
  /** HiGHS will still solve a materially different problem, so only proofs against the original count. */
  lossy: boolean;
}

export const largestCostOf = ({ cost, quadratic }: Problem) =>
  Math.max(largestMagnitude(cost), largestMagnitude(quadratic?.coefficient ?? []));

export function isInRange(problem: Problem): boolean {
  // A small row only loosens the tolerance. For an LP the checker shows any harm, and the retry is scaled.
  const smallRow = hasIntegers(problem) || problem.quadratic ? SMALL_ROW : 0;
  const { rowStart, value, lower, upper, rowLower, rowUpper } = problem;
  for (let i = 0; i < rowLower.length; i++) {
    let least = Infinity;
    let largest = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const size = Math.abs(value[k]);
      if (size < least && size > 0) least = size;
      if (size > largest) largest = size;
    }
    if (
      largest > 0 &&
      (least < SMALL_COEFFICIENT || least > LARGE_ROW || largest < smallRow || largest > LARGE_COEFFICIENT)
    )
      return false;
  }
  for (const bounds of [lower, upper, rowLower, rowUpper]) {
    for (let k = 0; k < bounds.length; k++)
      if (Math.abs(bounds[k]) > LARGE_BOUND && Math.abs(bounds[k]) < Infinity) return false;
  }
  const cost = largestCostOf(problem);
  return cost === 0 || (cost >= COST_RANGE[0] && cost <= COST_RANGE[1]);
}

/** The most by which an integer's coefficient outweighs another in its row. */
export function integerLeverage({ rowStart, index, value, integer }: Problem): number {
  let most = 0;
  for (let i = 0; i + 1 < rowStart.length; i++) {
    let least = Infinity;
    let onInteger = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const size = Math.abs(value[k]);
      if (size > 0 && size < least) least = size;
      if (integer[index[k]] && size > onInteger) onInteger = size;
    }
    most = Math.max(most, onInteger / least);
  }
  return most;
}

export function withoutHugeBounds(problem: Problem): Problem | undefined {
  let changed: Problem | undefined;
  for (const [side, sign] of [
    ["lower", -1],
    ["upper", 1],
    ["rowLower", -1],
    ["rowUpper", 1],
  ] as const) {
    const bounds = problem[side];
    let k = 0;
    while (k < bounds.length && !(sign * bounds[k] > LARGE_BOUND && sign * bounds[k] < Infinity)) k++;
    if (k < bounds.length)
      changed = {
        ...(changed ?? problem),
        [side]: bounds.map((bound) => (sign * bound > LARGE_BOUND ? sign * Infinity : bound)),
      };
  }
  return changed;
}

const powerOfTwo = (factor: number) => (factor > 0 && factor < Infinity ? 2 ** Math.round(Math.log2(factor)) : 1);

/** Geometric scaling, in which integer columns stay as they are. */
export function scale(original: Problem): Scaled {
  const { rowStart, index, value, integer, quadratic } = original;
  const column = new Float64Array(original.cost.length).fill(1);
  const row = new Float64Array(original.rowLower.length).fill(1);
  const eachTerm = (visit: (i: number, j: number, k: number) => void) => {
    for (let i = 0; i < row.length; i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (value[k] !== 0) visit(i, index[k], k);
  };
  const balance = (factors: Float64Array, byRow: boolean) => {
    const least = new Float64Array(factors.length).fill(Infinity);
    const most = new Float64Array(factors.length);
    eachTerm((i, j, k) => {
      const [at, size] = [byRow ? i : j, Math.abs(value[k]) * row[i] * column[j]];
      least[at] = Math.min(least[at], size);
      most[at] = Math.max(most[at], size);
    });
    for (let at = 0; at < factors.length; at++) {
      if (!byRow && integer[at]) continue;
      factors[at] *= powerOfTwo(1 / Math.sqrt(least[at] * most[at]));
    }
  };
  balance(row, true);
  // Scaling a column can shrink its values into HiGHS's tolerance. A MIP has no duals to show the harm, so it is spared unless it must be.
  let isBalanced = hasIntegers(original);
  eachTerm((i, _, k) => {
    if (Math.abs(value[k]) * row[i] < BALANCED) isBalanced = false;
  });
  for (let pass = 0; pass < PASSES && !isBalanced; pass++) {
    balance(column, false);
    balance(row, true);
  }

  const scaledValue = new Float64Array(value.length);
  let lossy = false;
  eachTerm((i, j, k) => {
    scaledValue[k] = value[k] * row[i] * column[j];
    const reach = Math.max(Math.abs(original.lower[j]), Math.abs(original.upper[j])) / column[j];
    if (Math.abs(scaledValue[k]) <= DROPPED && Math.abs(scaledValue[k]) * reach > HARMLESS) lossy = true;
  });
  const withObjective = (factor: number): Problem => ({
    ...original,
    offset: original.offset * factor,
    cost: original.cost.map((cost, j) => cost * column[j] * factor),
    quadratic: quadratic && {
      ...quadratic,
      coefficient: Float64Array.from(
        quadratic.coefficient,
        (q, k) => q * column[quadratic.first[k]] * column[quadratic.second[k]] * factor,
      ),
    },
  });
  // The largest cost goes to about a thousand, which leaves the small ones well above the dual tolerance.
  const objective = powerOfTwo(1024 / largestCostOf(withObjective(1)));
  const problem = {
    ...withObjective(objective),
    value: scaledValue,
    lower: original.lower.map((bound, j) => bound / column[j]),
    upper: original.upper.map((bound, j) => bound / column[j]),
    rowLower: original.rowLower.map((bound, i) => bound * row[i]),
    rowUpper: original.rowUpper.map((bound, i) => bound * row[i]),
  };
  return { problem, column, row, objective, lossy };
}
