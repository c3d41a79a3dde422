// Heuristics whose work outlasts a turn are generators. Each has a clock of its own, so that it can limit its effort
// whatever the others do in between.

import { WorkClock } from "../../linalg/clock.ts";

/** What an operation of the simplex or the tree costs, beside one of the search's own. */
export const LP_PRICE = 0.5;

/** Work that yields whenever its turn is over. */
export type Paced<T = void> = Generator<undefined, T, undefined>;

export class Pace extends WorkClock {
  /** The count at which the turn is over. */
  until = 0;
  private readonly outer: WorkClock;
  private readonly price: number;

  constructor(outer: WorkClock, price: number) {
    super();
    this.outer = outer;
    this.price = price;
  }

  get isDue(): boolean {
    return this.operations >= this.until;
  }

  /** Does some work for a turn that ends at `until` on the outer clock, and charges it to that. */
  turn<T>(until: number, work: () => T): T {
    const { outer, price, operations: began } = this;
    this.until = began + Math.max(1, (until - outer.operations) / price);
    this.deadline = began + (outer.deadline - outer.operations) / price;
    const result = work();
    outer.operations += (this.operations - began) * price;
    return result;
  }
}
