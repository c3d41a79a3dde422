// Interval arithmetic on the cones and products of a lifted problem, in turn with the propagation of its rows.
// Every bound is rounded outwards, so it may serve as proof.

import type { Cone, Lifted, Product } from "../model/quadratic.ts";
import { CONTINUOUS } from "./constraints.ts";
import type { Domain } from "./domain.ts";

/** The part of itself by which a bound is loosened. */
const SAFETY = 1e-13;
/** Bounds that cross by less than this part of their size, or of 1, only meet. */
const CROSSING = 1e-9;
/** A continuous bound moves only by more than this part of its range. */
const LEAST_MOVE = 0.02;
/** No infinite bound is replaced by a larger one than this. */
const LARGEST_BOUND = 1e15;
const ROUNDS = 8;

/** In a product of bounds, zero times infinity is zero. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

/** Returns false if nothing is left. Either end may be NaN, for no news. */
function narrow(domain: Domain, j: number, from: number, to: number): boolean {
  const [lower, upper] = [domain.lower[j], domain.upper[j]];
  const isWhole = domain.constraints.kind[j] !== CONTINUOUS;
  let [least, most] = [from - SAFETY * Math.abs(from), to + SAFETY * Math.abs(to)];
  if (least - upper > CROSSING * (1 + Math.abs(upper)) || lower - most > CROSSING * (1 + Math.abs(lower))) return false;
  if (isWhole) [least, most] = [Math.ceil(least - CROSSING), Math.floor(most + CROSSING)];
  const move = isWhole ? 0 : LEAST_MOVE * (upper - lower < Infinity ? upper - lower : 1);
  const newLower =
    least > lower + move && Math.abs(least) < LARGEST_BOUND ? (isWhole ? least : Math.min(least, upper)) : lower;
  const newUpper =
    most < upper - move && Math.abs(most) < LARGEST_BOUND ? (isWhole ? most : Math.max(most, newLower)) : upper;
  return domain.narrow(j, newLower, newUpper);
}

function rangeOfSquare({ lower, upper }: Domain, j: number): [number, number] {
  return [Math.max(0, lower[j], -upper[j]) ** 2, Math.max(-lower[j], upper[j]) ** 2];
}

function propagateCone(domain: Domain, { x, s, t, isSquare }: Cone): boolean {
  const { upper } = domain;
  const [least, most] = rangeOfSquare(domain, x);
  const tMost = t < 0 ? 1 : upper[t];
  // A factor that is fixed at 0 by a hair of rounding still allows a root of that.
  const reach = Math.sqrt(times(Math.max(0, upper[s]), Math.max(0, tMost)));
  return (
    narrow(domain, x, -reach, reach) &&
    narrow(domain, s, tMost > 0 ? least / tMost : 0, isSquare ? most : Infinity) &&
    (isSquare || narrow(domain, t, upper[s] > 0 ? least / upper[s] : 0, Infinity))
  );
}

/** x = w / y, where y keeps one sign. */
function divide(domain: Domain, x: number, w: number, y: number): boolean {
  const { lower, upper } = domain;
  if (!(lower[y] >= 0 || upper[y] <= 0) || (lower[y] === 0 && upper[y] === 0)) return true;
  const sign = lower[y] >= 0 ? 1 : -1;
  const [near, far] = sign > 0 ? [lower[y] + 0, upper[y]] : [0 - upper[y], -lower[y]];
  if (near === 0 && lower[w] <= 0 && upper[w] >= 0) return true;
  const from = lower[w] / (lower[w] < 0 ? near : far);
  const to = upper[w] / (upper[w] > 0 ? near : far);
  return sign > 0 ? narrow(domain, x, from, to) : narrow(domain, x, -to, -from);
}

function propagateProduct(domain: Domain, { w, x, y }: Product): boolean {
  const { lower, upper } = domain;
  if (x === y) {
    if (!narrow(domain, w, ...rangeOfSquare(domain, x))) return false;
    const [inner, outer] = [(1 - CROSSING) * Math.sqrt(Math.max(0, lower[w])), Math.sqrt(Math.max(0, upper[w]))];
    return narrow(domain, x, lower[x] > -inner ? inner : -outer, upper[x] < inner ? -inner : outer);
  }
  const corners = [
    times(lower[x], lower[y]),
    times(lower[x], upper[y]),
    times(upper[x], lower[y]),
    times(upper[x], upper[y]),
  ];
  return (
    narrow(domain, w, Math.min(...corners), Math.max(...corners)) && divide(domain, x, w, y) && divide(domain, y, w, x)
  );
}

/** Returns false if no point is left. */
export function propagateCurves(domain: Domain, { cones, products }: Pick<Lifted, "cones" | "products">): boolean {
  for (let round = 0, depth = -1; round < ROUNDS && depth !== domain.depth; round++) {
    if (!domain.propagate()) return false;
    depth = domain.depth;
    domain.clock.operations += 30 * cones.length + 50 * products.length;
    if (!cones.every((cone) => propagateCone(domain, cone))) return false;
    if (!products.every((product) => propagateProduct(domain, product))) return false;
  }
  return domain.propagate();
}
