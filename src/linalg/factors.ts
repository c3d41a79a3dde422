// The factors of a simplex basis: B = L·U·D after permuting, with unit triangular L and U and a diagonal D.
// Most of a basis is triangular already, so its singleton columns and rows are taken first, with no arithmetic.

import { doubles, ints } from "./arrays.ts";
import type { WorkClock } from "./clock.ts";
import { SparseLines } from "./lines.ts";
import { Kernel, LEAST_PIVOT } from "./markowitz.ts";

/** A matrix by columns. A basis is made of its columns j < n, and of the unit columns n + i. */
export interface ByColumns {
  columnStart: Int32Array;
  row: Int32Array;
  value: Float64Array;
}

/** Rows and columns of the factors are numbered by the step of their pivot. */
export class Factors {
  /** By columns, without their diagonals. Each entry is tagged with its column. */
  readonly lower: SparseLines;
  readonly upper: SparseLines;
  /** Of the diagonal's entries. */
  readonly reciprocal: Float64Array;
  readonly rowAt: Int32Array;
  readonly stepOfRow: Int32Array;
  /** A position is a column's place in the basis. */
  readonly positionAt: Int32Array;
  readonly stepOfPosition: Int32Array;
  /** Elimination is given up past this many entries, or at the clock's deadline. */
  maxEntries = Infinity;
  hasGivenUp = false;
  private readonly matrix: ByColumns;
  private readonly clock: WorkClock;
  private readonly size: number;
  private steps = 0;
  /** What only a basis with columns of the matrix needs. */
  private pattern: Pattern | undefined;
  private kernel: Kernel | undefined;

  /** Begins with the identity. U and D have `spare` further columns, for updates. */
  constructor(matrix: ByColumns, size: number, spare: number, clock: WorkClock) {
    this.matrix = matrix;
    this.clock = clock;
    this.size = size;
    this.lower = new SparseLines(size, 0, true);
    this.upper = new SparseLines(size + spare, 8 * size, true);
    this.reciprocal = doubles(size + spare);
    this.rowAt = ints(size);
    this.stepOfRow = ints(size);
    this.positionAt = ints(size + spare);
    this.stepOfPosition = ints(size);
    for (let i = 0; i < size; i++) this.record(i, i, 1);
  }

  /** Factorises the basis. A column that depends on the others is replaced, in `basic`, by a unit column. */
  compute(basic: Int32Array): void {
    const { size, stepOfRow, stepOfPosition } = this;
    const n = this.matrix.columnStart.length - 1;
    this.steps = this.lower.used = this.upper.used = 0;
    this.hasGivenUp = false;
    stepOfRow.fill(-1);
    stepOfPosition.fill(-1);
    for (let c = 0; c < size; c++) if (basic[c] >= n) this.takeUnitColumn(basic[c] - n, c);
    this.clock.operations += 10 * size + 100;
    if (this.steps === size) return;
    this.pattern ??= new Pattern(size);
    this.clock.operations += this.pattern.load(this.matrix, basic, stepOfRow);
    this.takeColumnSingletons(basic, this.pattern);
    this.takeRowSingletons(basic, this.pattern);
    if (this.steps < size) this.eliminate(basic, this.pattern);
    for (let c = 0, r = 0; this.steps < size; c++) {
      if (stepOfPosition[c] >= 0) continue;
      while (stepOfRow[r] >= 0) r++;
      basic[c] = n + r;
      this.takeUnitColumn(r, c);
    }
    const { index, used } = this.lower;
    for (let k = 0; k < used; k++) index[k] = stepOfRow[index[k]];
  }

  private record(r: number, c: number, pivot: number): void {
    const step = this.steps++;
    this.reciprocal[step] = 1 / pivot;
    this.lower.tagLine(step, step);
    this.upper.tagLine(step, step);
    this.rowAt[step] = r;
    this.stepOfRow[r] = step;
    this.positionAt[step] = c;
    this.stepOfPosition[c] = step;
  }

  private takeUnitColumn(r: number, c: number): void {
    this.lower.open(this.steps, 0);
    this.upper.open(this.steps, 0);
    this.record(r, c, 1);
  }

  /** Pivots on column j at row r, which changes no other column. Returns false if that entry is too small. */
  private takeSingleton(j: number, r: number, c: number, below: number): boolean {
    const { columnStart, row, value } = this.matrix;
    const { lower, upper, stepOfRow, steps } = this;
    const from = columnStart[j];
    const to = columnStart[j + 1];
    let at = from;
    while (row[at] !== r) at++;
    const pivot = value[at];
    if (Math.abs(pivot) < LEAST_PIVOT) return false;
    lower.open(steps, below);
    upper.open(steps, to - from - below - 1);
    for (let k = from; k < to; k++) {
      if (stepOfRow[row[k]] >= 0) upper.append(steps, stepOfRow[row[k]], value[k] / pivot);
      else if (k !== at) lower.append(steps, row[k], value[k] / pivot);
    }
    this.record(r, c, pivot);
    return true;
  }

  private takeColumnSingletons(basic: Int32Array, { rowStart, position, columnCount, queue }: Pattern): void {
    const { columnStart, row } = this.matrix;
    const { stepOfRow, stepOfPosition } = this;
    let top = 0;
    for (let c = 0; c < this.size; c++) if (stepOfPosition[c] < 0 && columnCount[c] === 1) queue[top++] = c;
    while (top > 0) {
      const c = queue[--top];
      if (columnCount[c] !== 1) continue;
      let k = columnStart[basic[c]];
      while (stepOfRow[row[k]] >= 0) k++;
      const r = row[k];
      if (!this.takeSingleton(basic[c], r, c, 0)) continue;
      for (let p = rowStart[r]; p < rowStart[r + 1]; p++)
        if (--columnCount[position[p]] === 1) queue[top++] = position[p];
    }
  }

  private takeRowSingletons(basic: Int32Array, { rowStart, position, columnCount, rowCount, queue }: Pattern): void {
    const { columnStart, row } = this.matrix;
    const { stepOfRow, stepOfPosition } = this;
    let top = 0;
    for (let r = 0; r < this.size; r++) if (stepOfRow[r] < 0 && rowCount[r] === 1) queue[top++] = r;
    while (top > 0) {
      const r = queue[--top];
      if (rowCount[r] !== 1) continue;
      let p = rowStart[r];
      while (stepOfPosition[position[p]] >= 0) p++;
      const c = position[p];
      const j = basic[c];
      if (!this.takeSingleton(j, r, c, columnCount[c] - 1)) continue;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++)
        if (stepOfRow[row[k]] < 0 && --rowCount[row[k]] === 1) queue[top++] = row[k];
    }
  }

  private loadKernel(basic: Int32Array, { columnCount, rowCount }: Pattern, kernel: Kernel): void {
    const { columnStart, row, value } = this.matrix;
    const { size, stepOfRow, stepOfPosition } = this;
    const { columns, rows, eliminated } = kernel;
    kernel.clear();
    for (let r = 0; r < size; r++) if (stepOfRow[r] < 0) rows.open(r, 2 * rowCount[r]);
    for (let c = 0; c < size; c++) {
      if (stepOfPosition[c] >= 0) continue;
      const j = basic[c];
      columns.open(c, 2 * columnCount[c]);
      eliminated.open(c, columnStart[j + 1] - columnStart[j] + 2);
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
        if (stepOfRow[row[k]] >= 0) eliminated.append(c, stepOfRow[row[k]], value[k]);
        else {
          columns.append(c, row[k], value[k]);
          rows.append(row[k], c, 0);
        }
      }
      kernel.activateColumn(c);
    }
    for (let r = 0; r < size; r++) if (stepOfRow[r] < 0) kernel.activateRow(r);
  }

  private eliminate(basic: Int32Array, pattern: Pattern): void {
    const { clock, lower, upper, size } = this;
    this.kernel ??= new Kernel(size);
    const { kernel } = this;
    const { eliminated } = kernel;
    this.loadKernel(basic, pattern, kernel);
    while (this.steps < size && !this.hasGivenUp && kernel.choosePivot(size - this.steps)) {
      const { steps } = this;
      const c = kernel.pivotColumn;
      const pivot = kernel.eliminate(steps, lower);
      upper.open(steps, eliminated.end[c] - eliminated.start[c]);
      for (let k = eliminated.start[c]; k < eliminated.end[c]; k++)
        upper.append(steps, eliminated.index[k], eliminated.value[k] / pivot);
      this.record(kernel.pivotRow, c, pivot);
      clock.operations += kernel.operations + 40;
      kernel.operations = 0;
      this.hasGivenUp = clock.operations > clock.deadline || kernel.entries > this.maxEntries;
    }
  }
}

/** Where the basis has entries in the rows that no unit column covers, and how many each row and column has left. */
class Pattern {
  readonly rowStart: Int32Array;
  position = ints(0);
  readonly columnCount: Int32Array;
  readonly rowCount: Int32Array;
  readonly queue: Int32Array;

  constructor(size: number) {
    this.rowStart = ints(size + 2);
    this.columnCount = ints(size);
    this.rowCount = ints(size);
    this.queue = ints(size);
  }

  /** Returns the operations that this, and taking the columns into the factors, will have cost. */
  load({ columnStart, row }: ByColumns, basic: Int32Array, stepOfRow: Int32Array): number {
    const { rowStart, columnCount, rowCount } = this;
    const [size, n] = [basic.length, columnStart.length - 1];
    let terms = 0;
    rowCount.fill(0);
    for (let c = 0; c < size; c++) {
      const j = basic[c];
      if (j >= n) continue;
      let count = 0;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
        if (stepOfRow[row[k]] >= 0) continue;
        rowCount[row[k]]++;
        count++;
      }
      columnCount[c] = count;
      terms += 4 + columnStart[j + 1] - columnStart[j];
    }
    // Each row's start stands one place on, and is its end once the row is filled.
    rowStart[1] = 0;
    for (let r = 0; r < size; r++) rowStart[r + 2] = rowStart[r + 1] + rowCount[r];
    if (rowStart[size + 1] > this.position.length) this.position = ints(2 * rowStart[size + 1]);
    const { position } = this;
    for (let c = 0; c < size; c++) {
      const j = basic[c];
      if (j >= n) continue;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++)
        if (stepOfRow[row[k]] < 0) position[rowStart[row[k] + 1]++] = c;
    }
    return 10 * terms;
  }
}
