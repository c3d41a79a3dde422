import { doubles, ints } from "../../linalg/arrays.ts";
import { CONTINUOUS } from "../../propagate/constraints.ts";
import { IndexSet } from "./index-set.ts";
import type { Layout } from "./layout.ts";

/** A feasible point of the whole layout, with its rows' activities. */
export class Solution {
  readonly x: Float64Array;
  readonly activity: Float64Array;
  /** Infinity until it has been set. */
  objective = Infinity;
  /** The integers that are off their lower bound: the decisions that the solution consists of. */
  readonly active: IndexSet;
  /** For each row of binaries, the last of them to be made 1. In an exactly-one row, it is the one. */
  readonly holder: Int32Array;
  private readonly layout: Layout;

  constructor(layout: Layout) {
    this.layout = layout;
    this.x = doubles(layout.n);
    this.activity = doubles(layout.m);
    this.active = new IndexSet(layout.n);
    this.holder = ints(layout.m);
  }

  setAll(x: Float64Array): void {
    const { n, cost } = this.layout;
    this.x.fill(0);
    this.activity.fill(0);
    this.active.clear();
    let objective = 0;
    for (let j = 0; j < n; j++) {
      if (x[j] !== 0 || this.layout.lower[j] < 0) this.set(j, x[j]);
      objective += cost[j] * x[j];
    }
    this.objective = objective;
  }

  set(j: number, value: number): void {
    const { columnStart, row, columnValue, cost, kind, lower } = this.layout;
    const step = value - this.x[j];
    this.x[j] = value;
    this.objective += cost[j] * step;
    if (kind[j] !== CONTINUOUS && value > lower[j]) this.active.add(j);
    else this.active.delete(j);
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
      this.activity[row[k]] += columnValue[k] * step;
      if (step > 0) this.holder[row[k]] = j;
    }
  }
}
