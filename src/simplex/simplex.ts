// A bounded dual simplex with steepest-edge pricing. Each row has a slack s = −a·x, so the system is
// A·x + s = 0 with bounds on everything. Nothing here is trusted: its users verify what it reports.

import { doubles, ints } from "../linalg/arrays.ts";
import type { Factors } from "../linalg/factors.ts";
import { NEGLIGIBLE_ENTRY } from "../linalg/factors.ts";
import { DenseInverse } from "../linalg/inverse.ts";
import { SparseLu } from "../linalg/lu.ts";
import type { ByColumns, Problem } from "../model/problem.ts";
import { byColumns, sizeOf } from "../model/problem.ts";
import type { Basis } from "../model/result.ts";
import { BASIS_STATUS } from "../model/result.ts";
import type { Ending, Lp } from "./lp.ts";
import { Breakpoints } from "./ratio.ts";

const PRIMAL_TOLERANCE = 1e-9;
/** A violation this small that no pivot can mend is the error of many updates. */
const DRIFT = 1e-7;
const PIVOT_TOLERANCE = 1e-7;
/** A pivot that differs by this part between its row and its column calls for new factors. */
const PIVOT_MISMATCH = 1e-7;
/** A reduced cost this small is zero, whichever its sign. */
const DUAL_NOISE = 1e-9;
/** Stands in for an infinite bound that a cost pushes towards. A point that rests on it fails verification. */
const FAR = 1e7;
const LEAST_WEIGHT = 1e-6;
/** Up to this many rows, the inverse is held in full. */
const DENSE_ROWS = 32;
/** A solve is stuck after this many steps for each variable in which its objective has not risen. */
const IDLE_STEPS = 30;

export class DualSimplex implements Lp {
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
  pivots = 0;
  maxPivots = Infinity;

  private readonly problem: Problem;
  private readonly columns: ByColumns;
  private readonly factors: Factors;
  private readonly breakpoints: Breakpoints;
  private readonly basic: Int32Array;
  /** A variable's row in the basis, or −1. */
  private readonly position: Int32Array;
  /** By basic variable: the squared norm of its row of the inverse. */
  private readonly weight: Float64Array;
  private readonly pivotRow: Float64Array;
  private readonly touched: Int32Array;
  private readonly isTouched: Int32Array;
  private readonly pivotColumn: Float64Array;
  private readonly support: Int32Array;
  /** What the nonbasic variables' moves have added to the rows since the basic ones last followed. */
  private readonly pending: Float64Array;
  private hasPending = false;
  private touchedCount = 0;
  private own = 0;
  private isShaky = false;
  private isFresh = true;
  private factorCost: number;
  /** The highest objective since the bounds last changed, and the steps since it rose. */
  private highest = -Infinity;
  private idle = 0;

  constructor(problem: Problem, columns = byColumns(problem)) {
    const n = problem.cost.length;
    const m = problem.rowLower.length;
    this.n = n;
    this.m = m;
    this.problem = problem;
    this.columns = columns;
    this.x = doubles(n + m);
    this.lower = doubles(n + m);
    this.upper = doubles(n + m);
    this.reduced = doubles(n + m);
    this.pivotRow = doubles(n + m);
    this.weight = doubles(n + m).fill(1, n);
    this.y = doubles(m);
    this.pivotColumn = doubles(m);
    this.pending = doubles(m);
    this.position = ints(n + m).fill(-1);
    // One more, as `solveRow` writes each variable before it knows whether to count it.
    this.touched = ints(n + m + 1);
    this.isTouched = ints(n + m);
    this.basic = ints(m);
    this.support = ints(m);
    this.breakpoints = new Breakpoints(n + m);
    const { rowStart, index } = problem;
    const matrix = { rowStart, index, columnStart: columns.columnStart, row: columns.row, value: columns.value };
    this.factors = m <= DENSE_ROWS ? new DenseInverse(matrix) : new SparseLu(matrix);
    this.factorCost = 2 * sizeOf(problem) + 20 * m;

    this.lower.set(problem.lower);
    this.upper.set(problem.upper);
    this.reduced.set(problem.cost);
    for (let i = 0; i < m; i++) {
      this.lower[n + i] = -problem.rowUpper[i];
      this.upper[n + i] = -problem.rowLower[i];
      this.basic[i] = n + i;
      this.position[n + i] = i;
    }
    for (let j = 0; j < n; j++) this.x[j] = this.restingPlace(j);
    this.refresh();
  }

  /** Turns of inner loops so far: the simplex's clock. */
  get operations(): number {
    return this.own + this.factors.operations + this.breakpoints.operations;
  }

  /** Entries of the factors, which is what its memory grows with. */
  get entries(): number {
    return this.factors.entries;
  }

  /** Adds a user's own work to the clock. */
  count(operations: number): void {
    this.own += operations;
  }

  /** Computes the basic values and the objective anew, which sheds the error of many updates. */
  refresh(): void {
    const { n, m, x, pending } = this;
    const { rowStart, index, value, cost } = this.problem;
    for (let i = 0; i < m; i++) {
      let sum = x[n + i];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += value[k] * x[index[k]];
      pending[i] = sum;
    }
    this.followMoves();
    let objective = 0;
    for (let j = 0; j < n; j++) objective += cost[j] * x[j];
    this.objective = objective;
    this.own += index.length + n + m;
  }

  /** The basis stays dual feasible, so the next solve starts warm. */
  setBounds(j: number, lower: number, upper: number): void {
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.highest = -Infinity;
    if (this.position[j] < 0) this.move(j, this.restingPlace(j));
  }

  duals(): Float64Array {
    for (let i = 0; i < this.m; i++) this.y[i] = 0 - this.reduced[this.n + i];
    return this.y;
  }

  basis(): Basis {
    const { n, x, lower, upper, position } = this;
    const status = ints(x.length);
    for (let j = 0; j < x.length; j++) {
      // A slack is the negated activity, so its bounds are the row's the other way round.
      const isLower = x[j] === (j < n ? lower[j] : upper[j]);
      const resting = isLower
        ? BASIS_STATUS.lower
        : x[j] === lower[j] || x[j] === upper[j]
          ? BASIS_STATUS.upper
          : BASIS_STATUS.zero;
      status[j] = position[j] >= 0 ? BASIS_STATUS.basic : resting;
    }
    return { columns: status.subarray(0, n), rows: status.subarray(n) };
  }

  /** Pivots until the LP is decided, its objective passes the cutoff, or `operations` reaches `until`. */
  solve(cutoff: number, until: number): Ending {
    const { x, lower, upper, factors } = this;
    while (this.operations < until) {
      if (this.isShaky || factors.isWorn(this.factorCost)) this.refactorise();
      if (this.objective > cutoff) return "cut off";
      if (this.hasPending) this.followMoves();
      const r = this.leavingRow();
      if (r < 0) return "optimal";
      this.idle = this.objective > this.highest ? 0 : this.idle + 1;
      if (this.idle === 0) this.highest = this.objective;
      else if (this.idle > IDLE_STEPS * x.length) return "stuck";
      if (this.pivots >= this.maxPivots) return "stuck";
      const j = this.basic[r];
      const sign = x[j] > upper[j] ? 1 : -1;
      const target = sign > 0 ? upper[j] : lower[j];
      this.solveRow(r);
      const entering = this.enteringColumn(sign, sign * (x[j] - target));
      if (entering >= 0) this.pivot(r, entering, target);
      else if (Math.abs(x[j] - target) < DRIFT) x[j] = target;
      else {
        for (let i = 0; i < this.m; i++) this.y[i] *= sign;
        return "infeasible";
      }
    }
    return "paused";
  }

  /** The bound at which a nonbasic variable is dual feasible. */
  private restingPlace(j: number): number {
    const d = this.reduced[j];
    const lower = this.lower[j];
    const upper = this.upper[j];
    if (d > NEGLIGIBLE_ENTRY) return lower > -Infinity ? lower : Math.min(upper, 0) - FAR;
    if (d < -NEGLIGIBLE_ENTRY) return upper < Infinity ? upper : Math.max(lower, 0) + FAR;
    if (this.x[j] >= upper) return upper;
    return lower > -Infinity ? lower : upper < Infinity ? upper : 0;
  }

  private addColumn(j: number, factor: number, into: Float64Array): void {
    const { columnStart, row, value } = this.columns;
    if (j >= this.n) into[j - this.n] += factor;
    else {
      for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) into[row[k]] += factor * value[k];
      this.own += 4 + columnStart[j + 1] - columnStart[j];
    }
  }

  /** Moves a nonbasic variable. The basic ones follow later, for all such moves at once. */
  private move(j: number, to: number): void {
    const step = to - this.x[j];
    if (step === 0) return;
    this.addColumn(j, step, this.pending);
    this.hasPending = true;
    this.x[j] = to;
    this.objective += step * this.reduced[j];
  }

  private followMoves(): void {
    const { m, x, basic, pending } = this;
    this.factors.solve(pending);
    for (let r = 0; r < m; r++) {
      x[basic[r]] -= pending[r];
      pending[r] = 0;
    }
    this.hasPending = false;
    this.own += m;
  }

  /** New factors, and from them new reduced costs and values. */
  private refactorise(): void {
    const { n, m, basic, position, reduced, weight, y, x } = this;
    const { rowStart, index, value, cost } = this.problem;
    const before = this.operations;
    for (let r = 0; r < m; r++) position[basic[r]] = -2;
    this.factors.factorise(basic);
    for (let r = 0; r < m; r++) {
      if (position[basic[r]] !== -2) weight[basic[r]] = 1;
      position[basic[r]] = r;
      y[r] = basic[r] < n ? cost[basic[r]] : 0;
    }
    this.factors.solveTransposed(y);
    reduced.set(cost);
    for (let i = 0; i < m; i++) {
      const dual = y[i];
      reduced[n + i] = 0 - dual;
      if (dual !== 0)
        for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) reduced[index[k]] -= dual * value[k];
    }
    for (let j = 0; j < n + m; j++) {
      const d = reduced[j];
      const isLoose = position[j] === -2 || (d > 0 ? x[j] > this.lower[j] : d < 0 && x[j] < this.upper[j]);
      if (position[j] >= 0 || (isLoose && Math.abs(d) < DUAL_NOISE)) reduced[j] = 0;
      if (position[j] === -2 || (isLoose && reduced[j] !== 0)) x[j] = this.restingPlace(j);
      if (position[j] === -2) position[j] = -1;
    }
    this.own += index.length + 3 * (n + m);
    this.refresh();
    this.factorCost = this.operations - before;
    this.isShaky = false;
    this.isFresh = true;
  }

  private leavingRow(): number {
    const { m, x, lower, upper, basic, weight } = this;
    let best = -1;
    let bestScore = 0;
    for (let r = 0; r < m; r++) {
      const j = basic[r];
      const violation = x[j] < lower[j] ? lower[j] - x[j] : x[j] - upper[j];
      if (violation > PRIMAL_TOLERANCE && violation * violation > bestScore * weight[j]) {
        best = r;
        bestScore = (violation * violation) / weight[j];
      }
    }
    this.own += 2 * m;
    return best;
  }

  /** Puts row r of B⁻¹ into `y`, and row r of B⁻¹·[A I] into `pivotRow`, with its non-zeros listed in `touched`. */
  private solveRow(r: number): void {
    const { n, m, y, pivotRow, touched, isTouched } = this;
    const { rowStart, index, value } = this.problem;
    for (let t = 0; t < this.touchedCount; t++) {
      pivotRow[touched[t]] = 0;
      isTouched[touched[t]] = 0;
    }
    this.factors.row(r, y);
    let count = 0;
    let norm = 0;
    let terms = 0;
    for (let i = 0; i < m; i++) {
      const rho = y[i];
      if (rho === 0) continue;
      if (Math.abs(rho) < NEGLIGIBLE_ENTRY) {
        y[i] = 0;
        continue;
      }
      norm += rho * rho;
      pivotRow[n + i] = rho;
      touched[count++] = n + i;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const j = index[k];
        pivotRow[j] += rho * value[k];
        touched[count] = j;
        count += 1 - isTouched[j];
        isTouched[j] = 1;
      }
      terms += rowStart[i + 1] - rowStart[i];
    }
    this.weight[this.basic[r]] = norm;
    this.touchedCount = count;
    this.own += m + 2 * terms + 8 * count + 60;
  }

  /** `sign` is +1 if the leaving variable is too high. Returns −1 if nothing can mend the violation. */
  private enteringColumn(sign: number, violation: number): number {
    const { x, lower, upper, reduced, position, pivotRow, touched, breakpoints } = this;
    breakpoints.count = 0;
    for (let t = 0; t < this.touchedCount; t++) {
      const j = touched[t];
      const alpha = sign * pivotRow[j];
      const room = alpha > 0 ? upper[j] - x[j] : x[j] - lower[j];
      if (room > 0 && position[j] < 0 && Math.abs(alpha) > PIVOT_TOLERANCE)
        breakpoints.add(j, Math.max(0, reduced[j] / alpha), Math.abs(alpha), room);
    }
    const entering = breakpoints.choose(violation - PRIMAL_TOLERANCE);
    for (let c = 0; entering >= 0 && c < breakpoints.flips; c++) {
      const j = breakpoints.variable[c];
      this.move(j, sign * pivotRow[j] > 0 ? upper[j] : lower[j]);
    }
    return entering;
  }

  private pivot(r: number, entering: number, target: number): void {
    const { m, x, y, reduced, basic, position, weight, pivotRow, pivotColumn, touched, support, factors } = this;
    if (this.hasPending) this.followMoves();
    pivotColumn.fill(0);
    this.addColumn(entering, 1, pivotColumn);
    factors.solve(pivotColumn);
    const leaving = basic[r];
    const alpha = pivotColumn[r];
    this.isShaky = Math.abs(alpha - pivotRow[entering]) > PIVOT_MISMATCH * Math.abs(alpha);
    if (this.isShaky && (!this.isFresh || alpha === 0)) return;
    this.isFresh = false;
    this.pivots++;

    const step = (x[leaving] - target) / alpha;
    const norm = weight[leaving];
    let count = 0;
    for (let i = 0; i < m; i++) if (Math.abs(pivotColumn[i]) >= NEGLIGIBLE_ENTRY) support[count++] = i;
    factors.update(r, pivotColumn, support, count, y);
    for (let k = 0; k < count; k++) {
      const i = support[k];
      const entry = pivotColumn[i];
      const j = basic[i];
      const ratio = entry / alpha;
      x[j] -= step * entry;
      weight[j] = Math.max(LEAST_WEIGHT, weight[j] + ratio * (ratio * norm - 2 * y[i]));
    }
    weight[entering] = Math.max(LEAST_WEIGHT, norm / (alpha * alpha));
    x[entering] += step;
    x[leaving] = target;
    this.objective += step * reduced[entering];

    const dualStep = reduced[entering] / pivotRow[entering];
    position[leaving] = -1;
    position[entering] = r;
    basic[r] = entering;
    for (let t = 0; dualStep !== 0 && t < this.touchedCount; t++)
      if (position[touched[t]] < 0) reduced[touched[t]] -= dualStep * pivotRow[touched[t]];
    reduced[entering] = 0;
    this.own += m + 8 * count;
  }
}
