import { doubles, ints } from "../linalg/arrays.ts";

/** The reasons for a change of bound. Row i gives 2i for its upper side and 2i + 1 for its lower one. */
export const DECISION = -1;
export const OBJECTIVE = -2;
/** Nogood g gives FIRST_NOGOOD − g. */
export const FIRST_NOGOOD = -3;

/** The changes of bounds, in order. The lower bound of variable j is bound 2j, and its upper one is 2j + 1. */
export class Trail {
  length = 0;
  /** For each change: which bound, its value before and after, why, and that bound's change before this one or −1. */
  bound: Int32Array;
  before: Float64Array;
  after: Float64Array;
  reason: Int32Array;
  previous: Int32Array;
  /** For each bound, its last change or −1. */
  readonly latest: Int32Array;

  constructor(variables: number) {
    const room = variables + 16;
    this.bound = ints(room);
    this.before = doubles(room);
    this.after = doubles(room);
    this.reason = ints(room);
    this.previous = ints(room);
    this.latest = ints(2 * variables).fill(-1);
  }

  push(bound: number, before: number, after: number, reason: number): void {
    if (this.length === this.bound.length) this.grow();
    const at = this.length++;
    this.bound[at] = bound;
    this.before[at] = before;
    this.after[at] = after;
    this.reason[at] = reason;
    this.previous[at] = this.latest[bound];
    this.latest[bound] = at;
  }

  /** Forgets the changes from this one on. */
  cut(length: number): void {
    const { bound, previous, latest } = this;
    for (let at = this.length - 1; at >= length; at--) latest[bound[at]] = previous[at];
    this.length = length;
  }

  private grow(): void {
    const doubled = <T extends Int32Array | Float64Array>(array: T, make: (length: number) => T): T => {
      const longer = make(2 * array.length);
      longer.set(array);
      return longer;
    };
    this.bound = doubled(this.bound, ints);
    this.before = doubled(this.before, doubles);
    this.after = doubled(this.after, doubles);
    this.reason = doubled(this.reason, ints);
    this.previous = doubled(this.previous, ints);
  }
}
