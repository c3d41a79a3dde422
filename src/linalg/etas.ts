import { doubles, ints } from "./arrays.ts";

/**
 * A list of elementary matrices, each the identity with one column replaced. The factors of a basis
 * and its updates are all such lists. Column e has `pivot[e]` in row `row[e]`, and other entries.
 */
export class Etas {
  count = 0;
  /** Entries off the pivots. */
  entries = 0;
  private row: Int32Array;
  private start: Int32Array;
  private pivot: Float64Array;
  private index: Int32Array;
  private value: Float64Array;

  constructor(columns: number, entries: number) {
    this.pivot = doubles(columns);
    this.value = doubles(entries);
    this.row = ints(columns);
    this.start = ints(columns + 1);
    this.index = ints(entries);
  }

  clear(): void {
    this.count = 0;
    this.entries = 0;
  }

  /** Makes room for a column of up to this many entries. */
  reserve(more: number): void {
    if (this.entries + more <= this.index.length) return;
    const [index, value] = [new Int32Array(2 * (this.entries + more)), new Float64Array(2 * (this.entries + more))];
    index.set(this.index);
    value.set(this.value);
    this.index = index;
    this.value = value;
  }

  add(row: number, value: number): void {
    this.index[this.entries] = row;
    this.value[this.entries++] = value;
  }

  /** Ends the column whose entries have been added. The identity itself is left out. */
  close(row: number, pivot: number): void {
    if (pivot === 1 && this.start[this.count] === this.entries) return;
    this.row[this.count] = row;
    this.pivot[this.count++] = pivot;
    this.start[this.count] = this.entries;
  }

  /** Applies the inverses to x, from column `from` up to `to`, or down to it. Returns the operations done. */
  solve(x: Float64Array, from: number, to: number): number {
    const { row, start, pivot, index, value } = this;
    const step = from < to ? 1 : -1;
    let operations = Math.abs(to - from);
    for (let e = from; e !== to; e += step) {
      const r = row[e];
      if (x[r] === 0) continue;
      const solved = x[r] / pivot[e];
      x[r] = solved;
      const end = start[e + 1];
      for (let k = start[e]; k < end; k++) x[index[k]] -= value[k] * solved;
      operations += 3 + end - start[e];
    }
    return operations;
  }

  /** The same for the transposed inverses, over all columns. */
  solveTransposed(x: Float64Array, isForwards: boolean): number {
    const { row, start, pivot, index, value, count } = this;
    for (let at = 0; at < count; at++) {
      const e = isForwards ? at : count - 1 - at;
      let sum = x[row[e]];
      for (let k = start[e], end = start[e + 1]; k < end; k++) sum -= value[k] * x[index[k]];
      x[row[e]] = sum === 0 ? 0 : sum / pivot[e];
    }
    return 2 * count + this.entries;
  }
}
