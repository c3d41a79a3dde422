// Proofs from row multipliers y. Whatever y is, cost·x = y·(A·x) + r·x with r = cost − Aᵀy, so the
// bounds on rows and columns bound the objective. Only the original data enters; a poor y proves less.
import { doubles } from "../linalg/arrays.ts";

import type { Problem, Products } from "../model/problem.ts";
import { largestMagnitude } from "../model/problem.ts";
import { ROUNDING } from "./feasibility.ts";

/** A reduced cost this small beside the terms that made it is cancellation, and counts as zero. */
export const CANCELLATION = 1e-11;
/** What the same allowance is for an LP optimum, whose duals come with the engine's own tolerance. */
const DUAL_FEASIBILITY = 1e-8;
/** Multipliers this small beside the largest are noise from the factorisation. */
const MULTIPLIER_NOISE = 1e-13;
/** The part of a sum's terms that computing it in doubles loses. */
const SUMMATION_ERROR = 2 * Number.EPSILON;

/** The workings of one bound. Reused between the many proofs of a branch-and-bound search. */
export interface Proof {
  /** Each row's largest coefficient, but for columns fixed at 0. A multiplier's size means something only together with it. */
  rowSize: Float64Array;
  reducedCost: Float64Array;
  /** For each column, the size of the terms in its reduced cost. */
  scale: Float64Array;
  /** The size of the terms in the bound. */
  magnitude: number;
  /** How much of the bound is in doubt, through rounding and through reduced costs taken for zero. */
  error: number;
}

export function newProof({ cost, rowStart, index, value, lower, upper }: Problem): Proof {
  const rowSize = doubles(rowStart.length - 1);
  for (let i = 0; i < rowSize.length; i++) {
    let largest = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
      if (lower[index[k]] !== 0 || upper[index[k]] !== 0) largest = Math.max(largest, Math.abs(value[k]));
    rowSize[i] = largest;
  }
  const [reducedCost, scale] = [doubles(cost.length), doubles(cost.length)];
  return { rowSize, reducedCost, scale, magnitude: 0, error: 0 };
}

/**
 * Takes the rows' part of the bound, and leaves r in the proof. Multipliers that lean on an infinite
 * row bound are set to zero in `y`, which keeps the bound valid.
 */
function weighRows(problem: Problem, cost: Float64Array | undefined, y: Float64Array, zero: number, proof: Proof) {
  const { rowStart, index, value, rowLower, rowUpper } = problem;
  const { rowSize, reducedCost, scale } = proof;
  if (cost) reducedCost.set(cost);
  else reducedCost.fill(0);
  scale.fill(0);
  let noise = 0;
  for (let i = 0; i < y.length; i++) noise = Math.max(noise, (MULTIPLIER_NOISE / zero) * Math.abs(y[i]) * rowSize[i]);
  let bound = 0;
  let magnitude = 0;
  for (let i = 0; i < rowLower.length; i++) {
    const multiplier = y[i];
    if (multiplier === 0) continue;
    const side = multiplier > 0 ? rowLower[i] : rowUpper[i];
    const weight = Math.abs(multiplier) + noise / (rowSize[i] || 1);
    // A multiplier of mere noise on a far side, such as 1e30 for "none", would spoil the bound too.
    const isNoise = Math.abs(multiplier) <= zero * weight && Math.abs(side) * zero > rowSize[i];
    if (side > -Infinity && side < Infinity && !isNoise) {
      bound += multiplier * side;
      magnitude += Math.abs(multiplier * side);
    } else y[i] = 0;
    const taken = y[i];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      reducedCost[index[k]] -= taken * value[k];
      scale[index[k]] += weight * Math.abs(value[k]);
    }
  }
  proof.magnitude = magnitude;
  return bound;
}

/**
 * Takes the columns' part of the bound. A reduced cost within `zero` of its terms may be noise, and would
 * spoil the bound if its column reaches far. That column is taken where it stands in x, and as far as
 * its own size from there goes into the error.
 */
function weighColumns({ lower, upper }: Problem, x: Float64Array | undefined, zero: number, proof: Proof): number {
  const { reducedCost, scale } = proof;
  let bound = 0;
  let magnitude = proof.magnitude;
  let error = 0;
  for (let j = 0; j < lower.length; j++) {
    const r = reducedCost[j];
    let place = r > 0 ? lower[j] : upper[j];
    if (Math.abs(r) <= zero * scale[j]) {
      const here = x ? x[j] : Math.min(upper[j], Math.max(lower[j], 0));
      const reach = Math.max(1, Math.abs(here));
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
 * A lower bound on cost·x over the problem, to within `proof.error`. `x` is the point that came with y.
 * It is −∞ where y leaves a cost that pushes towards an infinite bound.
 */
export function dualBound(problem: Problem, y: Float64Array, x: Float64Array | undefined, proof: Proof): number {
  return weighRows(problem, problem.cost, y, CANCELLATION, proof) + weighColumns(problem, x, CANCELLATION, proof);
}

/** What the bounds of the variables prove by themselves. A convex quadratic part is never below 0. */
export function boxBound({ offset, cost, lower, upper }: Problem): number {
  let bound = 0;
  for (let j = 0; j < cost.length; j++) if (cost[j] !== 0) bound += cost[j] * (cost[j] > 0 ? lower[j] : upper[j]);
  return bound + offset;
}

/** Farkas: the rows weighted by y can't be met within the bounds, by more than any one row's tolerance explains. */
export function provesInfeasible(
  problem: Problem,
  y: Float64Array,
  tolerance: number,
  proof = newProof(problem),
): boolean {
  const bound =
    weighRows(problem, undefined, y, CANCELLATION, proof) + weighColumns(problem, undefined, CANCELLATION, proof);
  let allowed = 0;
  for (let i = 0; i < y.length; i++)
    allowed = Math.max(allowed, tolerance * Math.abs(y[i]) * Math.min(1, proof.rowSize[i]));
  return bound > CANCELLATION * proof.magnitude + proof.error + allowed;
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
  weighRows(problem, gradientAt(problem, x), y, CANCELLATION, proof);
  const { reducedCost, scale } = proof;
  for (let j = 0; j < x.length; j++) if (Math.abs(reducedCost[j]) <= ROUNDING * scale[j]) reducedCost[j] = 0;
  return reducedCost;
}

/** Adds the terms of a quadratic's gradient to those of each reduced cost. Entries of x carry noise as multipliers do. */
function addCurvatureScale(quadratic: Products, cost: Float64Array, x: Float64Array, scale: Float64Array): void {
  const noise = (MULTIPLIER_NOISE / DUAL_FEASIBILITY) * Math.max(1, largestMagnitude(x));
  const sizes = gradientAt(
    {
      cost: cost.map(Math.abs),
      quadratic: { ...quadratic, coefficient: Float64Array.from(quadratic.coefficient, Math.abs) },
    },
    x.map((value) => Math.abs(value) + noise),
  );
  for (let j = 0; j < scale.length; j++) scale[j] += sizes[j];
}

/**
 * By how much, at most, the objective at x differs from the optimum, as y shows it. A convex objective
 * lies above its tangent, so for a quadratic one it is enough to bound the gradient at x. Reduced costs
 * up to `dualTolerance` count as zero, for a caller who asked for that.
 */
export function dualityGap(problem: Problem, x: Float64Array, y: Float64Array, dualTolerance = 0): number {
  const proof = newProof(problem);
  const gradient = gradientAt(problem, x);
  let bound = weighRows(problem, gradient, y, DUAL_FEASIBILITY, proof);
  if (problem.quadratic) addCurvatureScale(problem.quadratic, problem.cost, x, proof.scale);
  let tangent = 0;
  for (let j = 0; j < x.length; j++) {
    tangent += gradient[j] * x[j];
    if (Math.abs(proof.reducedCost[j]) > dualTolerance) continue;
    bound += proof.reducedCost[j] * x[j];
    proof.reducedCost[j] = 0;
  }
  bound += weighColumns(problem, x, DUAL_FEASIBILITY, proof);
  // A point below the bound gains from missing rows, and is no more the optimum than one above it.
  const gap = Math.abs(tangent - bound) + proof.error;
  return Number.isNaN(gap) ? Infinity : gap;
}
