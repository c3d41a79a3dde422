// The ratio test of the dual simplex. As the dual step grows, one reduced cost after another reaches zero: those are
// the breakpoints. A variable with two bounds can flip to its other bound there, and the step goes on for as long as
// that leaves the leaving variable outside its own (the long step). Breakpoints that differ by no more than the dual
// tolerance are taken together, and the largest pivot among them enters (Harris).

import { doubles, ints } from "../linalg/arrays.ts";
import type { WorkClock } from "../linalg/clock.ts";
import { TOLERANCE } from "./lp.ts";

/** A shorter step is taken if the long one's pivot is under this part of one that was passed. */
const SAFE_PIVOT = 0.1;
/** More breakpoints than this are first narrowed down by halving. */
const FEW = 24;
/** Beside a large reduced cost the tolerance is lost, and a step rounded down would not reach its own breakpoint. */
const ROUNDED_UP = 1 + 4 * Number.EPSILON;

export class DualRatioTest {
  /** The user lists the breakpoints here: each variable, the size of its pivot, and its reduced cost's distance from zero. */
  readonly variable: Int32Array;
  readonly size: Float64Array;
  readonly slack: Float64Array;
  /** After `choose`, the first so many of the variables are to flip. */
  flips = 0;
  /** The entering variable's entry in the pivot row, without its sign. */
  pivotSize = 0;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly clock: WorkClock;
  /** Those before `passed` have been flipped, and those from `count` on lie beyond the step, which `ceiling` bounds. */
  private passed = 0;
  private count = 0;
  private ceiling = 0;
  /** What is left of the violation. */
  private left = 0;

  constructor(lower: Float64Array, upper: Float64Array, clock: WorkClock) {
    this.lower = lower;
    this.upper = upper;
    this.clock = clock;
    this.variable = ints(lower.length + 1);
    this.size = doubles(lower.length + 1);
    this.slack = doubles(lower.length + 1);
  }

  /** The entering variable among `all` breakpoints, or −1 if flipping them all can't mend the violation. */
  choose(all: number, violation: number): number {
    const { variable, size, slack, lower, upper, clock } = this;
    let reach = this.reachOf(0, all, Infinity);
    clock.operations += 40 + 2 * all;
    this.count = all;
    this.left = violation;
    this.passed = 0;
    this.ceiling = Infinity;
    while (this.passed < this.count) {
      const { passed, count } = this;
      let to = passed;
      let best = passed;
      let relief = 0;
      let next = this.ceiling;
      reach *= ROUNDED_UP;
      for (let c = passed; c < count; c++) {
        if (slack[c] > reach * size[c]) {
          if (slack[c] + TOLERANCE.dual < next * size[c]) next = (slack[c] + TOLERANCE.dual) / size[c];
          continue;
        }
        this.swap(c, to);
        relief += size[to] * (upper[variable[to]] - lower[variable[to]]);
        if (size[to] > size[best]) best = to;
        to++;
      }
      clock.operations += 2 * (count - passed) + 4 * (to - passed);
      if (to > passed && relief >= this.left) return this.settleOn(best);
      this.left -= relief;
      this.passed = to;
      if (to > passed && to < count) reach = count - to > FEW ? this.narrow() : next;
      else {
        // Narrowing down went a little too far.
        if (count === all && to === passed) break;
        this.count = all;
        this.ceiling = Infinity;
        reach = this.reachOf(to, all, Infinity);
      }
    }
    return -1;
  }

  /** The longest step, up to the ceiling, that takes none of these reduced costs past the tolerance. */
  private reachOf(from: number, to: number, ceiling: number): number {
    const { size, slack } = this;
    let reach = ceiling;
    for (let c = from; c < to; c++) {
      const room = slack[c] + TOLERANCE.dual;
      if (room < reach * size[c]) reach = room / size[c];
    }
    return reach;
  }

  /** Finds roughly where the step ends, as a median is found: by partitioning. Returns the reach of what is left. */
  private narrow(): number {
    const { variable, size, slack, lower, upper, clock } = this;
    while (this.count - this.passed > FEW) {
      const { passed, count } = this;
      const middle = (passed + count) >> 1;
      const ratio = slack[middle] / size[middle];
      this.swap(middle, passed);
      let to = passed;
      let relief = 0;
      for (let c = passed; c < count; c++) {
        if (c > passed && slack[c] - TOLERANCE.dual > ratio * size[c]) continue;
        this.swap(c, to);
        relief += size[to] * (upper[variable[to]] - lower[variable[to]]);
        to++;
      }
      clock.operations += 3 * (count - passed) + 4 * (to - passed);
      if (to === count) break;
      if (relief < this.left) {
        this.left -= relief;
        this.passed = to;
      } else {
        this.ceiling = this.reachOf(to, count, this.ceiling);
        this.count = to;
      }
    }
    return this.reachOf(this.passed, this.count, this.ceiling);
  }

  /** Takes this breakpoint, or the last one passed with a safe pivot, and keeps for flipping those before it. */
  private settleOn(last: number): number {
    const { variable, size, slack, passed } = this;
    let largest = 0;
    for (let c = 0; c < passed; c++) if (size[c] > largest) largest = size[c];
    const safe = SAFE_PIVOT * Math.min(1, largest);
    let chosen = last;
    for (let c = 0; size[last] < safe && c < passed; c++)
      if (size[c] >= safe && (chosen === last || slack[c] * size[chosen] > slack[chosen] * size[c])) chosen = c;
    const entering = variable[chosen];
    const step = slack[chosen] / size[chosen];
    this.pivotSize = size[chosen];
    this.flips = 0;
    for (let c = 0; c < passed; c++)
      if (c !== chosen && (chosen === last || slack[c] < step * size[c])) variable[this.flips++] = variable[c];
    return entering;
  }

  private swap(a: number, b: number): void {
    const { variable, size, slack } = this;
    const j = variable[a];
    const itsSize = size[a];
    const itsSlack = slack[a];
    variable[a] = variable[b];
    size[a] = size[b];
    slack[a] = slack[b];
    variable[b] = j;
    size[b] = itsSize;
    slack[b] = itsSlack;
  }
}
