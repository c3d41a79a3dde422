// Fixing by reduced cost. With a bound L whose reduced cost for an integer is r, moving that integer k steps off the
// bound that r favours raises the objective to at least L + k·|r|. So k can be at most (ceiling − L) / |r|.

import { doubles } from "../linalg/arrays.ts";
import type { Relaxation } from "./relaxation.ts";
import { INTEGRALITY } from "./relaxation.ts";

/** What the relaxation proved at one node. The root's is kept, as each better incumbent makes it fix more. */
export class ReducedCostFixing {
  private readonly relaxation: Relaxation;
  private bound = -Infinity;
  /** For each integer: its reduced cost, and the bound from which that counts. */
  private readonly rate: Float64Array;
  private readonly from: Float64Array;

  constructor(relaxation: Relaxation) {
    this.relaxation = relaxation;
    this.rate = doubles(relaxation.integers.length);
    this.from = doubles(relaxation.integers.length);
  }

  /** Takes the reduced costs that go with the bound which the relaxation has just given. */
  take(bound: number): void {
    const { relaxation, rate, from } = this;
    const { integers, domain, clock } = relaxation;
    const { lower, upper } = domain;
    this.bound = bound;
    for (let k = 0; k < integers.length; k++) {
      const j = integers[k];
      rate[k] = lower[j] < upper[j] ? relaxation.reducedCost(j) : 0;
      from[k] = rate[k] > 0 ? lower[j] : upper[j];
    }
    clock.operations += 4 * integers.length;
  }

  /** Narrows the domain to the points whose objective may be at most `ceiling`. Returns false if there are none. */
  apply(ceiling: number): boolean {
    const { rate, from } = this;
    const { integers, domain, clock } = this.relaxation;
    const { lower, upper } = domain;
    const gap = ceiling - this.bound;
    if (!(gap < Infinity)) return true;
    clock.operations += 2 * integers.length;
    for (let k = 0; k < integers.length; k++) {
      const j = integers[k];
      if (!(rate[k] * ((rate[k] > 0 ? upper[j] : lower[j]) - from[k]) > gap)) continue;
      const steps = Math.floor(gap / Math.abs(rate[k]) + INTEGRALITY);
      if (!(rate[k] > 0 ? domain.narrow(j, -Infinity, from[k] + steps) : domain.narrow(j, from[k] - steps, Infinity)))
        return false;
    }
    return gap >= 0;
  }
}
