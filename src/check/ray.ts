// A feasible problem with linear rows and a convex objective is unbounded exactly when some direction d keeps every bound, has Q·d = 0 and
// lowers the cost. With rational data that holds for integer problems too (Meyer's theorem). For any other, such a
// direction is enough, if every row's products are flat along it too.

import { CANCELLATION, mended } from "../linalg/mend.ts";
import type { Meter } from "../linalg/ordering.ts";
import type { Problem, Products, Row } from "../model/problem.ts";
import { extended, largestMagnitude, relaxed } from "../model/problem.ts";
import { allProducts } from "../model/quadratic.ts";
import { boxBound } from "./duality.ts";

/** The rows of Q·d = 0. */
function flatnessOf({ first, second, coefficient }: Products): Row[] {
  const rows = new Map<number, Map<number, number>>();
  const add = (i: number, j: number, q: number) => {
    const row = rows.get(i) ?? new Map<number, number>();
    rows.set(i, row.set(j, (row.get(j) ?? 0) + q));
  };
  for (let k = 0; k < first.length; k++) {
    add(first[k], second[k], coefficient[k]);
    add(second[k], first[k], coefficient[k]);
  }
  return Array.from(rows.values(), (row) => ({ index: [...row.keys()], value: [...row.values()], lower: 0, upper: 0 }));
}

/** The LP over those directions, with no step longer than `reach`. Its optimum is 0 exactly if there is no ray. */
export function recessionProblem(problem: Problem, reach: number): Problem {
  const flat = (bounds: Float64Array, far: number) =>
    bounds.map((bound) => (Number.isFinite(bound) ? 0 : Math.sign(bound) * far));
  const curvature = allProducts(problem).flatMap(flatnessOf);
  for (const { index, value, lower, upper } of problem.quadraticRows ?? [])
    curvature.push({ index, value, lower: lower > -Infinity ? 0 : lower, upper: upper < Infinity ? 0 : upper });
  const [lower, upper] = [flat(problem.lower, reach), flat(problem.upper, reach)];
  const cone = {
    ...relaxed(problem),
    offset: 0,
    cost: problem.cost.map((cost, j) => (lower[j] === upper[j] ? 0 : cost)),
    quadratic: undefined,
    quadraticRows: undefined,
    lower,
    upper,
    rowLower: flat(problem.rowLower, Infinity),
    rowUpper: flat(problem.rowUpper, Infinity),
  };
  return curvature.length > 0 ? extended(cone, [], curvature) : cone;
}

function isRay({ cost, rowStart, index, value, rowLower, rowUpper }: Problem, d: Float64Array): boolean {
  for (let i = 0; i < rowLower.length; i++) {
    let [slope, magnitude] = [0, 0];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      slope += value[k] * d[index[k]];
      magnitude += Math.abs(value[k] * d[index[k]]);
    }
    if (Math.max(rowLower[i] - slope, slope - rowUpper[i]) > CANCELLATION * magnitude) return false;
  }
  const slope = d.reduce((sum, step, j) => sum + cost[j] * step, 0);
  return slope < -CANCELLATION * d.reduce((sum, step, j) => sum + Math.abs(cost[j] * step), 0);
}

/** The direction, scaled to a largest component of 1 and mended if need be, if it is a ray of the problem. */
export function verifiedRay(problem: Problem, direction: Float64Array, meter: Meter): Float64Array | undefined {
  const size = largestMagnitude(direction);
  if (!(size > 0)) return undefined;
  const cone = recessionProblem(problem, 1);
  const d = cone.lower.map((lower, j) => Math.min(cone.upper[j], Math.max(lower, direction[j] / size)) + 0);
  if (isRay(cone, d)) return d;
  const { rowStart: start, index, value, rowLower, rowUpper } = cone;
  const constant = new Float64Array(rowLower.length);
  const ray = mended({ start, index, value, constant, above: rowUpper, below: rowLower.map(Math.abs) }, d, meter);
  return ray && isRay(cone, ray) ? ray : undefined;
}

/** Only a variable whose cost pushes it towards an infinite bound can make a convex objective unbounded. */
export const mayRunAway = (problem: Problem): boolean => boxBound(problem) === -Infinity;
