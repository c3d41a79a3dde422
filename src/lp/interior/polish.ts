// The path ends near the optimum, never on it. Holding the bounds that press as equations gives the point
// and its multipliers to full precision, as the proof needs them.

import type { Meter } from "../../linalg/ordering.ts";
import { multiply } from "../../linalg/symmetric.ts";
import { largestMagnitude } from "../../model/problem.ts";
import type { CentralPath } from "./path.ts";
import { addRowsToColumns, fillActivities } from "./program.ts";
import { FROZEN } from "./system.ts";

/** Each round is a proximal step, so where the solution is not unique it stays near the path. */
const ROUNDS = 8;
/** How often the guess at the bounds that press is corrected by what came of it. */
const CORRECTIONS = 3;
/** A bound missed, or a multiplier wrong, by less than this is left as it is. */
const NEGLIGIBLE = 1e-11;

class Polisher {
  /** By node: its value, and its multiplier, which for a column is the reduced cost. */
  readonly values: Float64Array;
  readonly prices: Float64Array;
  private readonly path: CentralPath;
  private readonly meter: Meter;
  /** Where each node is held: +1 at its lower bound, −1 at its upper one, and 0 nowhere. */
  private readonly side: Int8Array;

  constructor(path: CentralPath, meter: Meter) {
    const { lower, upper, sides, node, weight } = path.program;
    const { v, y, s, z, tau } = path.at;
    this.path = path;
    this.meter = meter;
    this.values = v.map((value) => value / tau);
    this.prices = y.map((price) => price / tau);
    this.side = new Int8Array(v.length).map((_, k) => Number(lower[k] === upper[k]));
    for (let e = 0; e < sides; e++) {
      if (z[e] <= s[e]) continue;
      this.side[node[e]] = weight[e];
      this.prices[node[e]] = (weight[e] * z[e]) / tau;
    }
  }

  /** Returns false if the meter ran out. */
  *solveHeld(): Generator<undefined, boolean> {
    const { values, prices, side } = this;
    const { system, program } = this.path;
    const { n, lower, upper } = program;
    const bound = (k: number) => (side[k] > 0 ? lower[k] : upper[k]);
    // A held column and a free row have nothing to solve for.
    const isSet = (k: number) => k < n === (side[k] !== 0);
    for (let k = 0; k < side.length; k++) {
      system.added[k] = isSet(k) ? FROZEN : 0;
      if (isSet(k)) (k < n ? values : prices)[k] = k < n ? bound(k) : 0;
    }
    if (!(yield* system.factorise())) return false;
    const step = new Float64Array(side.length);
    for (let round = 0, before = Infinity; ; round++) {
      this.evaluate();
      for (let k = 0; k < step.length; k++) step[k] = isSet(k) ? 0 : k < n ? -prices[k] : bound(k) - values[k];
      const error = largestMagnitude(step);
      if (round === ROUNDS || !(error < before / 2)) return true;
      before = error;
      system.solve(step, 0);
      for (let j = 0; j < n; j++) if (!isSet(j)) values[j] += step[j];
      for (let k = n; k < step.length; k++) if (!isSet(k)) prices[k] -= step[k];
    }
  }

  /** Holds what has passed a bound, and frees what pulls away from one. Returns how many that are. */
  correct(): number {
    const { values, prices, side } = this;
    const { lower, upper } = this.path.program;
    let changes = 0;
    for (let k = 0; k < side.length; k++) {
      const missed = values[k] < lower[k] - NEGLIGIBLE ? 1 : values[k] > upper[k] + NEGLIGIBLE ? -1 : 0;
      const next = side[k] === 0 ? missed : side[k] * prices[k] < -NEGLIGIBLE && lower[k] < upper[k] ? 0 : side[k];
      changes += Number(next !== side[k]);
      side[k] = next;
    }
    return changes;
  }

  /** Brings the rows' values and the columns' prices up to date. */
  private evaluate(): void {
    const { values, prices } = this;
    const { program } = this.path;
    const { n, hessian, cost, index } = program;
    fillActivities(program, values);
    multiply(hessian, values, prices);
    for (let j = 0; j < n; j++) prices[j] = -prices[j] - cost[j];
    addRowsToColumns(program, prices);
    for (let j = 0; j < n; j++) prices[j] = -prices[j];
    this.meter(3 * index.length + 1.5 * hessian.index.length + 25 * values.length);
  }
}

/** The point and the duals that the path is heading for, in the problem's units, if they can be found. */
export function* polished(
  path: CentralPath,
  meter: Meter,
): Generator<undefined, { x: Float64Array; duals: Float64Array } | undefined> {
  const { n, fixed, factor, objectiveFactor } = path.program;
  const polisher = new Polisher(path, meter);
  for (let correction = 0, before = Infinity; correction <= CORRECTIONS; correction++) {
    if (!(yield* polisher.solveHeld())) return undefined;
    const changes = polisher.correct();
    if (changes === 0) break;
    if (changes >= before) return undefined;
    before = changes;
  }
  return {
    x: fixed.map((value, j) => value + factor[j] * polisher.values[j]),
    duals: polisher.prices.slice(n).map((price, i) => (price * factor[n + i]) / objectiveFactor + 0),
  };
}
