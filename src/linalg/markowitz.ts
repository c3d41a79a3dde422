// Gaussian elimination on the kernel of a basis: the part that is not triangular already. Each pivot is chosen to
// make little fill, by Markowitz's count (r − 1)·(c − 1), among the entries that are large for their column.

import { doubles, ints } from "./arrays.ts";
import { Buckets } from "./buckets.ts";
import { SparseLines } from "./lines.ts";
import { NEGLIGIBLE_ENTRY } from "./vector.ts";

/** A column whose best pivot is smaller than this depends on the others. */
export const LEAST_PIVOT = 1e-10;
/** A pivot must be this part of the largest entry of its column. */
const THRESHOLD = 0.1;
/** The search for a pivot ends after this many rows and columns that have one. */
const CANDIDATES = 4;

/** The active submatrix. Columns are numbered by their position in the basis. */
export class Kernel {
  readonly columns: SparseLines;
  /** For each column, its entries in the rows that have been eliminated: its part of U. */
  readonly eliminated: SparseLines;
  /** Only the pattern. */
  readonly rows: SparseLines;
  /** The pivot that `choosePivot` found. */
  pivotRow = 0;
  pivotColumn = 0;
  operations = 0;
  private readonly columnsByCount: Buckets;
  private readonly rowsByCount: Buckets;
  /** Each column's largest entry, or 0 if that is not known. */
  private readonly largest: Float64Array;
  private readonly multiplier: Float64Array;
  /** For each row, the last column in which it was updated. */
  private readonly seenIn: Int32Array;

  constructor(size: number) {
    this.columns = new SparseLines(size, 4 * size);
    this.eliminated = new SparseLines(size, 4 * size);
    this.rows = new SparseLines(size, 4 * size);
    this.columnsByCount = new Buckets(size);
    this.rowsByCount = new Buckets(size);
    this.largest = doubles(size);
    this.multiplier = doubles(size);
    this.seenIn = ints(size);
  }

  /** What its memory grows with. */
  get entries(): number {
    return this.columns.used + this.eliminated.used + this.rows.used;
  }

  clear(): void {
    this.columns.used = this.eliminated.used = this.rows.used = 0;
    this.columnsByCount.head.fill(-1);
    this.rowsByCount.head.fill(-1);
  }

  /** Makes a column or a row, whose entries have been filled in, a candidate for pivots. */
  activateColumn(c: number): void {
    this.largest[c] = 0;
    this.columnsByCount.insert(c, this.columns.end[c] - this.columns.start[c]);
  }

  activateRow(r: number): void {
    this.rowsByCount.insert(r, this.rows.end[r] - this.rows.start[r]);
  }

  /** Returns false if what is left is singular. `size` is the number of active rows. */
  choosePivot(size: number): boolean {
    const { columns, rows, columnsByCount, rowsByCount } = this;
    let best = Infinity;
    let searched = 0;
    for (let count = 1; count <= size; count++) {
      for (let c = columnsByCount.head[count]; c >= 0; c = columnsByCount.next[c]) {
        const least = this.leastPivotIn(c);
        for (let k = columns.start[c]; k < columns.end[c]; k++) {
          const r = columns.index[k];
          const fill = (count - 1) * (rows.end[r] - rows.start[r] - 1);
          if (fill >= best || Math.abs(columns.value[k]) < least) continue;
          best = fill;
          this.pivotRow = r;
          this.pivotColumn = c;
        }
        this.operations += 4 + 2 * count;
        if (best <= (count - 1) * (count - 1) || (best < Infinity && ++searched >= CANDIDATES)) return true;
      }
      for (let r = rowsByCount.head[count]; r >= 0; r = rowsByCount.next[r]) {
        for (let k = rows.start[r]; k < rows.end[r]; k++) {
          const c = rows.index[k];
          const length = columns.end[c] - columns.start[c];
          const fill = (count - 1) * (length - 1);
          if (fill >= best) continue;
          this.operations += length;
          if (Math.abs(columns.value[columns.find(c, r)]) < this.leastPivotIn(c)) continue;
          best = fill;
          this.pivotRow = r;
          this.pivotColumn = c;
        }
        this.operations += 4 + 2 * count;
        if (best <= count * (count - 1) || (best < Infinity && ++searched >= CANDIDATES)) return true;
      }
    }
    return best < Infinity;
  }

  /** Eliminates the chosen pivot, and returns it. The multipliers become line `step` of `lower`. */
  eliminate(step: number, lower: SparseLines): number {
    const { columns, rows, multiplier, seenIn, pivotRow, pivotColumn } = this;
    this.columnsByCount.remove(pivotColumn);
    this.rowsByCount.remove(pivotRow);
    const at = columns.find(pivotColumn, pivotRow);
    const pivot = columns.value[at];
    columns.removeAt(pivotColumn, at);
    lower.open(step, columns.end[pivotColumn] - columns.start[pivotColumn]);
    for (let k = columns.start[pivotColumn]; k < columns.end[pivotColumn]; k++) {
      const r = columns.index[k];
      multiplier[r] = columns.value[k] / pivot;
      seenIn[r] = -1;
      lower.append(step, r, multiplier[r]);
      this.rowsByCount.remove(r);
      rows.removeAt(r, rows.find(r, pivotColumn));
      this.operations += 12 + ((rows.end[r] - rows.start[r]) >> 1);
    }
    for (let k = rows.start[pivotRow]; k < rows.end[pivotRow]; k++)
      if (rows.index[k] !== pivotColumn) this.updateColumn(rows.index[k], step, lower);
    for (let k = lower.start[step]; k < lower.end[step]; k++) {
      multiplier[lower.index[k]] = 0;
      this.activateRow(lower.index[k]);
    }
    return pivot;
  }

  private leastPivotIn(c: number): number {
    if (this.largest[c] === 0) {
      const { start, end, value } = this.columns;
      let largest = 0;
      for (let k = start[c]; k < end[c]; k++) if (Math.abs(value[k]) > largest) largest = Math.abs(value[k]);
      this.largest[c] = largest;
    }
    return Math.max(LEAST_PIVOT, THRESHOLD * this.largest[c]);
  }

  /** Takes the multiples of the pivot row off column c. */
  private updateColumn(c: number, step: number, lower: SparseLines): void {
    const { columns, rows, multiplier, seenIn } = this;
    const { index, value, start, end } = columns;
    const at = columns.find(c, this.pivotRow);
    const entry = value[at];
    columns.removeAt(c, at);
    this.eliminated.append(c, step, entry);
    const from = lower.start[step];
    const to = lower.end[step];
    let unseen = to - from;
    for (let k = end[c] - 1; unseen > 0 && k >= start[c]; k--) {
      const r = index[k];
      if (multiplier[r] === 0) continue;
      seenIn[r] = c;
      unseen--;
      value[k] -= entry * multiplier[r];
      if (Math.abs(value[k]) >= NEGLIGIBLE_ENTRY) continue;
      columns.removeAt(c, k);
      rows.removeAt(r, rows.find(r, c));
    }
    for (let k = from; unseen > 0 && k < to; k++) {
      const r = lower.index[k];
      if (seenIn[r] === c) continue;
      unseen--;
      columns.append(c, r, -entry * multiplier[r]);
      rows.append(r, c, 0);
    }
    this.columnsByCount.remove(c);
    this.activateColumn(c);
    this.operations += 20 + 2 * (end[c] - start[c] + to - from);
  }
}
