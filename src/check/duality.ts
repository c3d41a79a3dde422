// Proofs from row multipliers y. Whatever y is, cost·x = y·(A·x) + r·x with r = cost − Aᵀy, so the
// bounds on rows and columns bound the objective. Only the original data enters; a poor y proves less.
// Each reduced cost counts in full, times its variable's range, unless it is mere cancellation of its own terms.

import { doubles } from "../linalg/arrays.ts";
import { CANCELLATION } from "../linalg/mend.ts";
import type { Problem } from "../model/problem.ts";
import { largestMagnitude } from "../model/problem.ts";
import { ROUNDING } from "./feasibility.ts";

/** The part of a sum's terms that computing it in doubles loses. */
const SUMMATION_ERROR = 2 * Number.EPSILON;

/** The workings of one bound. Reused between the many proofs of a branch-and-bound search. */
export interface Proof {
  reducedCost: Float64Array;
  /** For each column, the size of the terms in its reduced cost. */
  scale: Float64Array;
  /** The size of the terms in the bound. */
  magnitude: number;
  /** How much of the bound is in doubt, through rounding and through reduced costs taken for zero. */
  error: number;
}

export const newProof = ({ cost }: Problem): Proof => ({
  reducedCost: doubles(cost.length),
  scale: doubles(cost.length),
  magnitude: 0,
  error: 0,
});

/** Each row's largest coefficient, but for columns fixed at 0. A multiplier's size means something only together with it. */
export function rowSizes({ rowStart, index, value, lower, upper }: Problem): Float64Array {
  const sizes = doubles(rowStart.length - 1);
  for (let i = 0; i < sizes.length; i++)
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
      if (lower[index[k]] !== 0 || upper[index[k]] !== 0) sizes[i] = Math.max(sizes[i], Math.abs(value[k]));
  return sizes;
}

/** The side of row i that a multiplier leans on. */
export const sideOf = ({ rowLower, rowUpper }: Problem, i: number, multiplier: number): number =>
  multiplier > 0 ? rowLower[i] : rowUpper[i];

/**
 * Takes the rows' part of the bound, and leaves r in the proof. Multipliers that lean on an infinite
 * row bound are set to zero in `y`, which keeps the bound valid.
 */
function weighRows(problem: Problem, cost: Float64Array | undefined, y: Float64Array, proof: Proof): number {
  const { rowStart, index, value } = problem;
  const { reducedCost, scale } = proof;
  for (let j = 0; j < scale.length; j++) {
    reducedCost[j] = cost ? cost[j] : 0;
    scale[j] = Math.abs(reducedCost[j]);
  }
  let bound = 0;
  let magnitude = 0;
  for (let i = 0; i + 1 < rowStart.length; i++) {
    const multiplier = y[i];
    if (multiplier === 0) continue;
    const side = sideOf(problem, i, multiplier);
    if (Math.abs(side) === Infinity) {
      y[i] = 0;
      continue;
    }
    bound += multiplier * side;
    magnitude += Math.abs(multiplier * side);
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const term = multiplier * value[k];
      reducedCost[index[k]] -= term;
      scale[index[k]] += Math.abs(term);
    }
  }
  proof.magnitude = magnitude;
  return bound;
}

/** How far a variable is followed from where it stands, if its reduced cost is mere cancellation. */
export const reachFrom = (here: number): number => Math.max(1, Math.abs(here));

/**
 * Takes the columns' part of the bound. A reduced cost that is mere cancellation would spoil it if its column
 * reaches far. That column is taken where it stands in x, and its reach from there goes into the error.
 */
function weighColumns({ lower, upper }: Problem, x: Float64Array | undefined, proof: Proof): number {
  const { reducedCost, scale } = proof;
  let bound = 0;
  let magnitude = proof.magnitude;
  let error = 0;
  for (let j = 0; j < lower.length; j++) {
    const r = reducedCost[j];
    let place = r > 0 ? lower[j] : upper[j];
    if (Math.abs(r) <= CANCELLATION * scale[j]) {
      const here = x ? x[j] : Math.min(upper[j], Math.max(lower[j], 0));
      const reach = reachFrom(here);
      error += SUMMATION_ERROR * scale[j] * Math.min(reach, upper[j] - lower[j]);
      if (!(Math.abs(place - here) <= reach)) {
        place = here;
        error += Math.abs(r) * reach;
      }
    }
    bound += r * place;
    magnitude += Math.abs(r * place);
    error += SUMMATION_ERROR * scale[j] * Math.abs(place);
  }
  proof.magnitude = magnitude;
  proof.error = error + SUMMATION_ERROR * magnitude;
  return bound;
}

/**
 * A lower bound on cost·x over the problem, less all that is in doubt. `x` is the point that came with y.
 * It is −∞ where y leaves a cost that pushes towards an infinite bound.
 */
export function dualBound(problem: Problem, y: Float64Array, x: Float64Array | undefined, proof: Proof): number {
  const bound = weighRows(problem, problem.cost, y, proof) + weighColumns(problem, x, proof) - proof.error;
  return bound < Infinity ? bound : -Infinity;
}

/** The reduced cost that a proof rests on: 0 where it was mere cancellation. */
export const provenReducedCost = ({ reducedCost, scale }: Proof, j: number): number =>
  Math.abs(reducedCost[j]) > CANCELLATION * scale[j] ? reducedCost[j] : 0;

/** What the bounds of the variables prove by themselves. A convex quadratic part is never below 0. */
export function boxBound({ offset, cost, lower, upper }: Problem): number {
  let bound = 0;
  for (let j = 0; j < cost.length; j++) if (cost[j] !== 0) bound += cost[j] * (cost[j] > 0 ? lower[j] : upper[j]);
  return bound + offset;
}

/**
 * Farkas: by how much the rows, weighted by y, can't be met within the bounds. What the tolerance of any one row could
 * explain is taken off. The problem is infeasible if this is positive.
 */
export function infeasibilityMargin(
  problem: Problem,
  y: Float64Array,
  tolerance: number,
  proof = newProof(problem),
): number {
  const bound = weighRows(problem, undefined, y, proof) + weighColumns(problem, undefined, proof);
  const margin = bound - CANCELLATION * proof.magnitude - proof.error;
  if (!(margin > 0)) return 0;
  const atMost = tolerance * largestMagnitude(y);
  if (margin > atMost) return margin - atMost;
  const explained = rowSizes(problem).map((size, i) => y[i] * Math.min(1, size));
  return margin - tolerance * largestMagnitude(explained);
}

export function gradientAt({ cost, quadratic }: Pick<Problem, "cost" | "quadratic">, x: Float64Array): Float64Array {
  if (!quadratic) return cost;
  const gradient = cost.slice();
  for (let k = 0; k < quadratic.first.length; k++) {
    gradient[quadratic.first[k]] += quadratic.coefficient[k] * x[quadratic.second[k]];
    gradient[quadratic.second[k]] += quadratic.coefficient[k] * x[quadratic.first[k]];
  }
  return gradient;
}

/** gradient − Aᵀy, with pure rounding error shown as 0. */
export function reducedCosts(problem: Problem, x: Float64Array, y: Float64Array): Float64Array {
  const proof = newProof(problem);
  weighRows(problem, gradientAt(problem, x), y, proof);
  const { reducedCost, scale } = proof;
  for (let j = 0; j < x.length; j++) if (Math.abs(reducedCost[j]) <= ROUNDING * scale[j]) reducedCost[j] = 0;
  return reducedCost;
}
