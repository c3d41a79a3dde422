// Sparse L·U of a simplex basis, with product-form updates. Most of a basis is triangular already, so
// singleton columns and rows are peeled off first, and only the rest is eliminated.

import { doubles, ints } from "./arrays.ts";
import { Etas } from "./etas.ts";
import type { Factors, TwoWayMatrix } from "./factors.ts";
import { LEAST_PIVOT, NEGLIGIBLE_ENTRY } from "./factors.ts";

/** A pivot must be this part of the largest that its column offers. */
const THRESHOLD = 0.1;
const MAX_UPDATES = 64;

export class SparseLu implements Factors {
  operations = 0;
  private readonly matrix: TwoWayMatrix;
  private readonly lower: Etas;
  private readonly upper: Etas;
  private readonly updates: Etas;
  private readonly work: Float64Array;
  /** Entries that a column or a row has among those not yet pivoted on; −1 once it has been. */
  private readonly columnCount: Int32Array;
  private readonly rowCount: Int32Array;
  private readonly queue: Int32Array;
  private readonly waiting: Int32Array;
  private readonly pattern: Int32Array;
  /** What the updates have added to the solves since the last factorisation. */
  private wear = 0;

  constructor(matrix: TwoWayMatrix) {
    const [m, n] = [matrix.rowStart.length - 1, matrix.columnStart.length - 1];
    this.matrix = matrix;
    this.lower = new Etas(m, 2 * m);
    this.upper = new Etas(m, 4 * m);
    this.updates = new Etas(MAX_UPDATES, 8 * m);
    this.work = doubles(m);
    this.columnCount = ints(n).fill(-1);
    this.rowCount = ints(m);
    this.queue = ints(m);
    this.waiting = ints(m);
    this.pattern = ints(m);
  }

  isWorn(rebuilding: number): boolean {
    return this.updates.count === MAX_UPDATES || this.wear > rebuilding;
  }

  get entries(): number {
    return this.lower.entries + this.upper.entries + this.updates.entries;
  }

  solve(x: Float64Array): void {
    const { lower, upper, updates } = this;
    this.operations +=
      lower.solve(x, 0, lower.count) + upper.solve(x, upper.count - 1, -1) + updates.solve(x, 0, updates.count);
  }

  solveTransposed(x: Float64Array): void {
    const { lower, upper, updates } = this;
    this.operations +=
      updates.solveTransposed(x, false) + upper.solveTransposed(x, true) + lower.solveTransposed(x, false);
  }

  row(r: number, x: Float64Array): void {
    x.fill(0);
    x[r] = 1;
    this.solveTransposed(x);
  }

  update(r: number, solved: Float64Array, rows: Int32Array, count: number, row: Float64Array): void {
    const { updates } = this;
    this.solve(row);
    updates.reserve(count);
    for (let k = 0; k < count; k++) if (rows[k] !== r) updates.add(rows[k], solved[rows[k]]);
    updates.close(r, solved[r]);
    this.wear += 2 * updates.entries + 4 * updates.count;
  }

  factorise(basic: Int32Array): void {
    const { columnStart, row } = this.matrix;
    const { columnCount, rowCount, waiting } = this;
    const n = columnCount.length;
    for (const etas of [this.lower, this.upper, this.updates]) etas.clear();
    this.wear = 0;
    rowCount.fill(0);
    let count = 0;
    for (let r = 0; r < basic.length; r++) {
      if (basic[r] >= n) rowCount[basic[r] - n] = -1;
      else waiting[count++] = basic[r];
    }
    for (let r = 0; r < basic.length; r++) basic[r] = n + r;
    for (let c = 0; c < count; c++) {
      const j = waiting[c];
      let entries = 0;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
        if (rowCount[row[k]] < 0) continue;
        rowCount[row[k]]++;
        entries++;
      }
      columnCount[j] = entries;
      this.operations += 6 * (columnStart[j + 1] - columnStart[j]) + 20;
    }
    this.operations += 3 * basic.length;
    this.peelColumns(basic, count);
    this.peelRows(basic);
    let left = 0;
    for (let c = 0; c < count; c++) if (columnCount[waiting[c]] >= 0) waiting[left++] = waiting[c];
    if (left > 2) waiting.subarray(0, left).sort((a, b) => columnCount[a] - columnCount[b] || a - b);
    const firstEliminated = this.lower.count;
    for (let c = 0; c < left; c++) this.eliminate(waiting[c], basic, firstEliminated);
  }

  /** Pivots on column j at row r, with no elimination. Returns false if that entry is too small. */
  private takeSingleton(j: number, r: number, basic: Int32Array): boolean {
    const { columnStart, row, value } = this.matrix;
    const { rowCount, lower, upper } = this;
    const [from, to] = [columnStart[j], columnStart[j + 1]];
    let pivot = 0;
    for (let k = from; k < to; k++) if (row[k] === r) pivot = value[k];
    if (Math.abs(pivot) < LEAST_PIVOT) return false;
    lower.reserve(to - from);
    upper.reserve(to - from);
    for (let k = from; k < to; k++) {
      if (rowCount[row[k]] < 0) upper.add(row[k], value[k]);
      else if (row[k] !== r) lower.add(row[k], value[k] / pivot);
    }
    lower.close(r, 1);
    upper.close(r, pivot);
    basic[r] = j;
    rowCount[r] = -1;
    this.columnCount[j] = -1;
    return true;
  }

  private peelColumns(basic: Int32Array, count: number): void {
    const { rowStart, index, columnStart, row } = this.matrix;
    const { columnCount, rowCount, queue, waiting } = this;
    let top = 0;
    for (let c = 0; c < count; c++) if (columnCount[waiting[c]] === 1) queue[top++] = waiting[c];
    while (top > 0) {
      const j = queue[--top];
      if (columnCount[j] !== 1) continue;
      let k = columnStart[j];
      while (rowCount[row[k]] < 0) k++;
      const r = row[k];
      const isShared = rowCount[r] > 1;
      if (!this.takeSingleton(j, r, basic) || !isShared) continue;
      for (let p = rowStart[r]; p < rowStart[r + 1]; p++)
        if (columnCount[index[p]] > 0 && --columnCount[index[p]] === 1) queue[top++] = index[p];
      this.operations += rowStart[r + 1] - rowStart[r];
    }
  }

  private peelRows(basic: Int32Array): void {
    const { rowStart, index, columnStart, row } = this.matrix;
    const { columnCount, rowCount, queue } = this;
    let top = 0;
    for (let r = 0; r < basic.length; r++) if (rowCount[r] === 1) queue[top++] = r;
    while (top > 0) {
      const r = queue[--top];
      if (rowCount[r] !== 1) continue;
      let p = rowStart[r];
      while (columnCount[index[p]] < 0) p++;
      this.operations += p - rowStart[r];
      const j = index[p];
      if (!this.takeSingleton(j, r, basic)) continue;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++)
        if (rowCount[row[k]] > 0 && --rowCount[row[k]] === 1) queue[top++] = row[k];
    }
  }

  /** Reduces column j by the eliminations so far, and pivots on its sparsest row among those with a large entry. */
  private eliminate(j: number, basic: Int32Array, firstEliminated: number): void {
    const { columnStart, row, value } = this.matrix;
    const { rowCount, work, pattern, lower, upper } = this;
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
      work[row[k]] = value[k];
      if (rowCount[row[k]] > 0) rowCount[row[k]]--;
    }
    this.columnCount[j] = -1;
    this.operations += lower.solve(work, firstEliminated, lower.count) + work.length;
    let count = 0;
    let largest = 0;
    for (let i = 0; i < work.length; i++) {
      if (work[i] === 0) continue;
      pattern[count++] = i;
      if (rowCount[i] >= 0) largest = Math.max(largest, Math.abs(work[i]));
    }
    let r = -1;
    for (let k = 0; k < count && largest >= LEAST_PIVOT; k++) {
      const i = pattern[k];
      if (rowCount[i] < 0 || Math.abs(work[i]) < THRESHOLD * largest) continue;
      if (r < 0 || rowCount[i] < rowCount[r] || (rowCount[i] === rowCount[r] && Math.abs(work[i]) > Math.abs(work[r])))
        r = i;
    }
    const pivot = r < 0 ? 0 : work[r];
    lower.reserve(count);
    upper.reserve(count);
    for (let k = 0; k < count; k++) {
      const i = pattern[k];
      const entry = work[i];
      work[i] = 0;
      if (r < 0 || i === r || Math.abs(entry) < NEGLIGIBLE_ENTRY) continue;
      if (rowCount[i] < 0) upper.add(i, entry);
      else lower.add(i, entry / pivot);
    }
    this.operations += 5 * count;
    if (r < 0) return;
    lower.close(r, 1);
    upper.close(r, pivot);
    basic[r] = j;
    rowCount[r] = -1;
  }
}
