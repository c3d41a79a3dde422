// The long-step ratio test of the dual simplex. As the dual step grows, one reduced cost after another
// reaches zero. Each such variable flips to its other bound for as long as that leaves the leaving row violated.
import { doubles, ints } from "../linalg/arrays.ts";

/** Ratios this close are ties, which the larger pivot wins. */
const TIE = 1e-11;
/** Up to this many groups of ties are found by scanning; past that, the rest are sorted. */
const SCANS = 8;

/** The variables that could enter. After `choose`, the first `flips` of them are to flip. */
export class Breakpoints {
  count = 0;
  flips = 0;
  operations = 0;
  readonly variable: Int32Array;
  /** By variable: the dual step at which it is reached, the size of its pivot, and what flipping it mends. */
  private readonly ratio: Float64Array;
  private readonly size: Float64Array;
  private readonly relief: Float64Array;

  constructor(variables: number) {
    this.ratio = doubles(variables);
    this.size = doubles(variables);
    this.relief = doubles(variables);
    this.variable = ints(variables);
  }

  add(j: number, ratio: number, size: number, room: number): void {
    this.variable[this.count++] = j;
    this.ratio[j] = ratio;
    this.size[j] = size;
    this.relief[j] = size * room;
  }

  /** The entering variable, or −1 if flipping them all leaves some of `violation`. */
  choose(violation: number): number {
    const { variable, ratio, size, relief, count } = this;
    let left = violation;
    this.flips = 0;
    for (let scans = 0; this.flips < count; scans++) {
      const from = this.flips;
      if (scans === SCANS) this.sortFrom(from);
      const to = scans < SCANS ? this.gatherTies(from) : from + 1;
      // Of the ties, the largest pivots flip first, so that the one that enters is not among the smallest.
      let best = from;
      let total = 0;
      for (let c = from; c < to; c++) {
        total += relief[variable[c]];
        if (size[variable[c]] > size[variable[best]]) best = c;
      }
      const isEnd = scans < SCANS || to === count || ratio[variable[to]] > ratio[variable[from]] + TIE;
      if (total >= left) return isEnd ? variable[best] : this.largestOfTies(from);
      left -= total;
      this.flips = to;
    }
    return -1;
  }

  /** Moves the variables with the least ratio to the front of those left, and returns where they end. */
  private gatherTies(from: number): number {
    const { variable, ratio, count } = this;
    let to = from;
    let least = Infinity;
    for (let c = from; c < count; c++) {
      const j = variable[c];
      if (ratio[j] > least + TIE) continue;
      if (ratio[j] < least - TIE) {
        least = ratio[j];
        to = from;
      }
      variable[c] = variable[to];
      variable[to++] = j;
    }
    this.operations += count - from;
    return to;
  }

  private largestOfTies(from: number): number {
    const { variable, ratio, size } = this;
    let best = variable[from];
    for (let c = from + 1; c < this.count && ratio[variable[c]] <= ratio[variable[from]] + TIE; c++)
      if (size[variable[c]] > size[best]) best = variable[c];
    return best;
  }

  private sortFrom(from: number): void {
    const { ratio, count } = this;
    this.variable.subarray(from, count).sort((a, b) => ratio[a] - ratio[b] || a - b);
    this.operations += 8 * (count - from) * Math.log2(count - from + 1);
  }
}
