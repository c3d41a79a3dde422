import { ints } from "../../linalg/arrays.ts";

/** A set of whole numbers below a limit, with constant-time changes and no allocation. */
export class IndexSet {
  /** The members, up to `size`. */
  readonly items: Int32Array;
  size = 0;
  /** One more than each member's place, and 0 for the rest. */
  private readonly place: Int32Array;

  constructor(limit: number) {
    this.items = ints(limit);
    this.place = ints(limit);
  }

  has(item: number): boolean {
    return this.place[item] !== 0;
  }

  /** Returns whether it is new. */
  add(item: number): boolean {
    if (this.place[item] !== 0) return false;
    this.items[this.size++] = item;
    this.place[item] = this.size;
    return true;
  }

  delete(item: number): void {
    const place = this.place[item];
    if (place === 0) return;
    const last = this.items[--this.size];
    this.items[place - 1] = last;
    this.place[last] = place;
    this.place[item] = 0;
  }

  clear(): void {
    while (this.size > 0) this.place[this.items[--this.size]] = 0;
  }
}
