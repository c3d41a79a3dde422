import { doubles, ints } from "../../linalg/arrays.ts";
import type { Problem } from "../../model/problem.ts";

/**
 * The rows that say x ≥ slope·z + constant, or x ≤ that, of a continuous x and an integer z. Each x keeps the one
 * below it and the one above it that are nearest at the LP's point.
 */
export class VariableBounds {
  readonly integer: Int32Array;
  readonly slope: Float64Array;
  readonly constant: Float64Array;
  private readonly gap: Float64Array;

  constructor({ rowStart, index, value, integer, rowLower, rowUpper }: Problem, rows: number, x: Float64Array) {
    this.integer = ints(2 * x.length);
    this.slope = doubles(2 * x.length);
    this.constant = doubles(2 * x.length);
    this.gap = doubles(2 * x.length).fill(Infinity);
    for (let i = 0; i < rows; i++) {
      const first = rowStart[i];
      if (rowStart[i + 1] - first !== 2 || integer[index[first]] === integer[index[first + 1]]) continue;
      const [own, other] = integer[index[first]] ? [first + 1, first] : [first, first + 1];
      const [j, z, a] = [index[own], index[other], value[own]];
      for (let way = -1; way <= 1 && a !== 0; way += 2) {
        const [slope, constant] = [-value[other] / a, (way * a > 0 ? rowLower[i] : rowUpper[i]) / a];
        const gap = Math.max(0, way * (x[j] - slope * x[z] - constant));
        const at = this.placeOf(j, way);
        if (!(gap < this.gap[at])) continue;
        [this.integer[at], this.slope[at], this.constant[at], this.gap[at]] = [z, slope, constant, gap];
      }
    }
  }

  /** Where the arrays have the bound below variable j, or with −1 the one above. */
  placeOf(j: number, way: number): number {
    return way > 0 ? 2 * j : 2 * j + 1;
  }

  /** How far the point is from that bound. It is infinite if there is none, as for anything but a column. */
  distance(j: number, way: number): number {
    return 2 * j < this.gap.length ? this.gap[this.placeOf(j, way)] : Infinity;
  }
}
