// A bounded dual simplex over a dense basis inverse. Each row has a slack s = a·x, so the system is
// A·x − s = 0 with bounds on everything. Nothing here is trusted: the search verifies what it reports.

import { type ByColumns, byColumns, type Problem } from "../../model/problem.ts";
import type { Basis } from "../../model/result.ts";
import { BASIS_STATUS } from "../../model/result.ts";

const PRIMAL_TOLERANCE = 1e-9;
/** A violation this small that no pivot can mend is the error of many updates. */
const DRIFT = 1e-7;
const PIVOT_TOLERANCE = 1e-7;
/** Ratios this close are ties, which the larger pivot wins. */
const RATIO_TIE = 1e-11;
/** Entries of the inverse below this are cancellation; clearing them keeps it sparse. */
const ZERO = 1e-13;
/** Stands in for an infinite bound that a cost pushes towards. A point that rests on it fails verification. */
const FAR = 1e7;

/** Up to this many breakpoints are found by scanning; past that, the rest are sorted. */
const SCANS = 12;

export type Ending = "optimal" | "infeasible" | "cut off" | "paused";

export class DualSimplex {
  readonly n: number;
  readonly m: number;
  /** Columns first, then slacks. */
  readonly x: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly reduced: Float64Array;
  /** After "infeasible", the multipliers that show it; otherwise see `duals`. */
  readonly y: Float64Array;
  /** Without the offset. It only rises during a solve, and is always a dual bound. */
  objective = 0;
  /** Turns of inner loops so far: the engine's clock. */
  operations = 0;

  private readonly problem: Problem;
  private readonly columns: ByColumns;
  private readonly inverse: Float64Array;
  private readonly basic: Int32Array;
  /** A variable's row in the basis, or −1. */
  private readonly position: Int32Array;
  /** Squared norms of the rows of the inverse: exact steepest-edge weights. */
  private readonly weight: Float64Array;
  private readonly pivotRow: Float64Array;
  private readonly pivotColumn: Float64Array;
  private readonly ratio: Float64Array;
  private readonly touched: Int32Array;
  private readonly isTouched: Int32Array;
  private readonly candidates: Int32Array;
  private readonly support: Int32Array;
  private touchedCount = 0;
  private supportCount = 0;

  constructor(problem: Problem) {
    const n = problem.cost.length;
    const m = problem.rowLower.length;
    this.n = n;
    this.m = m;
    this.problem = problem;
    this.columns = byColumns(problem);
    // One buffer: allocating a typed array costs more than a small solve's pivots.
    const buffer = new ArrayBuffer(8 * (6 * (n + m) + 3 * m + m * m) + 4 * (4 * (n + m) + 2 * m));
    let offset = 0;
    const carve = <T extends Float64Array | Int32Array>(
      Kind: new (buffer: ArrayBuffer, at: number, length: number) => T,
      length: number,
    ) => {
      const array = new Kind(buffer, offset, length);
      offset += array.byteLength;
      return array;
    };
    this.x = carve(Float64Array, n + m);
    this.lower = carve(Float64Array, n + m);
    this.upper = carve(Float64Array, n + m);
    this.reduced = carve(Float64Array, n + m);
    this.pivotRow = carve(Float64Array, n + m);
    this.ratio = carve(Float64Array, n + m);
    this.y = carve(Float64Array, m);
    this.weight = carve(Float64Array, m).fill(1);
    this.pivotColumn = carve(Float64Array, m);
    this.inverse = carve(Float64Array, m * m);
    this.position = carve(Int32Array, n + m).fill(-1);
    this.touched = carve(Int32Array, n + m);
    this.isTouched = carve(Int32Array, n + m);
    this.candidates = carve(Int32Array, n + m);
    this.basic = carve(Int32Array, m);
    this.support = carve(Int32Array, m);

    this.lower.set(problem.lower);
    this.lower.set(problem.rowLower, n);
    this.upper.set(problem.upper);
    this.upper.set(problem.rowUpper, n);
    this.reduced.set(problem.cost);
    for (let i = 0; i < m; i++) {
      this.inverse[i * m + i] = -1;
      this.basic[i] = n + i;
      this.position[n + i] = i;
    }
    for (let j = 0; j < n; j++) this.x[j] = this.restingPlace(j);
    this.refresh();
  }

  /** The bound at which a nonbasic variable is dual feasible. */
  private restingPlace(j: number): number {
    const d = this.reduced[j];
    const lower = this.lower[j];
    const upper = this.upper[j];
    if (d > ZERO) return lower > -Infinity ? lower : Math.min(upper, 0) - FAR;
    if (d < -ZERO) return upper < Infinity ? upper : Math.max(lower, 0) + FAR;
    if (this.x[j] >= upper) return upper;
    return lower > -Infinity ? lower : upper < Infinity ? upper : 0;
  }

  /** Computes the basic values and the objective anew, which sheds the error of many updates. */
  refresh(): void {
    const { n, m, x, position, inverse, pivotColumn: residual } = this;
    const { rowStart, index, value, cost } = this.problem;
    for (let i = 0; i < m; i++) {
      let sum = x[n + i];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum -= value[k] * x[index[k]];
      residual[i] = sum;
    }
    for (let i = 0; i < m; i++) {
      if (residual[i] !== 0) for (let r = 0; r < m; r++) x[this.basic[r]] += inverse[r * m + i] * residual[i];
      if (residual[i] !== 0) this.operations += m;
    }
    this.objective = 0;
    for (let j = 0; j < n; j++) this.objective += cost[j] * x[j];
    this.operations += index.length + position.length;
  }

  /** Puts B⁻¹·a_j into `pivotColumn`. */
  private solveColumn(j: number): void {
    const { n, m, inverse, pivotColumn } = this;
    const { columnStart, row, value } = this.columns;
    if (j >= n) for (let r = 0; r < m; r++) pivotColumn[r] = -inverse[r * m + j - n];
    else {
      pivotColumn.fill(0);
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
        const a = value[k];
        for (let r = 0, at = row[k]; r < m; r++, at += m) pivotColumn[r] += a * inverse[at];
      }
    }
    this.operations += m * (j >= n ? 2 : columnStart[j + 1] - columnStart[j] + 1);
  }

  /** Moves a nonbasic variable, and the basic ones with it. Leaves its column in `pivotColumn`. */
  private move(j: number, to: number): void {
    const { m, x, basic, pivotColumn } = this;
    const step = to - x[j];
    this.solveColumn(j);
    for (let r = 0; r < m; r++) x[basic[r]] -= step * pivotColumn[r];
    x[j] = to;
    this.objective += step * this.reduced[j];
  }

  /** The basis stays dual feasible, so the next solve starts warm. */
  setBounds(j: number, lower: number, upper: number): void {
    this.lower[j] = lower;
    this.upper[j] = upper;
    if (this.position[j] >= 0) return;
    const place = this.restingPlace(j);
    if (place !== this.x[j]) this.move(j, place);
  }

  duals(): Float64Array {
    for (let i = 0; i < this.m; i++) this.y[i] = this.reduced[this.n + i];
    return this.y;
  }

  basis(): Basis {
    const { n, x, lower, upper, position } = this;
    const { basic, lower: atLower, upper: atUpper, zero } = BASIS_STATUS;
    const status = position.map((row, j) =>
      row >= 0 ? basic : x[j] === lower[j] ? atLower : x[j] === upper[j] ? atUpper : zero,
    );
    return { columns: status.subarray(0, n), rows: status.subarray(n) };
  }

  private leavingRow(): number {
    const { m, x, lower, upper, basic, weight } = this;
    let best = -1;
    let bestScore = 0;
    for (let r = 0; r < m; r++) {
      const j = basic[r];
      const violation = x[j] < lower[j] ? lower[j] - x[j] : x[j] - upper[j];
      if (violation > PRIMAL_TOLERANCE && violation * violation > bestScore * weight[r]) {
        best = r;
        bestScore = (violation * violation) / weight[r];
      }
    }
    return best;
  }

  /** Puts row r of B⁻¹·[A −I] into `pivotRow`, and lists its non-zeros in `touched`. */
  private solveRow(r: number): void {
    const { n, m, inverse, pivotRow, touched, isTouched, support } = this;
    const { rowStart, index, value } = this.problem;
    for (let t = 0; t < this.touchedCount; t++) {
      pivotRow[touched[t]] = 0;
      isTouched[touched[t]] = 0;
    }
    let count = 0;
    let rows = 0;
    for (let i = 0; i < m; i++) {
      const rho = inverse[r * m + i];
      if (rho === 0) continue;
      support[rows++] = i;
      pivotRow[n + i] = -rho;
      touched[count++] = n + i;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const j = index[k];
        pivotRow[j] += rho * value[k];
        if (isTouched[j]) continue;
        isTouched[j] = 1;
        touched[count++] = j;
      }
      this.operations += rowStart[i + 1] - rowStart[i];
    }
    this.touchedCount = count;
    this.supportCount = rows;
    this.operations += 3 * m + 6 * count;
  }

  /**
   * The long-step ratio test. `sign` is +1 if the leaving variable is too high. Boxed variables whose whole
   * range doesn't mend the violation flip to their other bound instead of entering. Returns −1 if none can.
   */
  private enteringColumn(sign: number, violation: number): number {
    const { x, lower, upper, reduced, position, pivotRow, touched, candidates, ratio } = this;
    let count = 0;
    for (let t = 0; t < this.touchedCount; t++) {
      const j = touched[t];
      const alpha = sign * pivotRow[j];
      if (
        position[j] >= 0 ||
        !(alpha > PIVOT_TOLERANCE ? x[j] < upper[j] : alpha < -PIVOT_TOLERANCE && x[j] > lower[j])
      )
        continue;
      ratio[j] = Math.max(0, reduced[j] / alpha);
      candidates[count++] = j;
    }
    let left = violation;
    for (let flips = 0; flips < count; flips++) {
      let best = flips;
      if (flips === SCANS) this.sortCandidates(flips, count);
      for (let c = flips + 1; flips < SCANS && c < count; c++) {
        const lead = ratio[candidates[best]] - ratio[candidates[c]];
        if (
          lead > RATIO_TIE ||
          (lead > -RATIO_TIE && Math.abs(pivotRow[candidates[c]]) > Math.abs(pivotRow[candidates[best]]))
        )
          best = c;
      }
      if (flips < SCANS) this.operations += count - flips;
      const j = candidates[best];
      const alpha = sign * pivotRow[j];
      left -= alpha * ((alpha > 0 ? upper[j] : lower[j]) - x[j]);
      if (left <= PRIMAL_TOLERANCE) {
        for (let c = 0; c < flips; c++)
          this.move(candidates[c], sign * pivotRow[candidates[c]] > 0 ? upper[candidates[c]] : lower[candidates[c]]);
        return j;
      }
      candidates[best] = candidates[flips];
      candidates[flips] = j;
    }
    return -1;
  }

  private sortCandidates(from: number, to: number): void {
    const { ratio, pivotRow } = this;
    this.candidates
      .subarray(from, to)
      .sort((a, b) => ratio[a] - ratio[b] || Math.abs(pivotRow[b]) - Math.abs(pivotRow[a]));
    this.operations += 4 * (to - from) * Math.log2(to - from + 1);
  }

  private pivot(r: number, entering: number, target: number): void {
    const { m, x, reduced, basic, position, inverse, weight, pivotRow, pivotColumn, touched, support, supportCount } =
      this;
    const leaving = basic[r];
    const alpha = pivotRow[entering];
    this.move(entering, x[entering] + (x[leaving] - target) / alpha);
    x[leaving] = target;

    const dualStep = reduced[entering] / alpha;
    position[leaving] = -1;
    position[entering] = r;
    basic[r] = entering;
    for (let t = 0; t < this.touchedCount; t++)
      if (position[touched[t]] < 0) reduced[touched[t]] -= dualStep * pivotRow[touched[t]];
    reduced[entering] = 0;

    const base = r * m;
    let norm = 0;
    for (let s = 0; s < supportCount; s++) {
      inverse[base + support[s]] /= alpha;
      norm += inverse[base + support[s]] ** 2;
    }
    weight[r] = norm;
    for (let i = 0; i < m; i++) {
      const factor = pivotColumn[i];
      if (i === r || Math.abs(factor) < ZERO) continue;
      let change = 0;
      for (let s = 0; s < supportCount; s++) {
        const at = i * m + support[s];
        const before = inverse[at];
        const after = before - factor * inverse[base + support[s]];
        inverse[at] = Math.abs(after) < ZERO ? 0 : after;
        change += after * after - before * before;
      }
      weight[i] = Math.max(weight[i] + change, ZERO);
      this.operations += 2 * supportCount;
    }
  }

  /** Pivots until the LP is decided, its objective passes the cutoff, or `operations` reaches `until`. */
  solve(cutoff: number, until: number): Ending {
    const { x, lower, upper } = this;
    while (this.operations < until) {
      if (this.objective > cutoff) return "cut off";
      const r = this.leavingRow();
      if (r < 0) return "optimal";
      const j = this.basic[r];
      const sign = x[j] > upper[j] ? 1 : -1;
      const target = sign > 0 ? upper[j] : lower[j];
      this.solveRow(r);
      const entering = this.enteringColumn(sign, sign * (x[j] - target));
      if (entering >= 0) this.pivot(r, entering, target);
      else if (Math.abs(x[j] - target) < DRIFT) x[j] = target;
      else {
        for (let i = 0; i < this.m; i++) this.y[i] = sign * this.inverse[r * this.m + i];
        return "infeasible";
      }
    }
    return "paused";
  }
}
