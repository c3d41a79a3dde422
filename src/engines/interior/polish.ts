// The path ends near the optimum, never on it. Holding the bounds that press as equations gives the point
// and its multipliers to full precision, as the proof needs them.

import type { Ldl } from "../../linalg/ldl.ts";
import type { Meter } from "../../linalg/ordering.ts";
import { multiply } from "../../linalg/symmetric.ts";
import type { CentralPath } from "./path.ts";
import { FROZEN } from "./path.ts";
import type { System } from "./system.ts";
import { factorised } from "./system.ts";

/** Each round is a proximal step of this weight, so where the solution is not unique it stays near the path. */
const PROXIMAL = 1e-8;
const ROUNDS = 6;
/** How often the guess at the bounds that press is corrected by what came of it. */
const CORRECTIONS = 4;
/** A bound missed, or a multiplier wrong, by less than this is left as it is. */
const NEGLIGIBLE = 1e-11;

/** Solves with each variable held at its `side`: +1 for lower, −1 for upper, 0 for free. Leaves [Qx − Aᵀy; Ax] in `product`. */
function solveHeld(
  system: System,
  factors: Ldl,
  side: Int8Array,
  point: Float64Array,
  product: Float64Array,
  meter: Meter,
) {
  const { n, cost, lower, upper, matrix } = system;
  const bound = (k: number) => (side[k] > 0 ? lower[k] : upper[k]);
  // A held column and a free row have nothing to solve for.
  const isSet = (k: number) => k < n === (side[k] !== 0);
  const solve = factorised(
    system,
    factors,
    cost.map((_, k) => (isSet(k) ? FROZEN : PROXIMAL)),
    meter,
  );
  if (!solve) return false;
  for (let k = 0; k < point.length; k++) if (isSet(k)) point[k] = k < n ? bound(k) : 0;
  for (let round = 0; round < ROUNDS; round++) {
    multiply(matrix, point, product);
    const step = cost.map((c, k) => (isSet(k) ? 0 : (k < n ? -c : bound(k)) - product[k]));
    solve(step);
    for (let k = 0; k < point.length; k++) if (!isSet(k)) point[k] += step[k];
  }
  multiply(matrix, point, product);
  return true;
}

/** The point and multipliers that the path is heading for, laid out as its own. Nothing if the meter ran out. */
export function polished(system: System, path: CentralPath, factors: Ldl, meter: Meter): Float64Array | undefined {
  const { n, cost, lower, upper } = system;
  const side = Int8Array.from(lower, (bound, k) => Number(bound === upper[k]));
  for (let b = 0; b < path.slack.length; b++)
    if (path.multiplier[b] > path.slack[b]) side[path.variable[b]] = path.sign[b];
  const [point, product] = [path.point.slice(), new Float64Array(lower.length)];
  for (let correction = 0, changed = true; changed && correction <= CORRECTIONS; correction++) {
    if (!solveHeld(system, factors, side, point, product, meter)) return undefined;
    changed = false;
    for (let k = 0; k < side.length; k++) {
      const value = k < n ? point[k] : product[k];
      const multiplier = k < n ? product[k] + cost[k] : -point[k];
      const missed = value < lower[k] - NEGLIGIBLE ? 1 : value > upper[k] + NEGLIGIBLE ? -1 : 0;
      const next = side[k] === 0 ? missed : side[k] * multiplier < -NEGLIGIBLE && lower[k] < upper[k] ? 0 : side[k];
      changed ||= next !== side[k];
      side[k] = next;
    }
  }
  return point;
}
