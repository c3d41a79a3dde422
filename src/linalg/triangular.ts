// Solves with unit triangular matrices, in time that follows the non-zeros of the answer. A bit marks each place
// that may not be zero, and the solve hops from bit to bit. Once marking has cost more than a look at every
// place that is left would, it looks at them all instead.

import { doubles, ints } from "./arrays.ts";
import type { SparseLines } from "./lines.ts";
import { NEGLIGIBLE_ENTRY } from "./vector.ts";

/** What hopping to a place costs, in looks at one. */
const HOP = 4;

export class TriangularSolver {
  /** The right-hand side, and then the answer. The user sets it back to zero. */
  readonly x: Float64Array;
  /** After a solve, the first `count` of these are the places where x is not zero. */
  readonly found: Int32Array;
  count = 0;
  private readonly marks: Int32Array;

  constructor(size: number) {
    this.x = doubles(size);
    this.found = ints(size);
    this.marks = ints((size + 31) >> 5);
  }

  /** Sets an entry of the next right-hand side. */
  put(place: number, value: number): void {
    this.x[place] = value;
    this.marks[place >> 5] |= 1 << place;
  }

  /** Makes the last answer the next right-hand side. */
  keep(): void {
    const { found, marks, count } = this;
    for (let k = 0; k < count; k++) marks[found[k] >> 5] |= 1 << found[k];
  }

  /** x ← T⁻¹·x, where T has the given columns below its diagonal. Returns the operations done. */
  forward({ start, end, index, value }: SparseLines, size: number): number {
    const { x, found, marks } = this;
    const words = (size + 31) >> 5;
    let count = 0;
    let work = 0;
    let w = 0;
    for (; w < words && work < size - (w << 5); w++) {
      for (let word = marks[w]; word !== 0; word = marks[w]) {
        const bit = word & -word;
        marks[w] = word ^ bit;
        const place = (w << 5) + 31 - Math.clz32(bit);
        const solved = x[place];
        if (Math.abs(solved) < NEGLIGIBLE_ENTRY) {
          x[place] = 0;
          continue;
        }
        found[count++] = place;
        const to = end[place];
        for (let k = start[place]; k < to; k++) {
          const i = index[k];
          x[i] -= value[k] * solved;
          marks[i >> 5] |= 1 << i;
        }
        work += HOP + to - start[place];
      }
    }
    for (let place = w << 5; place < size; place++) {
      const solved = x[place];
      if (Math.abs(solved) < NEGLIGIBLE_ENTRY) {
        x[place] = 0;
        continue;
      }
      found[count++] = place;
      const to = end[place];
      for (let k = start[place]; k < to; k++) x[index[k]] -= value[k] * solved;
      work += HOP + to - start[place];
    }
    work += words + 16 * (words - w);
    for (; w < words; w++) marks[w] = 0;
    this.count = count;
    return work;
  }

  /** The same where T has the given columns above its diagonal. */
  backward({ start, end, index, value }: SparseLines, size: number): number {
    const { x, found, marks } = this;
    const words = (size + 31) >> 5;
    let count = 0;
    let work = 0;
    let w = words - 1;
    for (; w >= 0 && work < (w << 5) + 32; w--) {
      for (let word = marks[w]; word !== 0; word = marks[w]) {
        const bit = 31 - Math.clz32(word);
        marks[w] = word ^ (1 << bit);
        const place = (w << 5) + bit;
        const solved = x[place];
        if (Math.abs(solved) < NEGLIGIBLE_ENTRY) {
          x[place] = 0;
          continue;
        }
        found[count++] = place;
        const to = end[place];
        for (let k = start[place]; k < to; k++) {
          const i = index[k];
          x[i] -= value[k] * solved;
          marks[i >> 5] |= 1 << i;
        }
        work += HOP + to - start[place];
      }
    }
    for (let place = (w << 5) + 31; place >= 0; place--) {
      const solved = x[place];
      if (Math.abs(solved) < NEGLIGIBLE_ENTRY) {
        x[place] = 0;
        continue;
      }
      found[count++] = place;
      const to = end[place];
      for (let k = start[place]; k < to; k++) x[index[k]] -= value[k] * solved;
      work += HOP + to - start[place];
    }
    work += words + 16 * (w + 1);
    for (; w >= 0; w--) marks[w] = 0;
    this.count = count;
    return work;
  }
}
