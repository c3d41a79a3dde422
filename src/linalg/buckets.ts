import { ints } from "./arrays.ts";

/** Items sorted by a small whole number, in one doubly linked list for each number. A list ends in −1. */
export class Buckets {
  readonly head: Int32Array;
  readonly next: Int32Array;
  /** The item before, or for the first of a list the complement of its number. */
  private readonly previous: Int32Array;

  constructor(size: number) {
    this.head = ints(size + 1).fill(-1);
    this.next = ints(size);
    this.previous = ints(size);
  }

  insert(item: number, bucket: number): void {
    const first = this.head[bucket];
    this.next[item] = first;
    this.previous[item] = ~bucket;
    if (first >= 0) this.previous[first] = item;
    this.head[bucket] = item;
  }

  remove(item: number): void {
    const before = this.previous[item];
    const after = this.next[item];
    if (before < 0) this.head[~before] = after;
    else this.next[before] = after;
    if (after >= 0) this.previous[after] = before;
  }
}
