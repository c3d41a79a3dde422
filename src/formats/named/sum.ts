// An expression while it is read: terms and products in the order in which they came, and a constant.

import { type Draft, tooMany } from "../../model/draft.ts";
import type { Products } from "../../model/problem.ts";

/** Terms that cancel to within this part of their size cancel exactly: 0.1 x + 0.2 x − 0.3 x has no x. */
const CANCELLED = 4 * Number.EPSILON;

/** A place in the terms and in the products. What a part of an expression added lies between two of them. */
export interface Mark {
  terms: number;
  products: number;
}

export class Sum {
  constant = 0;
  length = 0;
  readonly index: number[] = [];
  readonly value: number[] = [];
  first: number[] = [];
  second: number[] = [];
  coefficient: number[] = [];
  /** For each variable, where it last was among the terms. Sums that take turns may share it. */
  private readonly place: number[];
  private readonly draft: Draft;

  constructor(draft: Draft, place: number[] = []) {
    this.place = place;
    this.draft = draft;
  }

  clear(): void {
    this.constant = 0;
    this.length = 0;
    if (this.first.length > 0) [this.first, this.second, this.coefficient] = [[], [], []];
  }

  mark(): Mark {
    return { terms: this.length, products: this.first.length };
  }

  /** Where variable j is among the first `length` terms, or −1. */
  find(j: number, length = this.length): number {
    const k = j < this.place.length ? this.place[j] : length;
    return k < length && this.index[k] === j ? k : -1;
  }

  add(j: number, coefficient: number): void {
    const { maxTerms } = this.draft.limits;
    if (this.length === maxTerms) throw tooMany("terms", maxTerms);
    while (this.place.length <= j) this.place.push(0);
    this.place[j] = this.length;
    this.index[this.length] = j;
    this.value[this.length++] = coefficient;
  }

  /** Multiplies all that was added since the mark. Dividing last keeps x / 10 as exact as 0.1 x. */
  scale(from: Mark, factor: number, divisor = 1): void {
    if (factor === divisor) return;
    const { value, coefficient } = this;
    for (let k = from.terms; k < this.length; k++) value[k] = (value[k] * factor) / divisor;
    for (let k = from.products; k < coefficient.length; k++) coefficient[k] = (coefficient[k] * factor) / divisor;
  }

  /** Turns the terms a, from `start`, and b, from `middle`, into (a + aConstant)·(b + bConstant) without its constant. */
  multiply(start: number, middle: number, aConstant: number, bConstant: number): void {
    const { value, length } = this;
    this.countProducts((middle - start) * (length - middle));
    for (let a = start; a < middle; a++) for (let b = middle; b < length; b++) this.addProduct(a, b, 1);
    for (let k = start; k < length; k++) value[k] *= k < middle ? bConstant : aConstant;
  }

  /** The same for (a + constant)². */
  square(start: number, constant: number): void {
    const { value, length } = this;
    this.countProducts(((length - start) * (length - start + 1)) / 2);
    for (let a = start; a < length; a++) for (let b = a; b < length; b++) this.addProduct(a, b, a === b ? 1 : 2);
    for (let k = start; k < length; k++) value[k] *= 2 * constant;
  }

  /** Leaves each variable once. */
  merge(): void {
    const { index, value, place } = this;
    let kept = 0;
    for (let k = 0; k < this.length; k++) {
      const at = this.find(index[k], kept);
      if (at >= 0) {
        const sum = value[at] + value[k];
        value[at] = Math.abs(sum) < CANCELLED * Math.abs(value[k]) ? 0 : sum;
        continue;
      }
      place[index[k]] = kept;
      index[kept] = index[k];
      value[kept++] = value[k];
    }
    this.length = kept;
  }

  /** A copy of the terms that are not zero. */
  terms(): { index: number[]; value: number[] } {
    const [index, value] = [this.index.slice(0, this.length), this.value.slice(0, this.length)];
    return value.includes(0)
      ? { index: index.filter((_, k) => value[k]), value: value.filter(Boolean) }
      : { index, value };
  }

  products(): Products | undefined {
    const { first, second, coefficient } = this;
    return coefficient.some(Boolean) ? { first, second, coefficient } : undefined;
  }

  private countProducts(count: number): void {
    this.draft.countExtra(3 * count, "products, once its brackets are multiplied out", 3);
  }

  private addProduct(a: number, b: number, times: number): void {
    this.first.push(this.index[a]);
    this.second.push(this.index[b]);
    this.coefficient.push(times * this.value[a] * this.value[b]);
  }
}
