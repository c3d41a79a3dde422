// A feasible problem is unbounded exactly when some direction d keeps every bound, has Q·d = 0 and
// lowers the cost. With rational data that holds for integer problems too (Meyer's theorem).
import { CANCELLATION } from "./duality.ts";
import { activityOf, extended, hessianOf, largestMagnitude, type Problem, relaxed, rowOf } from "./problem.ts";

/** How far a ray may lean out of a row, relative to the terms that cancel in it. */
const RAY_SLIP = 1e-12;
/** Components this small beside the largest may be noise. */
const RAY_NOISE = 1e-13;

/** The LP over those directions. Its optimum is −1 times the largest cost if there is a ray, and 0 if not. */
export function recessionProblem(problem: Problem): Problem {
  const flat = (bounds: Float64Array) => bounds.map((bound) => (Number.isFinite(bound) ? 0 : bound));
  const { cost, quadratic } = problem;
  const curvature = [...(quadratic ? hessianOf(quadratic).values() : [])].map((row) => ({
    index: [...row.keys()],
    value: [...row.values()],
    lower: 0,
    upper: 0,
  }));
  const lower = flat(problem.lower);
  const upper = flat(problem.upper);
  const movable = cost.map((c, j) => (lower[j] === upper[j] ? 0 : c));
  const size = largestMagnitude(movable) || 1;
  const slope = movable.map((c) => c / size);
  const cone = {
    ...relaxed(problem),
    offset: 0,
    cost: slope,
    quadratic: undefined,
    lower,
    upper,
    rowLower: flat(problem.rowLower),
    rowUpper: flat(problem.rowUpper),
  };
  const index = [...slope.keys()].filter((j) => slope[j] !== 0);
  return extended(cone, [], [...curvature, { index, value: index.map((j) => slope[j]), lower: -1, upper: Infinity }]);
}

function isRay(cone: Problem, d: Float64Array): boolean {
  const sizes = d.map(Math.abs);
  // The last row only bounds the LP.
  for (let i = 0; i < cone.rowLower.length; i++) {
    const row = rowOf(cone, i);
    const slope = activityOf(row, d);
    const magnitude = activityOf({ ...row, value: Float64Array.from(row.value, Math.abs) }, sizes);
    if (i === cone.rowLower.length - 1) return slope < -CANCELLATION * magnitude;
    if (Math.max(row.lower - slope, slope - row.upper) > RAY_SLIP * magnitude) return false;
  }
  return false;
}

/** The direction, scaled to a largest component of 1, if it is a ray of the cone. */
export function verifiedRay(cone: Problem, direction: Float64Array): Float64Array | undefined {
  const size = largestMagnitude(direction);
  const d = direction.map((step, j) => Math.min(cone.upper[j], Math.max(cone.lower[j], step / size)) + 0);
  return size > 0
    ? [d.map((step) => (Math.abs(step) < RAY_NOISE ? 0 : step)), d].find((ray) => isRay(cone, ray))
    : undefined;
}

/** Only a variable whose cost pushes it towards an infinite bound can make a convex objective unbounded. */
export const mayRunAway = ({ cost, lower, upper }: Problem): boolean =>
  cost.some((c, j) => (c > 0 && lower[j] === -Infinity) || (c < 0 && upper[j] === Infinity));
