// Takes out of a problem what can't matter but would harm its numerics: huge bounds, fixed columns, rows
// that always hold, and dust. Columns and rows keep their places, so points and duals carry over.

import { rowSizes } from "../../check/duality.ts";
import { dustLevel, ROUNDING } from "../../check/feasibility.ts";
import type { Box, Problem } from "../../model/problem.ts";
import { activityOf, asSparse, hasIntegers, largestMagnitude, rowOf } from "../../model/problem.ts";
import { ActivityBound, leastActivity } from "../../propagate/activity.ts";

/** A bound from here up may stand for none, if it is also this many times any that has to be met. */
export const HUGE_BOUND = { size: 1e8, beyond: 1e3 };
/** A term that can't add more than this part of its row's largest coefficient changes nothing that an engine sees. */
const HARMLESS = 1e-8;
/** Only coefficients this small beside their row's largest are worth testing for that. */
const SMALL = 1e-6;
/** A box from here out is moved to zero. */
const FAR = 1e6;
/** What rounding may have cost a row's sides, relative to their terms. */
const SIDE_ERROR = 4 * Number.EPSILON;

export interface Simplified {
  problem: Problem;
  /** x = x′ + shift. */
  shift: Float64Array;
}

/** Narrows the bounds of a MIP to those that its rows and its incumbent imply. An LP's duals would not survive that. */
export function narrowed(problem: Problem, implied: Box): Problem {
  // A continuous variable is left ample room: engines misjudge a thin box, and rounding has moved its sides.
  const loose = (j: number, bound: number, sign: number) =>
    problem.integer[j] ? bound : bound + sign * Math.max(1, Math.abs(bound));
  return {
    ...problem,
    lower: problem.lower.map((bound, j) => Math.max(bound, loose(j, implied.lower[j], -1))),
    upper: problem.upper.map((bound, j) => Math.min(bound, loose(j, implied.upper[j], 1))),
  };
}

/** A relaxation without the bounds that stand for none, such as 2147483647. */
export function withoutHugeBounds(problem: Problem): Problem {
  const rowSize = rowSizes(problem);
  const sides = [
    ["lower", -1, () => 1],
    ["upper", 1, () => 1],
    ["rowLower", -1, (i: number) => rowSize[i]],
    ["rowUpper", 1, (i: number) => rowSize[i]],
  ] as const;
  let ordinary = 0;
  for (const [side, sign, unit] of sides) {
    problem[side].forEach((bound, k) => {
      const reach = (sign * bound) / unit(k);
      if (reach < HUGE_BOUND.size && unit(k) > 0) ordinary = Math.max(ordinary, Math.abs(reach));
    });
  }
  const huge = Math.max(HUGE_BOUND.size, HUGE_BOUND.beyond * ordinary);
  const relaxation = { ...problem };
  for (const [side, sign, unit] of sides)
    relaxation[side] = problem[side].map((bound, k) =>
      sign * bound > 0 && sign * bound >= huge * unit(k) ? sign * Infinity : bound,
    );
  return relaxation;
}

function shiftOf({ lower, upper, quadratic }: Problem): Float64Array {
  return lower.map((bound, j) => {
    if (quadratic) return 0;
    return bound === upper[j] || bound >= FAR ? bound : upper[j] <= -FAR ? upper[j] : 0;
  });
}

/** Moves row i's fixed and shifted terms to its sides, and drops what is harmless. Works in place, on shifted bounds. */
function simplifyRow(problem: Problem, i: number, shift: Float64Array, widens: boolean): void {
  const { rowStart, index, value, lower, upper, rowLower, rowUpper } = problem;
  const [from, to] = [rowStart[i], rowStart[i + 1]];
  let [taken, magnitude] = [0, 0];
  let isExact = true;
  const dust = dustLevel(largestMagnitude(value.subarray(from, to)));
  for (let k = from; k < to; k++) {
    const j = index[k];
    taken += value[k] * shift[j];
    magnitude += Math.abs(value[k] * shift[j]);
    isExact &&= Number.isInteger(value[k]) && Number.isInteger(shift[j]);
    if (lower[j] === 0 && upper[j] === 0) value[k] = 0;
  }
  const row = rowOf(problem, i);
  let [largest, least, most] = [
    largestMagnitude(row.value),
    leastActivity(row, 1, problem),
    -leastActivity(row, -1, problem),
  ];
  for (let k = from; k < to; k++) {
    const reach = Math.max(-lower[index[k]], upper[index[k]]);
    const size = Math.abs(value[k]);
    if (size <= SMALL * largest && size * reach <= HARMLESS * Math.min(1, largest)) value[k] = 0;
  }
  // With the rest fixed, scaling would turn dust into a constraint that the checker doesn't enforce.
  if (largest <= dust) [largest, least, most] = [0, 0, 0];
  /** The side with the fixed terms moved over, or infinity if no activity can pass it. */
  const moved = (side: number, sign: number, extreme: number) => {
    const size = magnitude + Math.abs(side);
    if (sign * (side - taken - extreme) >= (largest === 0 ? -ROUNDING * size : 0) || size === Infinity)
      return sign * Infinity;
    const isRounded = widens && size > FAR && !(isExact && Number.isInteger(side));
    return side - taken + (isRounded ? sign * SIDE_ERROR * size : 0);
  };
  rowLower[i] = moved(rowLower[i], -1, least);
  rowUpper[i] = moved(rowUpper[i], 1, most);
  if (rowLower[i] === -Infinity && rowUpper[i] === Infinity) value.fill(0, from, to);
}

/** The same problem, to within an engine's tolerance. A MIP's rows are widened by the rounding error of their sides. */
export function simplified(original: Problem): Simplified {
  const shift = shiftOf(original);
  const problem = {
    ...original,
    offset: original.offset + activityOf(asSparse(original.cost), shift),
    lower: original.lower.map((bound, j) => bound - shift[j]),
    upper: original.upper.map((bound, j) => bound - shift[j]),
    rowLower: original.rowLower.slice(),
    rowUpper: original.rowUpper.slice(),
    value: original.value.slice(),
  };
  problem.cost = original.cost.map((cost, j) => (problem.lower[j] === 0 && problem.upper[j] === 0 ? 0 : cost));
  const widens = hasIntegers(problem);
  for (let i = 0; i < problem.rowLower.length; i++) simplifyRow(problem, i, shift, widens);
  return { problem, shift };
}

/**
 * Whether leaving out terms has kept every point feasible: each either only worked against its row,
 * or can't add more than an engine's tolerance to it, once the row is multiplied by its factor.
 */
export function isRelaxedBy(problem: Problem, thinned: Problem, rowFactor: Float64Array): boolean {
  if (thinned === problem) return true;
  const { rowStart, index, value, rowLower, rowUpper } = problem;
  const dropped = { index, value: value.map((a, k) => a - thinned.value[k]) };
  const activity = new ActivityBound();
  for (let i = 0; i < rowLower.length; i++) {
    const [from, to] = [rowStart[i], rowStart[i + 1]];
    const least = activity.measure(dropped, from, to, 1, problem).least;
    const most = -activity.measure(dropped, from, to, -1, problem).least;
    const help = Math.max(rowLower[i] > -Infinity ? most : 0, rowUpper[i] < Infinity ? -least : 0);
    if (!(help * rowFactor[i] <= HARMLESS)) return false;
  }
  return true;
}

/**
 * The problem without the coefficients that look like dust in their row and in their column alike.
 * It may be another problem: see `isRelaxedBy`.
 */
export function withoutDust(problem: Problem): Problem {
  const { rowStart, index } = problem;
  const rowSize = rowSizes(problem);
  const columnSize = new Float64Array(problem.cost.length);
  const eachTerm = (visit: (k: number, part: number) => void) => {
    for (let i = 0; i < rowSize.length; i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
        if (problem.value[k] !== 0) visit(k, Math.abs(problem.value[k]) / rowSize[i]);
  };
  eachTerm((k, part) => {
    columnSize[index[k]] = Math.max(columnSize[index[k]], part);
  });
  let { value } = problem;
  eachTerm((k, part) => {
    if (part > dustLevel(columnSize[index[k]])) return;
    if (value === problem.value) value = value.slice();
    value[k] = 0;
  });
  return value === problem.value ? problem : { ...problem, value };
}
