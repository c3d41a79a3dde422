// What a floating-point engine with absolute tolerances can be trusted to tell apart.

import type { Problem } from "../model/problem.ts";
import { hasIntegers } from "../model/problem.ts";

/** Outside these, engines drop a coefficient, or a row's tolerance swallows or outruns its terms. */
const SMALL_COEFFICIENT = 2e-9;
const LARGE_COEFFICIENT = 1e12;
const SMALL_ROW = 1e-4;
const LARGE_ROW = 1e6;
/** Past this a bound usually stands for none, and its rounding error exceeds the engines' tolerances. */
export const LARGE_BOUND = 1e9;
/** The reduced cost that engines take for zero. */
export const ENGINE_DUAL_TOLERANCE = 1e-7;
/** The part of the largest cost that cancellation leaves in every reduced cost. */
const COST_CANCELLATION = 1e-13;
/** How far a variable without bounds is taken to move. */
const LEAST_REACH = 1e6;

/** The largest finite bound of any column or row. */
export function largestBound({ lower, upper, rowLower, rowUpper }: Problem): number {
  let largest = 0;
  for (const bounds of [lower, upper, rowLower, rowUpper]) {
    for (let k = 0; k < bounds.length; k++) {
      const size = Math.abs(bounds[k]);
      if (size > largest && size < Infinity) largest = size;
    }
  }
  return largest;
}

/** Whether the coefficients lie where an engine solves the problem that it was given. */
export function hasSoundMatrix(problem: Problem): boolean {
  // A small row only loosens the tolerance. For an LP the duals show any harm.
  const smallRow = hasIntegers(problem) || problem.quadratic ? SMALL_ROW : 0;
  const { rowStart, index, value, lower, upper } = problem;
  for (let i = 0; i + 1 < rowStart.length; i++) {
    let least = Infinity;
    let largest = 0;
    // Presolve takes fixed columns out, so they don't save a row from being small.
    let isLargeEnough = false;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const size = Math.abs(value[k]);
      if (size < least && size > 0) least = size;
      if (size > largest) largest = size;
      isLargeEnough ||= size >= smallRow && lower[index[k]] < upper[index[k]];
    }
    if (largest === 0) continue;
    const isSmall = least < smallRow && !isLargeEnough;
    if (least < SMALL_COEFFICIENT || least > LARGE_ROW || isSmall || largest > LARGE_COEFFICIENT) return false;
  }
  return true;
}

/**
 * How far an engine's bound on this problem may be off, in the objective's units: its dual tolerance,
 * the noise of the largest cost, and all that the costs under its tolerance can add up to.
 */
export function engineResolution(problem: Problem): number {
  if (!hasSoundMatrix(problem)) return Infinity;
  const { cost, lower, upper } = problem;
  let [largest, unseen, reach] = [0, 0, 0];
  for (let j = 0; j < cost.length; j++) {
    const size = Math.abs(cost[j]);
    if (size === 0 || lower[j] === upper[j]) continue;
    largest = Math.max(largest, size);
    if (size > 10 * ENGINE_DUAL_TOLERANCE) continue;
    reach ||= Math.max(LEAST_REACH, largestBound(problem));
    unseen += size * Math.min(reach, upper[j] - lower[j]);
  }
  return largest === 0 ? 0 : ENGINE_DUAL_TOLERANCE + COST_CANCELLATION * largest + unseen;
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
