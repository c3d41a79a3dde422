// Solves with a simplex basis, and follows its changes by Forrest and Tomlin's update. The column that enters takes
// a new step at the end of U. So does the row of the one that leaves, and a row operation R clears that row again:
// B = L·R⁻¹·U·D. The step that was left is dead; entries that point to it are left where they are, and ignored.

import { doubles, ints } from "./arrays.ts";
import type { WorkClock } from "./clock.ts";
import type { ByColumns } from "./factors.ts";
import { Factors } from "./factors.ts";
import { SparseLines } from "./lines.ts";
import { COSTS, TriangularSolver } from "./triangular.ts";
import type { IndexedVector } from "./vector.ts";
import { NEGLIGIBLE_ENTRY } from "./vector.ts";

/** The most updates between factorisations: this many, and one more for so many rows, up to the last figure. */
const UPDATES = { least: 100, rowsForOne: 20, most: 500 };
/** Room in each row of U for the entries of updates. */
const SPARE_ENTRIES = 3;
/** The weight of the latest answer in the density that the next of its kind is expected to have. */
const RECENT = 0.25;

/**
 * What a solve is for. The first two prepare the next update: with the column that enters, and with the unit vector of
 * the position that leaves. Solves of one kind tend to be about as dense as each other.
 */
export const ENTERING = 0;
export const LEAVING = 1;
export const WEIGHTS = 2;
export const MOVES = 3;
export const WHOLE = 4;

export class Lu {
  readonly factors: Factors;
  updates = 0;
  /** Counts factorisations, so that a user can tell whether `takeBack` still reaches an earlier basis. */
  generation = 0;
  private readonly size: number;
  private readonly maxUpdates: number;
  private readonly clock: WorkClock;
  private readonly solver: TriangularSolver;
  private readonly lowerByRows: SparseLines;
  private readonly upperByRows: SparseLines;
  /** For each update: the weights of the rows that make up its new row. */
  private readonly rowOperations: SparseLines;
  /** For each update: the step that it ended, and the lengths that that step's column and row had. */
  private readonly ended: Int32Array;
  /** A step that is always zero. The entries of dead columns are tagged with it. */
  private readonly nowhere: number;
  /** By kind of solve, the part of the answer that is expected not to be zero. */
  private readonly density: Float64Array;
  /** What the last factorisation cost, and what the updates have added to the solves since. */
  private factorisationCost: number;
  private updateCost = 0;
  private updateEntries = 0;

  /** Begins with the basis of unit columns. */
  constructor(matrix: ByColumns, size: number, clock: WorkClock) {
    const maxUpdates = Math.min(UPDATES.most, UPDATES.least + Math.floor(size / UPDATES.rowsForOne));
    this.size = size;
    this.maxUpdates = maxUpdates;
    this.nowhere = size + maxUpdates;
    this.clock = clock;
    // One more, for the column that waits to enter.
    this.factors = new Factors(matrix, size, maxUpdates + 1, clock);
    this.solver = new TriangularSolver(size + maxUpdates + 1);
    this.lowerByRows = new SparseLines(size, 0);
    this.upperByRows = new SparseLines(size + maxUpdates, 12 * size);
    this.rowOperations = new SparseLines(maxUpdates + 1, 4 * size);
    this.ended = ints(3 * maxUpdates);
    this.density = doubles(WHOLE + 1);
    this.density[WHOLE] = 1;
    // The first one also has to make its arrays.
    this.factorisationCost = 200 * size + 20_000;
  }

  /** Whether the updates have cost the solves more than new factors would, with `besides` for what goes with those. */
  needsRefactorisation(besides: number): boolean {
    return this.updates === this.maxUpdates || this.updateCost > this.factorisationCost + besides;
  }

  /** Whether that is half way to being so. */
  nearsRefactorisation(): boolean {
    return 2 * this.updates > this.maxUpdates || 2 * this.updateCost > this.factorisationCost;
  }

  /** A column that depends on the others is replaced, in `basic`, by a unit column. */
  factorise(basic: Int32Array): void {
    const { factors, size, clock } = this;
    const began = clock.operations;
    factors.compute(basic);
    this.lowerByRows.transpose(factors.lower, size, 0);
    this.upperByRows.transpose(factors.upper, size, SPARE_ENTRIES);
    clock.operations += 30 * size + 6 * (factors.lower.used + factors.upper.used);
    this.factorisationCost = clock.operations - began;
    this.updates = this.updateCost = this.updateEntries = this.rowOperations.used = 0;
    this.generation++;
  }

  /** v ← B⁻¹·v, from rows to positions. */
  solve(v: IndexedVector, kind: number): void {
    const { solver, factors, size } = this;
    const { x, found } = solver;
    const { stepOfRow, positionAt, reciprocal, lower, upper } = factors;
    const { index, value } = v;
    const steps = size + this.updates;
    let operations = 60 + 3 * v.count + this.sweepCost(kind);
    for (let k = 0; k < v.count; k++) {
      solver.put(stepOfRow[index[k]], value[index[k]]);
      value[index[k]] = 0;
    }
    if (this.sweepCost(kind) > 0) {
      solver.sweepForward(lower.tag, lower.index, lower);
      operations += this.applyRowOperations();
      if (kind === ENTERING) solver.gather(size);
      if (kind === ENTERING) this.saveSpike();
      solver.sweepBackward(upper.tag, upper.index, upper);
      solver.gather(steps);
    } else {
      operations += solver.hopForward(lower, size);
      solver.keep();
      operations += this.applyRowOperations();
      if (kind === ENTERING) this.saveSpike();
      operations += solver.hopBackward(upper, steps);
    }
    let count = 0;
    for (let k = 0; k < solver.count; k++) {
      const step = found[k];
      const position = positionAt[step];
      if (position >= 0) {
        index[count++] = position;
        value[position] = x[step] * reciprocal[step];
      }
      x[step] = 0;
    }
    this.finish(v, count, kind, operations);
  }

  /** v ← B⁻ᵀ·v, from positions to rows. */
  solveTransposed(v: IndexedVector, kind: number): void {
    const { solver, factors, size } = this;
    const { x, found } = solver;
    const { stepOfPosition, rowAt, reciprocal, lower, upper } = factors;
    const { index, value } = v;
    const steps = size + this.updates;
    const sweeps = this.sweepCost(kind) > 0;
    let operations = 60 + 3 * v.count + 1.5 * this.sweepCost(kind);
    for (let k = 0; k < v.count; k++) {
      const step = stepOfPosition[index[k]];
      solver.put(step, value[index[k]] * reciprocal[step]);
      value[index[k]] = 0;
    }
    if (sweeps) {
      solver.sweepForward(upper.index, upper.tag, upper);
      x[this.nowhere] = 0;
      solver.gather(steps);
    } else {
      operations += solver.hopForward(this.upperByRows, steps);
      this.dropDeadSteps();
    }
    if (kind === LEAVING) this.saveRowOperation(1 / reciprocal[stepOfPosition[index[0]]]);
    operations += this.applyRowOperationsTransposed();
    if (sweeps) {
      solver.sweepBackward(lower.index, lower.tag, lower);
      solver.gather(size);
    } else operations += solver.hopBackward(this.lowerByRows, size);
    const { count } = solver;
    for (let k = 0; k < count; k++) {
      const step = found[k];
      index[k] = rowAt[step];
      value[rowAt[step]] = x[step];
      x[step] = 0;
    }
    this.finish(v, count, kind, operations);
  }

  /** Exchanges the columns that were last solved for as leaving and entering. `pivot` is the latter's entry at `position`. */
  update(position: number, pivot: number): void {
    const { factors, upperByRows, rowOperations, ended, updates } = this;
    const { upper, reciprocal, positionAt, stepOfPosition } = factors;
    const old = stepOfPosition[position];
    const step = this.size + updates;
    ended[3 * updates] = old;
    ended[3 * updates + 1] = upper.end[old] - upper.start[old];
    ended[3 * updates + 2] = upperByRows.end[old] - upperByRows.start[old];
    upper.tagLine(old, this.nowhere);
    upper.end[old] = upper.start[old];
    upperByRows.end[old] = upperByRows.start[old];
    positionAt[old] = -1;
    positionAt[step] = position;
    stepOfPosition[position] = step;
    const scale = reciprocal[old] / pivot;
    reciprocal[step] = scale;
    upperByRows.open(step, SPARE_ENTRIES);
    const { index, value } = upper;
    let end = upper.start[step];
    for (let k = end; k < upper.end[step]; k++) {
      if (positionAt[index[k]] < 0) continue;
      index[end] = index[k];
      value[end] = value[k] * scale;
      upperByRows.append(index[end], step, value[end++]);
    }
    upper.used = upper.end[step] = end;
    upper.tagLine(step, step);
    rowOperations.used = rowOperations.end[updates];
    this.updateEntries += this.costOf(updates);
    this.updateCost += this.updateEntries;
    this.clock.operations += 100 + 8 * (end - upper.start[step]);
    this.updates++;
  }

  /** Undoes the latest updates, until so many are left. */
  takeBack(updates: number): void {
    const { factors, upperByRows, rowOperations, ended } = this;
    const { upper, positionAt, stepOfPosition } = factors;
    while (this.updates > updates) {
      const last = --this.updates;
      const step = this.size + last;
      const old = ended[3 * last];
      for (let k = upper.start[step]; k < upper.end[step]; k++) upperByRows.end[upper.index[k]]--;
      upper.end[old] += ended[3 * last + 1];
      upper.tagLine(old, old);
      upperByRows.end[old] += ended[3 * last + 2];
      positionAt[old] = positionAt[step];
      stepOfPosition[positionAt[old]] = old;
      upper.used = upper.start[step];
      rowOperations.used = rowOperations.start[last];
      this.updateCost -= this.updateEntries;
      this.updateEntries -= this.costOf(last);
      this.clock.operations += 40 + 2 * (upper.end[step] - upper.start[step]);
    }
  }

  /** What an update adds to the solves of each later pivot. */
  private costOf(update: number): number {
    const { start, end } = this.factors.upper;
    const { rowOperations, size } = this;
    return (
      30 +
      2 * (end[size + update] - start[size + update]) +
      3 * (rowOperations.end[update] - rowOperations.start[update])
    );
  }

  /** What sweeping costs, if a solve of this kind is better done that way; else 0. */
  private sweepCost(kind: number): number {
    const { lower, upper } = this.factors;
    const entries = lower.used + upper.used;
    const cost = entries + COSTS.gather * 1.5 * this.size;
    return cost < this.density[kind] * (1.5 * COSTS.hop * this.size + 2.5 * entries) ? cost : 0;
  }

  private finish(v: IndexedVector, count: number, kind: number, operations: number): void {
    v.count = count;
    this.density[kind] += RECENT * (count / (this.size || 1) - this.density[kind]);
    this.clock.operations += operations + 4 * count;
  }

  private applyRowOperations(): number {
    const { solver, updates, size } = this;
    const { x } = solver;
    const { start, end, index, value } = this.rowOperations;
    for (let u = 0; u < updates; u++) {
      let sum = 0;
      for (let k = start[u], to = end[u]; k < to; k++) sum += value[k] * x[index[k]];
      if (sum !== 0) solver.put(size + u, sum);
    }
    return 6 * updates + this.rowOperations.used;
  }

  /** Leaves marks on the first `size` steps alone, for the solve with L. */
  private applyRowOperationsTransposed(): number {
    const { solver, size } = this;
    const { x, found } = solver;
    const { start, end, index, value } = this.rowOperations;
    let operations = 2 * (this.updates + solver.count);
    for (let k = 0; k < solver.count && found[k] < size; k++) solver.put(found[k], x[found[k]]);
    for (let u = this.updates - 1; u >= 0; u--) {
      const factor = x[size + u];
      if (factor === 0) continue;
      x[size + u] = 0;
      for (let k = start[u], to = end[u]; k < to; k++) {
        const step = index[k];
        if (step < size) solver.put(step, x[step] + factor * value[k]);
        else x[step] += factor * value[k];
      }
      operations += 10 + 2 * (end[u] - start[u]);
    }
    return operations;
  }

  private dropDeadSteps(): void {
    const { solver } = this;
    const { x, found } = solver;
    const { positionAt } = this.factors;
    let count = 0;
    for (let k = 0; k < solver.count; k++) {
      if (positionAt[found[k]] >= 0) found[count++] = found[k];
      else x[found[k]] = 0;
    }
    solver.count = count;
  }

  /** The entering column after L and R, which will be the last column of U. It takes no room until the update. */
  private saveSpike(): void {
    const { solver, size, updates } = this;
    const { x, found, count } = solver;
    const { upper } = this.factors;
    const step = size + updates;
    upper.open(step, count + updates + 1);
    upper.used = upper.start[step];
    const { index, value } = upper;
    let at = upper.used;
    for (let k = 0; k < count + updates; k++) {
      const place = k < count ? found[k] : size + k - count;
      index[at] = place;
      value[at] = x[place];
      at += Number(Math.abs(x[place]) > NEGLIGIBLE_ENTRY);
    }
    upper.end[step] = at;
    this.clock.operations += 3 * (count + updates);
  }

  /** The leaving step's row of U⁻¹: the rows of U, with these weights, add up to a unit row. */
  private saveRowOperation(scale: number): void {
    const { rowOperations, updates } = this;
    const { x, found, count } = this.solver;
    rowOperations.open(updates, count);
    rowOperations.used = rowOperations.start[updates];
    const { index, value, used } = rowOperations;
    for (let k = 0; k < count; k++) {
      index[used + k] = found[k];
      value[used + k] = scale * x[found[k]];
    }
    rowOperations.end[updates] = used + count;
  }
}
