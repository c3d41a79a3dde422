import { ints } from "../linalg/arrays.ts";

/** Rows or columns that wait their turn, first in and first out. Each is in it once at most. */
export class WorkQueue {
  size = 0;
  private readonly items: Int32Array;
  private readonly isWaiting: Uint8Array;
  private head = 0;

  constructor(capacity: number) {
    this.items = ints(capacity + 1);
    this.isWaiting = new Uint8Array(capacity);
  }

  add(item: number): void {
    if (this.isWaiting[item] !== 0) return;
    this.isWaiting[item] = 1;
    const at = this.head + this.size++;
    this.items[at < this.items.length ? at : at - this.items.length] = item;
  }

  take(): number {
    const item = this.items[this.head];
    this.head = this.head + 1 === this.items.length ? 0 : this.head + 1;
    this.size--;
    this.isWaiting[item] = 0;
    return item;
  }

  clear(): void {
    while (this.size > 0) this.take();
  }
}
