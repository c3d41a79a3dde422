import { doubles, ints } from "./arrays.ts";

/** Entries below this are what cancellation leaves. Dropping them keeps vectors and factors sparse. */
export const NEGLIGIBLE_ENTRY = 1e-14;
/** Stands for a sum that has cancelled, so that its place is not listed twice. */
const CANCELLED = 1e-200;

/** A vector held in full, with a list of the places where it may not be zero. Work on it follows that list. */
export class IndexedVector {
  count = 0;
  readonly index: Int32Array;
  readonly value: Float64Array;

  constructor(length: number) {
    this.index = ints(length);
    this.value = doubles(length);
  }

  clear(): void {
    const { index, value, count } = this;
    for (let k = 0; k < count; k++) value[index[k]] = 0;
    this.count = 0;
  }

  add(i: number, amount: number): void {
    const before = this.value[i];
    if (before === 0) this.index[this.count++] = i;
    const sum = before + amount;
    this.value[i] = sum === 0 ? CANCELLED : sum;
  }
}
