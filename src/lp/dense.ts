// A dual simplex on the whole tableau, for LPs so small that setting up factors would take longer than solving them.
// Row r says  x[basic[r]] + Σ T[r][c]·x[nonbasic[c]] = 0,  where the variables are the columns and then the slacks
// s = −a·x. It has no scaling and no first phase, so it fails on some LPs; the check of its answer shows that.

import { copyOf, doubles, ints } from "../linalg/arrays.ts";
import type { WorkClock } from "../linalg/clock.ts";
import type { Problem } from "../model/problem.ts";
import type { Basis } from "../model/result.ts";
import { BASIS_STATUS } from "../model/result.ts";
import type { Lp, LpStatus } from "./lp.ts";
import { DRIFT, TOLERANCE } from "./lp.ts";
import { DualRatioTest } from "./ratio.ts";
import { AT_LOWER, AT_UPPER, FREE, STILL } from "./ways.ts";

/** Smaller entries are what cancellation leaves, and smaller pivots are not taken. */
const ENTRY = { negligible: 1e-13, pivot: 1e-7 };
/** Stands in for an infinite bound that a cost pushes towards. A point that rests on it fails its check. */
const FAR = 1e7;
/** A solve is stuck after this many pivots for each variable. */
const PIVOTS_PER_VARIABLE = 20;

export class DenseSimplex implements Lp {
  readonly problem: Problem;
  readonly x: Float64Array;
  readonly ray = undefined;
  objective = 0;
  pivots = 0;
  maxPivots = Infinity;
  private readonly clock: WorkClock;
  private readonly tableau: Float64Array;
  /** By variable. Its place is its column of the tableau, or the complement of its row. */
  private readonly value: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly place: Int32Array;
  private readonly basic: Int32Array;
  private readonly nonbasic: Int32Array;
  /** By column of the tableau, and by row: the reduced cost, and the row's weight or 0 if that has to be found anew. */
  private readonly reduced: Float64Array;
  private readonly weight: Float64Array;
  /** The columns that slacks have, which are those of B⁻¹. */
  private readonly slackColumns: Int32Array;
  private slackCount = 0;
  /** By column: the way in which its variable can move. */
  private readonly way: Int32Array;
  /** The columns in which the pivot row is not zero, and its entries there. */
  private readonly support: Int32Array;
  private readonly pivotRow: Float64Array;
  private readonly y: Float64Array;
  private readonly ratioTest: DualRatioTest;
  /** The row that showed the LP infeasible, and whether its variable was too high. */
  private proofRow = 0;
  private proofSign = 0;
  /** Whether a variable has rested far out since the values were refined, which leaves its rounding in them. */
  private hasBeenFar = false;

  constructor(problem: Problem, clock: WorkClock) {
    const { cost, rowStart, index, value, rowLower, rowUpper } = problem;
    const [n, m] = [cost.length, rowLower.length];
    this.clock = clock;
    this.tableau = doubles(n * m);
    this.value = doubles(n + m);
    this.lower = doubles(n + m);
    this.upper = doubles(n + m);
    this.x = this.value.subarray(0, n);
    this.problem = { ...problem, lower: this.lower.subarray(0, n), upper: this.upper.subarray(0, n) };
    this.place = ints(n + m);
    this.basic = ints(m);
    this.nonbasic = ints(n);
    this.way = ints(n);
    this.slackColumns = ints(m);
    this.support = ints(n + 1);
    this.pivotRow = doubles(n + 1);
    this.reduced = copyOf(cost);
    this.weight = doubles(m);
    this.y = doubles(m);
    this.ratioTest = new DualRatioTest(this.lower, this.upper, clock);
    for (let j = 0; j < n; j++) {
      this.lower[j] = problem.lower[j];
      this.upper[j] = problem.upper[j];
      this.place[j] = this.nonbasic[j] = j;
      this.value[j] = this.restingPlace(j);
      this.noteWay(j);
      this.objective += cost[j] * this.value[j];
    }
    for (let i = 0; i < m; i++) {
      this.lower[n + i] = -rowUpper[i];
      this.upper[n + i] = -rowLower[i];
      this.basic[i] = n + i;
      this.place[n + i] = ~i;
      this.weight[i] = 1;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        this.tableau[i * n + index[k]] = value[k];
        this.value[n + i] -= value[k] * this.value[index[k]];
      }
    }
    clock.operations += 2000 + (n * m) / 2 + 10 * (n + m) + 3 * index.length;
  }

  setBounds(j: number, lower: number, upper: number): void {
    this.lower[j] = lower;
    this.upper[j] = upper;
    if (this.place[j] >= 0) this.move(j, this.restingPlace(j));
  }

  solve(cutoff: number, until: number): LpStatus {
    const { value, lower, upper, basic, clock } = this;
    const most = Math.min(this.maxPivots, this.pivots + PIVOTS_PER_VARIABLE * value.length);
    while (clock.operations < until) {
      if (this.objective > cutoff) return "cut off";
      const r = this.leavingRow();
      if (r < 0 && !this.hasBeenFar) return "optimal";
      if (r < 0) {
        this.refine();
        continue;
      }
      if (this.pivots >= most) return "stuck";
      const j = basic[r];
      const sign = value[j] > upper[j] ? 1 : -1;
      const target = sign > 0 ? upper[j] : lower[j];
      if (this.exchange(r, sign, target)) continue;
      [this.proofRow, this.proofSign] = [r, sign];
      if (!(Math.abs(value[j] - target) < DRIFT)) return "infeasible";
      value[j] = target;
    }
    return "paused";
  }

  /** Takes each row's residual out of the basic variables. The slacks' columns of the tableau are those of B⁻¹. */
  refine(): void {
    const { value, place, x } = this;
    const { cost, rowStart, index, value: entry } = this.problem;
    const [n, residual] = [x.length, this.y];
    this.hasBeenFar = false;
    for (let i = 0; i < residual.length; i++) {
      let sum = value[n + i];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += entry[k] * value[index[k]];
      residual[i] = sum;
    }
    for (let i = 0; i < residual.length; i++) {
      if (place[n + i] < 0) value[n + i] -= residual[i];
      else if (residual[i] !== 0) this.stepBasics(place[n + i], residual[i]);
    }
    this.objective = 0;
    for (let j = 0; j < n; j++) this.objective += cost[j] * x[j];
    this.refineDuals();
    this.clock.operations += 4 * (index.length + n) + 20 * residual.length;
  }

  /** Takes what is left of each basic column's reduced cost out of the duals, by its row of B⁻¹. */
  private refineDuals(): void {
    const { tableau, basic, reduced, slackColumns, slackCount, pivotRow: left } = this;
    const { cost, rowStart, index, value } = this.problem;
    const [n, y] = [cost.length, this.duals()];
    left.set(cost);
    for (let i = 0; i < y.length; i++)
      for (let k = rowStart[i]; y[i] !== 0 && k < rowStart[i + 1]; k++) left[index[k]] -= y[i] * value[k];
    for (let k = 0; k < slackCount; k++) {
      const c = slackColumns[k];
      let correction = 0;
      for (let r = 0; r < basic.length; r++) if (basic[r] < n) correction += left[basic[r]] * tableau[r * n + c];
      if (reduced[c] !== 0) reduced[c] -= correction;
    }
    this.clock.operations += 2 * slackCount * basic.length;
  }

  /** It has no factors to make anew, but its values may have drifted. */
  distrustFactors(): void {
    this.refine();
  }

  duals(): Float64Array {
    const { y, x } = this;
    for (let i = 0; i < y.length; i++) y[i] = 0 - this.reducedCost(x.length + i);
    return y;
  }

  reducedCost(j: number): number {
    return this.place[j] < 0 ? 0 : this.reduced[this.place[j]];
  }

  get farkas(): Float64Array {
    const { y, place, proofRow, proofSign } = this;
    const n = this.x.length;
    for (let i = 0; i < y.length; i++) {
      const entry = place[n + i] < 0 ? Number(~place[n + i] === proofRow) : this.tableau[proofRow * n + place[n + i]];
      y[i] = Math.abs(entry) > ENTRY.negligible ? proofSign * entry : 0;
    }
    return y;
  }

  get basis(): Basis {
    const { value, lower, upper, place } = this;
    const n = this.x.length;
    const status = ints(value.length);
    for (let j = 0; j < value.length; j++) {
      // A slack's bounds are its row's sides, swapped.
      const isLower = value[j] === (j < n ? lower[j] : upper[j]);
      const isOnBound = value[j] === lower[j] || value[j] === upper[j];
      status[j] = BASIS_STATUS[place[j] < 0 ? "basic" : isLower ? "lower" : isOnBound ? "upper" : "zero"];
    }
    return { columns: status.subarray(0, n), rows: status.subarray(n) };
  }

  /** The bound at which a nonbasic variable's reduced cost is feasible. */
  private restingPlace(j: number): number {
    const [d, lower, upper] = [this.reduced[this.place[j]], this.lower[j], this.upper[j]];
    this.hasBeenFar ||= Math.abs(d) > ENTRY.negligible && Math.abs(d > 0 ? lower : upper) === Infinity;
    if (d > ENTRY.negligible) return lower > -Infinity ? lower : Math.min(upper, 0) - FAR;
    if (d < -ENTRY.negligible) return upper < Infinity ? upper : Math.max(lower, 0) + FAR;
    return this.value[j] >= upper || lower === -Infinity ? (upper < Infinity ? upper : 0) : lower;
  }

  private noteWay(j: number): void {
    const [canRise, canFall] = [this.value[j] < this.upper[j], this.value[j] > this.lower[j]];
    this.way[this.place[j]] = canRise ? (canFall ? FREE : AT_LOWER) : canFall ? AT_UPPER : STILL;
  }

  private stepBasics(c: number, step: number): void {
    const { tableau, value, basic } = this;
    const n = this.x.length;
    for (let r = 0, at = c; r < basic.length; r++, at += n) value[basic[r]] -= step * tableau[at];
    this.clock.operations += 10 + 2 * basic.length;
  }

  /** Moves a nonbasic variable, and the basic ones with it. */
  private move(j: number, to: number): void {
    const step = to - this.value[j];
    this.value[j] = to;
    this.noteWay(j);
    if (step === 0) return;
    this.objective += step * this.reduced[this.place[j]];
    this.stepBasics(this.place[j], step);
  }

  private leavingRow(): number {
    const { value, lower, upper, basic, weight } = this;
    let best = -1;
    let bestScore = 0;
    for (let r = 0; r < basic.length; r++) {
      const j = basic[r];
      const violation = value[j] < lower[j] ? lower[j] - value[j] : value[j] - upper[j];
      if (violation <= TOLERANCE.primal) continue;
      if (weight[r] === 0) weight[r] = this.weightOf(r);
      if (violation * violation <= bestScore * weight[r]) continue;
      best = r;
      bestScore = (violation * violation) / weight[r];
    }
    this.clock.operations += 20 + 3 * basic.length;
    return best;
  }

  /** The squared norm of row r of B⁻¹, for steepest edge. */
  private weightOf(r: number): number {
    const { tableau, slackColumns, slackCount } = this;
    const n = this.x.length;
    let norm = this.basic[r] < n ? ENTRY.negligible : 1;
    for (let k = 0; k < slackCount; k++) norm += tableau[r * n + slackColumns[k]] ** 2;
    this.clock.operations += 10 + slackCount;
    return norm;
  }

  /** Takes the variable of row r to its bound, and out of the basis. Returns false if nothing can enter for it. */
  private exchange(r: number, sign: number, target: number): boolean {
    const { tableau, value, lower, upper, nonbasic, reduced, way, support, pivotRow, ratioTest } = this;
    const { variable, size, slack } = ratioTest;
    const n = nonbasic.length;
    let length = 0;
    for (let c = 0; c < n; c++) {
      support[length] = c;
      pivotRow[length] = tableau[r * n + c];
      length += Number(Math.abs(tableau[r * n + c]) > ENTRY.negligible);
    }
    let count = 0;
    for (let k = 0; k < length; k++) {
      const c = support[k];
      const alpha = way[c] === FREE ? Math.abs(pivotRow[k]) : way[c] * sign * pivotRow[k];
      variable[count] = nonbasic[c];
      size[count] = alpha;
      slack[count] = Math.abs(reduced[c]);
      count += Number(alpha > ENTRY.pivot);
    }
    this.clock.operations += 60 + 2 * n + 4 * length;
    const leaving = this.basic[r];
    const entering = ratioTest.choose(count, sign * (value[leaving] - target) - TOLERANCE.primal);
    if (entering < 0) return false;
    for (let k = 0; k < ratioTest.flips; k++) {
      const j = variable[k];
      this.move(j, sign * tableau[r * n + this.place[j]] > 0 ? upper[j] : lower[j]);
    }
    const c = this.place[entering];
    this.move(entering, value[entering] + (value[leaving] - target) / tableau[r * n + c]);
    value[leaving] = target;
    this.pivot(r, c, length);
    return true;
  }

  private pivot(r: number, c: number, length: number): void {
    const { tableau, basic, nonbasic, reduced, weight, support, pivotRow, place } = this;
    const n = nonbasic.length;
    const row = r * n;
    const inverse = 1 / tableau[row + c];
    const dualStep = reduced[c];
    for (let k = 0; k < length; k++) {
      pivotRow[k] *= inverse;
      tableau[row + support[k]] = pivotRow[k];
      reduced[support[k]] -= dualStep * pivotRow[k];
    }
    // The leaving variable takes over column c, and its own entry there was 1.
    tableau[row + c] = inverse;
    reduced[c] = -dualStep * inverse;
    let rows = 1;
    for (let i = 0, other = 0; i < basic.length; i++, other += n) {
      const factor = tableau[other + c];
      if (i === r) weight[i] = 0;
      if (Math.abs(factor) <= ENTRY.negligible || i === r) continue;
      for (let k = 0; k < length; k++) tableau[other + support[k]] -= factor * pivotRow[k];
      tableau[other + c] = -factor * inverse;
      weight[i] = 0;
      rows++;
    }
    [basic[r], nonbasic[c]] = [nonbasic[c], basic[r]];
    if (nonbasic[c] >= n && basic[r] < n) this.slackColumns[this.slackCount++] = c;
    if (nonbasic[c] < n && basic[r] >= n)
      this.slackColumns[this.slackColumns.indexOf(c)] = this.slackColumns[--this.slackCount];
    place[basic[r]] = ~r;
    place[nonbasic[c]] = c;
    this.noteWay(nonbasic[c]);
    this.pivots++;
    this.clock.operations += 3 * basic.length + rows * (10 + length);
  }
}
