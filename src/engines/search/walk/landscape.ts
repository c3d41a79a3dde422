// A point that may break rows, and what a move would do to its weighted violation and to its objective.

import { doubles, ints } from "../../../linalg/arrays.ts";
import { largestMagnitude } from "../../../model/problem.ts";
import { CONTINUOUS } from "../../../propagate/constraints.ts";
import { IndexSet } from "../index-set.ts";
import type { Layout } from "../layout.ts";
import { SLACK } from "../layout.ts";
import type { Slacks } from "./slacks.ts";
import { slacksOf } from "./slacks.ts";

/** The places of a row's numbers in `rows`. Between the soft sides it costs nothing; between the hard ones it holds. */
const ACTIVITY = 0;
const HARD_LOWER = 1;
const HARD_UPPER = 2;
const WEIGHT = 3;
const SOFT_LOWER = 4;
const SOFT_UPPER = 5;
/** What a unit of activity below and above the soft sides costs. */
const PRICE_BELOW = 6;
const PRICE_ABOVE = 7;
const STRIDE = 8;

export class Landscape {
  readonly layout: Layout;
  readonly slacks: Slacks;
  /** Slacks stay on their lower bound here. */
  readonly x: Float64Array;
  objective = 0;
  readonly broken: IndexSet;
  /** What the objective could gain from: variables j off their cheap bound, and rows n + i that use a slack. */
  readonly costly: IndexSet;
  /** For each row, the last variable to be raised. */
  readonly holder: Int32Array;
  /** What `assess` found: the changes in weighted violation, and in the objective. */
  readonly change = new Float64Array(2);
  operations = 0;
  private readonly rows: Float64Array;
  /** The weight that makes each row's typical term count 1. */
  private readonly unit: Float64Array;
  private readonly hasSoftRows: Uint8Array;
  /** The sizes of all steps since the activities were last summed, and the sum from which their rounding may show. */
  private travel = 0;
  private readonly safeTravel: number;

  constructor(layout: Layout) {
    const { n, m, rowStart, index, value, lower, upper, cost } = layout;
    this.layout = layout;
    this.slacks = slacksOf(layout);
    this.x = doubles(n);
    this.broken = new IndexSet(m);
    this.costly = new IndexSet(n + m);
    this.holder = ints(m);
    this.rows = doubles(STRIDE * m);
    this.unit = doubles(m);
    this.hasSoftRows = new Uint8Array(n);
    this.safeTravel = SLACK / (Number.EPSILON * largestMagnitude(value));
    const { variable, size } = this.slacks;
    const reach = (at: number) => (variable[at] < 0 ? 0 : size[at] * (upper[variable[at]] - lower[variable[at]]));
    const price = (at: number) => (variable[at] < 0 ? 0 : cost[variable[at]] / size[at]);
    for (let i = 0; i < m; i++) {
      const base = STRIDE * i;
      this.rows[base + SOFT_LOWER] = layout.rowLower[i];
      this.rows[base + SOFT_UPPER] = layout.rowUpper[i];
      this.rows[base + HARD_LOWER] = layout.rowLower[i] - reach(2 * i);
      this.rows[base + HARD_UPPER] = layout.rowUpper[i] + reach(2 * i + 1);
      this.rows[base + PRICE_BELOW] = price(2 * i);
      this.rows[base + PRICE_ABOVE] = price(2 * i + 1);
      let sum = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        sum += 1 / Math.abs(value[k]);
        if (price(2 * i) + price(2 * i + 1) > 0) this.hasSoftRows[index[k]] = 1;
      }
      this.unit[i] = sum / (rowStart[i + 1] - rowStart[i]);
    }
    this.resetWeights();
  }

  resetWeights(): void {
    for (let i = 0; i < this.unit.length; i++) this.rows[STRIDE * i + WEIGHT] = this.unit[i];
  }

  /** Draws every weight towards its first value. */
  fadeWeights(kept: number): void {
    const { rows, unit } = this;
    for (let i = 0; i < unit.length; i++)
      rows[STRIDE * i + WEIGHT] = unit[i] + kept * (rows[STRIDE * i + WEIGHT] - unit[i]);
    this.operations += 2 * unit.length;
  }

  raiseWeight(i: number): void {
    this.rows[STRIDE * i + WEIGHT] += this.unit[i];
  }

  /** Whether a row can only hold at one value. */
  isEquation(i: number): boolean {
    return this.rows[STRIDE * i + HARD_LOWER] === this.rows[STRIDE * i + HARD_UPPER];
  }

  /** How far row i's activity must move to hold, or if `isSoft` to cost nothing. */
  shortfall(i: number, isSoft: boolean): number {
    const { rows } = this;
    const base = STRIDE * i;
    const below = rows[base + (isSoft ? SOFT_LOWER : HARD_LOWER)] - rows[base + ACTIVITY];
    const above = rows[base + ACTIVITY] - rows[base + (isSoft ? SOFT_UPPER : HARD_UPPER)];
    return below > SLACK ? below : above > SLACK ? -above : 0;
  }

  setAll(point: Float64Array): void {
    const { n, m, rowStart, index, value, cost, lower, upper, kind } = this.layout;
    const { x, rows } = this;
    let objective = 0;
    for (let j = 0; j < n; j++) {
      const wanted = this.slacks.isSlack[j] ? lower[j] : kind[j] === CONTINUOUS ? point[j] : Math.round(point[j]);
      x[j] = Math.min(upper[j], Math.max(lower[j], wanted || 0));
      objective += cost[j] * x[j];
      this.fileVariable(j);
    }
    for (let i = 0; i < m; i++) {
      let activity = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        activity += value[k] * x[index[k]];
        if (x[index[k]] > 0) this.holder[i] = index[k];
      }
      rows[STRIDE * i + ACTIVITY] = activity;
      objective += this.slackCost(i, activity);
      this.fileRow(i);
    }
    this.objective = objective;
    this.travel = 0;
    this.operations += 10 * (n + m) + 2 * index.length;
  }

  /** Whether long steps may have left so much rounding in the activities that a row only seems to hold. */
  get hasDrifted(): boolean {
    return this.travel > this.safeTravel;
  }

  /** The point with its slacks set. */
  pointInto(point: Float64Array): void {
    const { variable } = this.slacks;
    point.set(this.x);
    for (let i = 0; i < this.layout.m; i++) {
      const shortfall = this.shortfall(i, true);
      const at = 2 * i + Number(shortfall < 0);
      if (shortfall !== 0 && variable[at] >= 0) point[variable[at]] += this.slackUnits(at, Math.abs(shortfall));
    }
    this.operations += 4 * this.layout.m + this.x.length;
  }

  /** Puts into `change` what moving j by `step` would do. */
  assess(j: number, step: number): void {
    const { columnStart, row, columnValue, cost } = this.layout;
    const { rows } = this;
    const from = columnStart[j];
    const to = columnStart[j + 1];
    let violation = 0;
    let objective = cost[j] * step;
    for (let k = from; k < to; k++) {
      const base = STRIDE * row[k];
      const before = rows[base + ACTIVITY];
      const after = before + columnValue[k] * step;
      const lower = rows[base + HARD_LOWER];
      const upper = rows[base + HARD_UPPER];
      const gained = after > upper ? after - upper : after < lower ? lower - after : 0;
      const lost = before > upper ? before - upper : before < lower ? lower - before : 0;
      violation += rows[base + WEIGHT] * (gained - lost);
    }
    for (let k = from; k < to && this.hasSoftRows[j] !== 0; k++) {
      const base = STRIDE * row[k];
      if (rows[base + PRICE_BELOW] + rows[base + PRICE_ABOVE] === 0) continue;
      const before = rows[base + ACTIVITY];
      objective += this.slackCost(row[k], before + columnValue[k] * step) - this.slackCost(row[k], before);
    }
    this.change[0] = violation;
    this.change[1] = objective;
    this.operations += 12 + (to - from) * (3 + 2 * this.hasSoftRows[j]);
  }

  /** Moves j for a trial, which the same call with the opposite step takes back. */
  shift(j: number, step: number): void {
    const { columnStart, row, columnValue } = this.layout;
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++)
      this.rows[STRIDE * row[k]] += columnValue[k] * step;
    this.x[j] += step;
    this.travel += Math.abs(step);
    this.operations += 4 + columnStart[j + 1] - columnStart[j];
  }

  move(j: number, step: number): void {
    const { columnStart, row } = this.layout;
    this.assess(j, step);
    this.objective += this.change[1];
    this.shift(j, step);
    this.fileVariable(j);
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
      if (step > 0) this.holder[row[k]] = j;
      this.fileRow(row[k]);
    }
    this.operations += 6 * (columnStart[j + 1] - columnStart[j]);
  }

  /** How much of a slack makes up for `missed`. The tolerance is the row's, or a big-M would multiply it. */
  private slackUnits(at: number, missed: number): number {
    const { variable, size } = this.slacks;
    return this.layout.kind[variable[at]] === CONTINUOUS ? missed / size[at] : Math.ceil((missed - SLACK) / size[at]);
  }

  private slackCost(i: number, activity: number): number {
    const { rows } = this;
    const base = STRIDE * i;
    const isBelow = activity < rows[base + SOFT_LOWER];
    if (!isBelow && activity <= rows[base + SOFT_UPPER]) return 0;
    const price = rows[base + (isBelow ? PRICE_BELOW : PRICE_ABOVE)];
    if (price === 0) return 0;
    const at = isBelow ? 2 * i : 2 * i + 1;
    const size = this.slacks.size[at];
    const missed = isBelow ? rows[base + SOFT_LOWER] - activity : activity - rows[base + SOFT_UPPER];
    return price * size * this.slackUnits(at, missed);
  }

  private fileVariable(j: number): void {
    const { cost, lower, upper } = this.layout;
    if (cost[j] > 0 ? this.x[j] > lower[j] : cost[j] < 0 && this.x[j] < upper[j]) this.costly.add(j);
    else this.costly.delete(j);
  }

  private fileRow(i: number): void {
    const { rows } = this;
    const base = STRIDE * i;
    if (this.shortfall(i, false) !== 0) this.broken.add(i);
    else this.broken.delete(i);
    if (rows[base + PRICE_BELOW] + rows[base + PRICE_ABOVE] === 0) return;
    if (this.slackCost(i, rows[base + ACTIVITY]) > 0) this.costly.add(this.layout.n + i);
    else this.costly.delete(this.layout.n + i);
  }
}
