// A basis of the scaled LP, with its values and reduced costs, and the steps that both simplex methods are made of.
// Row r of the tableau says  x[basic[r]] + Σ α·x = 0  over the nonbasic variables, with α = (B⁻¹·[A I])ᵣ.

import { doubles, ints } from "../linalg/arrays.ts";
import type { WorkClock } from "../linalg/clock.ts";
import { ENTERING, Lu, MOVES, WHOLE } from "../linalg/lu.ts";
import { IndexedVector } from "../linalg/vector.ts";
import { TOLERANCE } from "./lp.ts";
import { PivotRow } from "./pivot-row.ts";
import type { ScaledLp } from "./scaled.ts";
import { AT_LOWER, AT_UPPER, FREE, STILL } from "./ways.ts";

/** A pivot that differs by this part between its row and its column calls for new factors. */
const PIVOT_MISMATCH = 1e-7;
/** A residual is magnified by this before it is solved for, or the solve would drop it as negligible. */
const MAGNIFICATION = 2 ** 20;

export class Vertex {
  readonly lp: ScaledLp;
  readonly clock: WorkClock;
  readonly lu: Lu;
  /** By variable. The costs and the bounds are those being worked on, which a method may have altered. */
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly x: Float64Array;
  /** That of a fixed column is not kept up to date: see `reducedCostOf`. */
  readonly reduced: Float64Array;
  /** The way in which each variable can move from where it rests. */
  readonly way: Int32Array;
  /** A variable's place in the basis, or −1. */
  readonly position: Int32Array;
  /** By position: the variable, and the squared norm of its row of B⁻¹, or an estimate. */
  readonly basic: Int32Array;
  readonly weight: Float64Array;
  /** The positions whose variables may be outside their bounds. */
  readonly suspects: IndexedVector;
  readonly pivotRow: PivotRow;
  readonly pivotColumn: IndexedVector;
  /** Free for any one step, which leaves it clear. */
  readonly scratch: IndexedVector;
  objective = 0;
  primalTolerance = TOLERANCE.primal;
  /** Whether `cost` has been perturbed or shifted. */
  isCostAltered = false;
  /** Whether the factors are of another basis, or have lost their accuracy. */
  hasStaleFactors = false;
  pivots = 0;
  /** What the nonbasic variables' moves have added to the rows since the basic ones last followed. */
  private readonly pending: IndexedVector;

  /** Begins at the basis of slacks, with no costs or bounds set. */
  constructor(lp: ScaledLp, clock: WorkClock) {
    const { n, m } = lp;
    this.lp = lp;
    this.clock = clock;
    this.lu = new Lu(lp.columns, m, clock);
    this.cost = doubles(n + m);
    this.lower = doubles(n + m);
    this.upper = doubles(n + m);
    this.x = doubles(n + m);
    this.reduced = doubles(n + m);
    this.way = ints(n + m);
    this.position = ints(n + m);
    this.basic = ints(m);
    this.weight = doubles(m);
    this.suspects = new IndexedVector(m);
    this.pivotColumn = new IndexedVector(m);
    this.scratch = new IndexedVector(m);
    this.pending = new IndexedVector(m);
    this.pivotRow = new PivotRow(lp, this.way, this.position, clock);
    for (let j = 0; j < n; j++) this.position[j] = -1;
    for (let i = 0; i < m; i++) {
      this.basic[i] = n + i;
      this.position[n + i] = i;
      this.weight[i] = 1;
    }
  }

  /** Takes on a basis, which is factorised at the next solve. Slacks make up for too few basic variables. */
  setBasis(isBasic: (j: number) => boolean, isAtUpper: (j: number) => boolean): void {
    const { basic, position } = this;
    let count = 0;
    for (let j = 0; j < position.length; j++) position[j] = count < basic.length && isBasic(j) ? count++ : -1;
    for (let j = this.lp.n; count < basic.length; j++) if (position[j] < 0) position[j] = count++;
    for (let j = 0; j < position.length; j++) {
      if (position[j] < 0) this.x[j] = this.rest(j, isAtUpper(j));
      else {
        basic[position[j]] = j;
        this.pivotRow.setWay(j, STILL);
      }
    }
    this.weight.fill(1);
    this.hasStaleFactors = true;
    this.clock.operations += 20 * position.length;
  }

  /** Rests a nonbasic variable on the bound that it `prefersUpper`, or else on the one that it has. Returns its value there. */
  rest(j: number, prefersUpper: boolean): number {
    const lower = this.lower[j];
    const upper = this.upper[j];
    const isUpper = upper < Infinity && (prefersUpper || lower === -Infinity);
    const way = lower === upper ? STILL : isUpper ? AT_UPPER : lower > -Infinity ? AT_LOWER : FREE;
    this.pivotRow.setWay(j, way);
    return isUpper ? upper : way === FREE ? 0 : lower;
  }

  /** Rests it where its reduced cost wants it. Without a clear one, it stays on its side. */
  restByCost(j: number): number {
    const d = this.reduced[j];
    return this.rest(j, d < -TOLERANCE.dual || (d <= TOLERANCE.dual && this.way[j] === AT_UPPER));
  }

  /** By how much a nonbasic variable's reduced cost has the wrong sign. */
  dualInfeasibility(j: number): number {
    const way = this.way[j];
    return way === FREE ? Math.abs(this.reduced[j]) : -way * this.reduced[j];
  }

  /** From the slacks' reduced costs, which are always up to date. */
  reducedCostOf(j: number): number {
    const { n, columns } = this.lp;
    const { cost, reduced } = this;
    let d = cost[j];
    for (let k = columns.columnStart[j], end = columns.columnStart[j + 1]; k < end; k++)
      d -= columns.value[k] * (cost[n + columns.row[k]] - reduced[n + columns.row[k]]);
    return d;
  }

  /** Changes a nonbasic variable's cost, and so its reduced cost. */
  shiftCost(j: number, amount: number): void {
    this.cost[j] += amount;
    this.reduced[j] += amount;
    this.objective += amount * this.x[j];
    this.isCostAltered = true;
  }

  /** Moves a nonbasic variable. The basic ones follow later, for all such moves at once. */
  move(j: number, to: number): void {
    const step = to - this.x[j];
    if (step === 0) return;
    this.addColumn(j, step, this.pending);
    this.x[j] = to;
    this.objective += step * this.reduced[j];
  }

  forgetMoves(): void {
    this.pending.clear();
  }

  followMoves(): void {
    const { pending } = this;
    if (pending.count === 0) return;
    this.lu.solve(pending, MOVES);
    this.stepBasics(pending, 1);
    pending.clear();
  }

  /** Takes `step` times a solved column off the basic variables. */
  stepBasics({ count, index, value }: IndexedVector, step: number): void {
    const { x, lower, upper, basic, suspects, primalTolerance } = this;
    for (let k = 0; k < count; k++) {
      const r = index[k];
      const j = basic[r];
      const at = x[j] - step * value[r];
      x[j] = at;
      if (at < lower[j] - primalTolerance || at > upper[j] + primalTolerance) suspects.add(r, 1);
    }
    this.clock.operations += 4 * count;
  }

  /** Puts B⁻¹ times the variable's column into `pivotColumn`. */
  solveColumn(j: number): void {
    this.pivotColumn.clear();
    this.addColumn(j, 1, this.pivotColumn);
    this.lu.solve(this.pivotColumn, ENTERING);
  }

  /** Whether the pivot is the same in its row and its column. If not, new factors come first, unless they are new. */
  isPivotSound(inRow: number, inColumn: number): boolean {
    this.hasStaleFactors = !(Math.abs(inRow - inColumn) <= PIVOT_MISMATCH * Math.abs(inColumn));
    return !this.hasStaleFactors || (this.lu.updates === 0 && inRow / inColumn > 0.5 && inRow / inColumn < 2);
  }

  /** Exchanges the variable at position r, which goes to `target`, for the entering one. Its row and column are solved. */
  pivot(r: number, entering: number, target: number): void {
    const { x, reduced, basic, position, pivotColumn } = this;
    const leaving = basic[r];
    const alpha = pivotColumn.value[r];
    const step = (x[leaving] - target) / alpha;
    this.stepBasics(pivotColumn, step);
    x[entering] += step;
    x[leaving] = target;
    this.objective += step * reduced[entering];

    const dualStep = reduced[entering] / alpha;
    if (dualStep !== 0) this.pivotRow.subtractFrom(reduced, dualStep);
    reduced[entering] = 0;
    reduced[leaving] = -dualStep;
    basic[r] = entering;
    position[entering] = r;
    position[leaving] = -1;
    this.pivotRow.setWay(entering, STILL);
    this.rest(leaving, target === this.upper[leaving]);
    this.suspects.add(r, 1);
    this.lu.update(r, alpha);
    this.pivots++;
  }

  needsRefactorisation(): boolean {
    const { n, m, value } = this.lp;
    return this.hasStaleFactors || this.lu.needsRefactorisation(value.length + 4 * n + 20 * m);
  }

  /** New factors. A basic variable whose column depends on the others leaves the basis, and a slack comes in. */
  factorise(): void {
    const { basic, position, x, lower, upper } = this;
    const before = this.scratch.index;
    before.set(basic);
    this.lu.factorise(basic);
    for (let r = 0; r < basic.length; r++) {
      const j = before[r];
      if (basic[r] === j) continue;
      position[j] = -1;
      x[j] = this.rest(j, upper[j] - x[j] < x[j] - lower[j]);
      position[basic[r]] = r;
      this.pivotRow.setWay(basic[r], STILL);
      this.weight[r] = 1;
    }
    this.hasStaleFactors = false;
  }

  /** The basic variables' values anew, from the nonbasic ones. */
  computeValues(): void {
    const { x, basic } = this;
    for (let r = 0; r < basic.length; r++) x[basic[r]] = 0;
    this.correctValues(1);
  }

  /** One step of iterative refinement on the values. */
  refineValues(): void {
    this.correctValues(MAGNIFICATION);
  }

  /** The reduced costs anew, from the costs. */
  computeReducedCosts(): void {
    const { n, m } = this.lp;
    const { cost, reduced } = this;
    for (let j = n; j < n + m; j++) reduced[j] = cost[j];
    this.correctDuals(1);
  }

  /** One step of iterative refinement on the duals. */
  refineReducedCosts(): void {
    this.correctDuals(MAGNIFICATION);
  }

  private correctValues(factor: number): void {
    const { x, cost, pending } = this;
    pending.clear();
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) this.addColumn(j, factor * x[j], pending);
    this.lu.solve(pending, WHOLE);
    this.stepBasics(pending, 1 / factor);
    pending.clear();
    this.suspectAll();
    let objective = 0;
    for (let j = 0; j < x.length; j++) objective += cost[j] * x[j];
    this.objective = objective;
    this.clock.operations += 3 * x.length;
  }

  /** Moves the duals so that the basic variables' reduced costs vanish, and prices the other columns with them. */
  private correctDuals(factor: number): void {
    const { n, m, rowStart, index, value } = this.lp;
    const { cost, reduced, basic, scratch } = this;
    for (let r = 0; r < m; r++) {
      const d = basic[r] < n ? this.reducedCostOf(basic[r]) : reduced[basic[r]];
      if (d !== 0) scratch.add(r, factor * d);
    }
    this.lu.solveTransposed(scratch, WHOLE);
    for (let k = 0; k < scratch.count; k++) reduced[n + scratch.index[k]] -= scratch.value[scratch.index[k]] / factor;
    scratch.clear();
    for (let j = 0; j < n; j++) reduced[j] = cost[j];
    let terms = 0;
    for (let i = 0; i < m; i++) {
      const y = cost[n + i] - reduced[n + i];
      if (y === 0) continue;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) reduced[index[k]] -= y * value[k];
      terms += rowStart[i + 1] - rowStart[i];
    }
    for (let r = 0; r < m; r++) reduced[basic[r]] = 0;
    this.clock.operations += terms + n + 12 * m;
  }

  /** Lists every basic variable that is outside its bounds. */
  suspectAll(): void {
    const { x, lower, upper, basic, suspects, primalTolerance } = this;
    suspects.clear();
    for (let r = 0; r < basic.length; r++) {
      const j = basic[r];
      if (!(x[j] >= lower[j] - primalTolerance && x[j] <= upper[j] + primalTolerance)) suspects.add(r, 1);
    }
    this.clock.operations += 2 * basic.length;
  }

  private addColumn(j: number, factor: number, into: IndexedVector): void {
    const { n, columns } = this.lp;
    if (j >= n) into.add(j - n, factor);
    else {
      const { columnStart, row, value } = columns;
      for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) into.add(row[k], factor * value[k]);
      this.clock.operations += 4 + 2 * (columnStart[j + 1] - columnStart[j]);
    }
  }
}
