// Proofs from row multipliers y. Whatever y is, cost·x = y·(A·x) + r·x with r = cost − Aᵀy, so the
// bounds on rows and columns bound the objective. Only the original data enters; a poor y proves less.
import { ROUNDING } from "./check.ts";
import { largestMagnitude, objectiveAt, type Problem } from "./problem.ts";

/** A reduced cost this small beside the terms that made it is cancellation, and counts as zero. */
export const CANCELLATION = 1e-11;
/** What the same allowance is for an LP optimum, whose duals come with the engine's own tolerance. */
const DUAL_FEASIBILITY = 1e-8;
/** The duality gap allowed to an LP optimum, relative to the objective. */
const DUALITY_GAP = 1e-7;
/** The same where the objective is near zero, relative to the largest cost. */
const GAP_AT_ZERO = 1e-9;
/** The part of a quadratic objective that forgiven reduced costs may stand for. */
const FORGIVEN_SHARE = 1e-5;
/** Multipliers this small beside the largest are noise from the factorisation. */
const MULTIPLIER_NOISE = 1e-13;

/** Reused between the many proofs of a branch-and-bound search. */
export interface Proof {
  /** Each row's largest coefficient. A multiplier's size means something only together with it. */
  rowSize: Float64Array;
  reducedCost: Float64Array;
  /** For each column, the size of the terms in its reduced cost. */
  scale: Float64Array;
  /** The size of the terms in the bound. */
  magnitude: number;
}

export function newProof({ cost, rowStart, value }: Problem): Proof {
  const rowSize = new Float64Array(rowStart.length - 1);
  for (let i = 0; i < rowSize.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) rowSize[i] = Math.max(rowSize[i], Math.abs(value[k]));
  }
  return { rowSize, reducedCost: new Float64Array(cost.length), scale: new Float64Array(cost.length), magnitude: 0 };
}

/**
 * A lower bound on cost·x over the problem, or on 0 when `cost` is left out. Multipliers that
 * lean on an infinite row bound are set to zero in `y`, which keeps the bound valid.
 */
export function dualBound(
  problem: Problem,
  cost: Float64Array | undefined,
  y: Float64Array,
  zero: number,
  proof: Proof,
): number {
  const { rowStart, index, value, rowLower, rowUpper, lower, upper } = problem;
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
    const usable = side > -Infinity && side < Infinity;
    const weight = Math.abs(multiplier) + noise / (rowSize[i] || 1);
    if (usable) {
      bound += multiplier * side;
      magnitude += Math.abs(multiplier * side);
    } else y[i] = 0;
    const taken = y[i];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      reducedCost[index[k]] -= taken * value[k];
      scale[index[k]] += weight * Math.abs(value[k]);
    }
  }
  for (let j = 0; j < lower.length; j++) {
    const r = reducedCost[j];
    if (Math.abs(r) <= zero * scale[j]) continue;
    const term = r * (r > 0 ? lower[j] : upper[j]);
    bound += term;
    magnitude += Math.abs(term);
  }
  proof.magnitude = magnitude;
  return bound;
}

/** Farkas: the rows weighted by y can't be met within the bounds, by more than any one row's tolerance explains. */
export function provesInfeasible(
  problem: Problem,
  y: Float64Array,
  tolerance: number,
  proof = newProof(problem),
): boolean {
  const bound = dualBound(problem, undefined, y, CANCELLATION, proof);
  let allowed = 0;
  for (let i = 0; i < y.length; i++)
    allowed = Math.max(allowed, tolerance * Math.abs(y[i]) * Math.min(1, proof.rowSize[i]));
  return bound > CANCELLATION * proof.magnitude + allowed;
}

export function gradientAt({ cost, quadratic }: Problem, x: Float64Array): Float64Array {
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
  dualBound(problem, gradientAt(problem, x), y, CANCELLATION, proof);
  const { reducedCost, scale } = proof;
  for (let j = 0; j < x.length; j++) if (Math.abs(reducedCost[j]) <= ROUNDING * scale[j]) reducedCost[j] = 0;
  return reducedCost;
}

/** The size of the terms in each entry of the gradient. */
function gradientScale({ cost, quadratic }: Problem, x: Float64Array): Float64Array {
  const sizes = quadratic && { ...quadratic, coefficient: Float64Array.from(quadratic.coefficient, Math.abs) };
  return gradientAt({ cost: cost.map(Math.abs), quadratic: sizes } as Problem, x.map(Math.abs));
}

/**
 * Whether y shows the feasible point x to be optimal. A convex objective lies above its tangent,
 * so for a quadratic one it is enough that x is optimal for the gradient at x.
 * With `absolute` set, reduced costs up to that size are forgiven, as engines forgive them.
 */
export function provesOptimal(problem: Problem, x: Float64Array, y: Float64Array, absolute = 0): boolean {
  const proof = newProof(problem);
  let gradient = gradientAt(problem, x);
  if (absolute > 0 || problem.quadratic) {
    dualBound(problem, gradient, y, DUAL_FEASIBILITY, proof);
    const sizes = gradientScale(problem, x);
    const forgiven = (j: number) => Math.abs(proof.reducedCost[j]) <= absolute + DUAL_FEASIBILITY * sizes[j];
    // Far enough out, any gradient is small beside its terms; what is forgiven must be small beside the objective too.
    const slip = x.reduce((sum, value, j) => sum + (forgiven(j) ? Math.abs(proof.reducedCost[j] * value) : 0), 0);
    const worth = x.reduce(
      (sum, value, j) => sum + Math.abs(problem.cost[j] * value),
      1 + Math.abs(objectiveAt(problem, x)),
    );
    if (problem.quadratic && slip > FORGIVEN_SHARE * worth) return false;
    gradient = gradient.map((g, j) => (forgiven(j) ? g - proof.reducedCost[j] : g));
  }
  const bound = dualBound(problem, gradient, y, DUAL_FEASIBILITY, proof);
  let tangent = 0;
  for (let j = 0; j < x.length; j++) {
    // A reduced cost that counts as zero is left out on both sides.
    const r = proof.reducedCost[j];
    tangent += (Math.abs(r) <= DUAL_FEASIBILITY * proof.scale[j] ? gradient[j] - r : gradient[j]) * x[j];
  }
  const allowed =
    DUALITY_GAP * Math.abs(objectiveAt(problem, x)) +
    (GAP_AT_ZERO * Math.min(1, largestMagnitude(gradient)) + absolute) +
    ROUNDING * proof.magnitude;
  // A point below the bound gains from missing rows, which only the forgiving check lets pass.
  return Number.isFinite(bound) && tangent - bound <= allowed && (absolute > 0 || bound - tangent <= allowed);
}
