// Outer approximation of a cone. For any slope ρ,  x² ≤ s·t  gives  s − 2ρ·x + ρ²·t ≥ 0,  which touches where x = ρ·t.

import type { Problem, Row } from "../../model/problem.ts";
import type { Cone } from "../../model/quadratic.ts";

/** A steeper tangent would have coefficients that no LP can hold. */
const STEEPEST = 1e7;
/** A binary below this is off, and its perspective has no slope. */
const OFF = 1e-6;

export function tangent({ x, s, t }: Cone, slope: number): Row {
  const square = slope * slope * (1 + 2 * Number.EPSILON);
  if (t < 0) return { index: [s, x], value: [1, -2 * slope], lower: -square, upper: Infinity };
  return { index: [s, x, t], value: [1, -2 * slope, square], lower: 0, upper: Infinity };
}

/** The tangent, or for the square of an integer the chord between the whole numbers on either side, which is deeper. */
export function cutWith(cone: Cone, slope: number, { integer }: Problem): Row {
  if (cone.t >= 0 || !integer[cone.x]) return tangent(cone, slope);
  const below = Math.floor(slope);
  return { index: [cone.s, cone.x], value: [1, -2 * below - 1], lower: -below * (below + 1), upper: Infinity };
}

/** The slope of the tangent that suits a point. Off a square it is that of the least eigenvector of [s x; x t]. */
export function slopeAt({ x, s, t, isSquare }: Cone, point: Float64Array): number {
  const scale = t < 0 ? 1 : point[t];
  const half = (scale - point[s]) / 2;
  const slope = isSquare ? (scale > OFF ? point[x] / scale : 0) : point[x] / (half + Math.hypot(half, point[x]));
  return Math.max(-STEEPEST, Math.min(STEEPEST, slope)) || 0;
}

/** Tangents that suit any point: across the range of each x where that is known, and around the given points. */
export function firstTangents(cones: Cone[], problem: Problem, points: Float64Array[], across: number): Row[] {
  const { lower, upper } = problem;
  return cones.flatMap((cone) => {
    const own = points.map((point) => slopeAt(cone, point));
    const centre = own[0] ?? 0;
    const reach = cone.isSquare ? 2 * (1 + Math.abs(centre)) : 1;
    const isBounded = cone.isSquare && upper[cone.x] - lower[cone.x] < STEEPEST;
    const from = isBounded ? lower[cone.x] : Math.max(lower[cone.x] >= 0 ? 0 : -Infinity, centre - reach);
    const to = isBounded ? upper[cone.x] : Math.min(upper[cone.x] <= 0 ? 0 : Infinity, centre + reach);
    const spread = Array.from({ length: across }, (_, k) => from + ((to - from) * (k + 0.5)) / across);
    const apart = 1e-3 * (to - from);
    const slopes = [...own, ...spread].filter(
      (slope, k, all) => all.findIndex((other) => Math.abs(other - slope) <= apart) === k,
    );
    return slopes.filter((slope) => Math.abs(slope) > OFF * apart).map((slope) => cutWith(cone, slope, problem));
  });
}
