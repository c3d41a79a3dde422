import { isExactProduct, isExactSum } from "../linalg/precise.ts";
import type { Box, SparseVector } from "../model/problem.ts";

/** One end of the range of a·x over a box. Its infinite terms are counted, and the others added up. */
export class ActivityBound {
  finite = 0;
  infinities = 0;
  /** The sum of the finite terms' sizes, which the rounding error is in proportion to. */
  magnitude = 0;
  /** The largest coefficient, and the most that one term can change within the box. */
  largest = 0;
  widest = 0;

  /** The least of sign·a·x, for the entries from `from` up to `to`. With −1, that is the most of a·x, negated. */
  measure({ index, value }: SparseVector, from: number, to: number, sign: number, { lower, upper }: Box): this {
    let [finite, infinities, magnitude, largest, widest] = [0, 0, 0, 0, 0];
    for (let k = from; k < to; k++) {
      const a = sign * value[k];
      if (a === 0) continue;
      const j = index[k];
      const term = a * (a > 0 ? lower[j] : upper[j]);
      const size = Math.abs(a);
      if (size > largest) largest = size;
      if (size * (upper[j] - lower[j]) > widest) widest = size * (upper[j] - lower[j]);
      if (term === -Infinity) infinities++;
      else {
        finite += term;
        magnitude += Math.abs(term);
      }
    }
    this.finite = finite;
    this.infinities = infinities;
    this.magnitude = magnitude;
    this.largest = largest;
    this.widest = widest;
    return this;
  }

  get least(): number {
    return this.infinities > 0 ? -Infinity : this.finite;
  }

  /** The least of the other terms, given one term's own least. */
  without(term: number): number {
    if (term === -Infinity) return this.infinities === 1 ? this.finite : -Infinity;
    return this.least - term;
  }
}

const shared = new ActivityBound();

/** The least of sign·a·x over the box. */
export const leastActivity = (row: SparseVector, sign: number, box: Box): number =>
  shared.measure(row, 0, row.index.length, sign, box).least;

/** Whether `measure` finds the least of sign·a·x, less `side`, without any rounding. */
export function isExactActivity(
  { index, value }: SparseVector,
  from: number,
  to: number,
  sign: number,
  side: number,
  { lower, upper }: Box,
): boolean {
  let sum = 0;
  for (let k = from; k <= to; k++) {
    const a = k < to ? sign * value[k] : -1;
    const bound = k === to ? side : a > 0 ? lower[index[k]] : upper[index[k]];
    if (a === 0 || bound === 0 || Math.abs(bound) === Infinity) continue;
    if (!isExactProduct(a, bound) || !isExactSum(sum, a * bound)) return false;
    sum += a * bound;
  }
  return true;
}
