// Solves with a simplex basis, and follows its changes by Forrest and Tomlin's update. The column that enters takes
// a new step at the end of U. So does the row of the one that leaves, and a row operation R clears that row again:
// B = L·R⁻¹·U·D. The step that was left is dead; entries that point to it are left where they are, and ignored.

import { ints } from "./arrays.ts";
import type { WorkClock } from "./clock.ts";
import type { ByColumns } from "./factors.ts";
import { Factors } from "./factors.ts";
import { SparseLines } from "./lines.ts";
import { TriangularSolver } from "./triangular.ts";
import type { IndexedVector } from "./vector.ts";

/** The most updates between factorisations: this many, and one more for so many rows, up to the last figure. */
const UPDATES = { least: 60, rowsForOne: 20, most: 500 };
/** Room in each row of U for the entries of updates. */
const SPARE_ENTRIES = 3;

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
  /** For each update: the step that it ended, and where that step's column and row had ended. */
  private readonly ended: Int32Array;
  /** What the last factorisation cost, and what the updates have added to the solves since. */
  private factorisationCost: number;
  private updateCost = 0;
  private updateEntries = 0;

  /** Begins with the basis of unit columns. */
  constructor(matrix: ByColumns, size: number, clock: WorkClock) {
    const maxUpdates = Math.min(UPDATES.most, UPDATES.least + Math.floor(size / UPDATES.rowsForOne));
    this.size = size;
    this.maxUpdates = maxUpdates;
    this.clock = clock;
    // One more, for the column that waits to enter.
    this.factors = new Factors(matrix, size, maxUpdates + 1, clock);
    this.solver = new TriangularSolver(size + maxUpdates);
    this.lowerByRows = new SparseLines(size, 0);
    this.upperByRows = new SparseLines(size + maxUpdates, 12 * size);
    this.rowOperations = new SparseLines(maxUpdates + 1, 4 * size);
    this.ended = ints(3 * maxUpdates);
    this.factorisationCost = 40 * size + 1000;
  }

  /** Whether the updates have cost the solves more than new factors would, with `besides` for what goes with those. */
  needsRefactorisation(besides: number): boolean {
    return this.updates === this.maxUpdates || this.updateCost > this.factorisationCost + besides;
  }

  isHalfWorn(): boolean {
    return 2 * this.updates > this.maxUpdates || 2 * this.updateCost > this.factorisationCost;
  }

  /** A column that depends on the others is replaced, in `basic`, by a unit column. */
  factorise(basic: Int32Array): void {
    const { factors, size, clock } = this;
    const began = clock.operations;
    factors.compute(basic);
    this.lowerByRows.transpose(factors.lower, size, 0);
    this.upperByRows.transpose(factors.upper, size, SPARE_ENTRIES);
    clock.operations += 10 * size + 4 * (factors.lower.used + factors.upper.used);
    this.factorisationCost = clock.operations - began;
    this.updates = this.updateCost = this.updateEntries = this.rowOperations.used = 0;
    this.generation++;
  }

  /** v ← B⁻¹·v, from rows to positions. If v is the column that `enters` at the next update, that is prepared for. */
  solve(v: IndexedVector, enters = false): void {
    const { solver, factors, size } = this;
    const { x, found } = solver;
    const { stepOfRow, positionAt, diagonal } = factors;
    const { index, value } = v;
    let operations = 30 + 3 * v.count;
    for (let k = 0; k < v.count; k++) {
      solver.put(stepOfRow[index[k]], value[index[k]]);
      value[index[k]] = 0;
    }
    operations += solver.forward(factors.lower, size);
    solver.keep();
    operations += this.applyRowOperations();
    if (enters) this.saveSpike();
    operations += solver.backward(factors.upper, size + this.updates);
    let count = 0;
    for (let k = 0; k < solver.count; k++) {
      const step = found[k];
      const position = positionAt[step];
      if (position >= 0) {
        index[count++] = position;
        value[position] = x[step] / diagonal[step];
      }
      x[step] = 0;
    }
    v.count = count;
    this.clock.operations += operations + 4 * count;
  }

  /** v ← B⁻ᵀ·v, from positions to rows. If v is the unit vector of a position that `leaves` next, that is prepared for. */
  solveTransposed(v: IndexedVector, leaves = false): void {
    const { solver, factors, size } = this;
    const { x, found } = solver;
    const { stepOfPosition, rowAt, diagonal } = factors;
    const { index, value } = v;
    let operations = 30 + 3 * v.count;
    for (let k = 0; k < v.count; k++) {
      const step = stepOfPosition[index[k]];
      solver.put(step, value[index[k]] / diagonal[step]);
      value[index[k]] = 0;
    }
    operations += solver.forward(this.upperByRows, size + this.updates);
    this.dropDeadSteps();
    if (leaves) this.saveRowOperation(diagonal[stepOfPosition[index[0]]]);
    operations += this.applyRowOperationsTransposed();
    operations += solver.backward(this.lowerByRows, size);
    const { count } = solver;
    for (let k = 0; k < count; k++) {
      const step = found[k];
      index[k] = rowAt[step];
      value[rowAt[step]] = x[step];
      x[step] = 0;
    }
    v.count = count;
    this.clock.operations += operations + 4 * count;
  }

  /** Exchanges the columns that the last two marked solves prepared. `pivot` is the entering solve's entry at `position`. */
  update(position: number, pivot: number): void {
    const { factors, upperByRows, rowOperations, ended, updates } = this;
    const { upper, diagonal, positionAt, stepOfPosition } = factors;
    const old = stepOfPosition[position];
    const step = this.size + updates;
    ended[3 * updates] = old;
    ended[3 * updates + 1] = upper.end[old] - upper.start[old];
    ended[3 * updates + 2] = upperByRows.end[old] - upperByRows.start[old];
    upper.end[old] = upper.start[old];
    upperByRows.end[old] = upperByRows.start[old];
    positionAt[old] = -1;
    positionAt[step] = position;
    stepOfPosition[position] = step;
    diagonal[step] = pivot * diagonal[old];
    upperByRows.open(step, SPARE_ENTRIES);
    const at = upper.find(step, old);
    if (at >= 0) upper.removeAt(step, at);
    const { index, value } = upper;
    const scale = 1 / diagonal[step];
    for (let k = upper.start[step]; k < upper.end[step]; k++) {
      value[k] *= scale;
      upperByRows.append(index[k], step, value[k]);
    }
    upper.used = upper.end[step];
    rowOperations.used = rowOperations.end[updates];
    const entries = upper.end[step] - upper.start[step];
    this.updateEntries += 4 + entries + 2 * (rowOperations.end[updates] - rowOperations.start[updates]);
    this.updateCost += this.updateEntries;
    this.clock.operations += 40 + 6 * entries;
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
      const entries = upper.end[step] - upper.start[step];
      for (let k = upper.start[step]; k < upper.end[step]; k++) upperByRows.end[upper.index[k]]--;
      upper.end[old] += ended[3 * last + 1];
      upperByRows.end[old] += ended[3 * last + 2];
      positionAt[old] = positionAt[step];
      stepOfPosition[positionAt[old]] = old;
      upper.used = upper.start[step];
      rowOperations.used = rowOperations.start[last];
      this.updateCost -= this.updateEntries;
      this.updateEntries -= 4 + entries + 2 * (rowOperations.end[last] - rowOperations.start[last]);
      this.clock.operations += 20 + 2 * entries;
    }
  }

  private applyRowOperations(): number {
    const { solver, ended, updates, size } = this;
    const { x } = solver;
    const { start, end, index, value } = this.rowOperations;
    for (let u = 0; u < updates; u++) {
      let sum = 0;
      for (let k = start[u], to = end[u]; k < to; k++) sum += value[k] * x[index[k]];
      x[ended[3 * u]] = 0;
      if (sum !== 0) solver.put(size + u, sum);
    }
    return 2 * updates + this.rowOperations.used;
  }

  /** Leaves marks on the first `size` steps alone, for the solve with L. */
  private applyRowOperationsTransposed(): number {
    const { solver, size } = this;
    const { x, found } = solver;
    const { start, end, index, value } = this.rowOperations;
    let operations = this.updates + solver.count;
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
      operations += 2 * (end[u] - start[u]);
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
    const { x, found } = solver;
    const { upper } = this.factors;
    const step = size + updates;
    upper.open(step, solver.count + updates);
    upper.used = upper.start[step];
    const { index, value } = upper;
    let at = upper.used;
    for (let k = 0; k < solver.count + updates; k++) {
      const place = k < solver.count ? found[k] : size + k - solver.count;
      if (x[place] === 0) continue;
      index[at] = place;
      value[at++] = x[place];
    }
    upper.end[step] = at;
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
