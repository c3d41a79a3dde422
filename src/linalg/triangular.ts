// Solves with a unit triangular matrix and its transpose, in one of two ways. For a sparse answer, a bit marks each
// place that may not be zero, and the solve hops from bit to bit, in time that follows the answer's non-zeros. For a
// dense one it sweeps over all the matrix's entries in one loop, which has no branch to mispredict.

import { doubles, ints } from "./arrays.ts";
import type { SparseLines } from "./lines.ts";
import { NEGLIGIBLE_ENTRY } from "./vector.ts";

/** What hopping to a place costs, and gathering one after a sweep, in entries swept. */
export const COSTS = { hop: 12, gather: 2 };

export class TriangularSolver {
  /** The right-hand side, and then the answer. The user sets it back to zero. */
  readonly x: Float64Array;
  /** After hopping or gathering, the first `count` of these are the places where x is not zero. */
  readonly found: Int32Array;
  count = 0;
  private readonly marks: Int32Array;

  constructor(size: number) {
    this.x = doubles(size);
    this.found = ints(size + 1);
    this.marks = ints((size + 31) >> 5);
  }

  /** Sets an entry of the right-hand side for hopping. */
  put(place: number, value: number): void {
    this.x[place] = value;
    this.marks[place >> 5] |= 1 << place;
  }

  /** Makes the last answer the next right-hand side. */
  keep(): void {
    const { found, marks, count } = this;
    for (let k = 0; k < count; k++) marks[found[k] >> 5] |= 1 << found[k];
  }

  /** x ← T⁻¹·x, where T has the given lines below its diagonal. Returns the operations done. */
  hopForward(lines: SparseLines, size: number): number {
    const { marks } = this;
    const words = (size + 31) >> 5;
    let operations = words;
    this.count = 0;
    for (let w = 0; w < words; w++) {
      for (let word = marks[w]; word !== 0; word = marks[w]) {
        const bit = word & -word;
        marks[w] = word ^ bit;
        operations += this.eliminate(lines, (w << 5) + 31 - Math.clz32(bit));
      }
    }
    return operations;
  }

  /** The same where T has them above its diagonal. */
  hopBackward(lines: SparseLines, size: number): number {
    const { marks } = this;
    const words = (size + 31) >> 5;
    let operations = words;
    this.count = 0;
    for (let w = words - 1; w >= 0; w--) {
      for (let word = marks[w]; word !== 0; word = marks[w]) {
        const bit = 31 - Math.clz32(word);
        marks[w] = word ^ (1 << bit);
        operations += this.eliminate(lines, (w << 5) + bit);
      }
    }
    return operations;
  }

  /**
   * For each entry in turn, x[to] −= value·x[from]. The columns stand in order with no gaps, and each entry is tagged with
   * its column. From tags to indices this solves with T, and the other way round with Tᵀ.
   */
  sweepForward(from: Int32Array, to: Int32Array, { value, used }: SparseLines): void {
    const { x } = this;
    for (let k = 0; k < used; k++) x[to[k]] -= value[k] * x[from[k]];
  }

  sweepBackward(from: Int32Array, to: Int32Array, { value, used }: SparseLines): void {
    const { x } = this;
    for (let k = used - 1; k >= 0; k--) x[to[k]] -= value[k] * x[from[k]];
  }

  /** Lists the non-zeros after a sweep, and clears what is negligible. */
  gather(size: number): void {
    const { x, found, marks } = this;
    let count = 0;
    for (let place = 0; place < size; place++) {
      const isKept = Number(Math.abs(x[place]) >= NEGLIGIBLE_ENTRY);
      x[place] *= isKept;
      found[count] = place;
      count += isKept;
    }
    for (let w = 0; w < marks.length; w++) marks[w] = 0;
    this.count = count;
  }

  private eliminate({ start, end, index, value }: SparseLines, place: number): number {
    const { x, marks } = this;
    const solved = x[place];
    if (Math.abs(solved) < NEGLIGIBLE_ENTRY) {
      x[place] = 0;
      return COSTS.hop;
    }
    this.found[this.count++] = place;
    const to = end[place];
    for (let k = start[place]; k < to; k++) {
      const i = index[k];
      x[i] -= value[k] * solved;
      marks[i >> 5] |= 1 << i;
    }
    return COSTS.hop + 2 * (to - start[place]);
  }
}
