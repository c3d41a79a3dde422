// The solutions of one call so far, from which its MIP scenarios start. It holds a fixed number at most.

import { doubles } from "../../linalg/arrays.ts";
import { type Budget, charge } from "../../model/budget.ts";
import type { Model } from "../../model/model.ts";
import { objectiveAt, sizeOf } from "../../model/problem.ts";
import { setMisses } from "../../model/soft.ts";

const MOST = { points: 32, bytes: 2 << 20, leastPoints: 3 };

export class Pool {
  readonly bytes: number;
  /** The latest point of each scenario, oldest first. The base's stays. */
  private readonly points = new Map<unknown, Float64Array>();
  private readonly capacity: number;

  constructor(variables: number) {
    this.capacity = Math.max(MOST.leastPoints, Math.min(MOST.points, Math.floor(MOST.bytes / (8 * variables))));
    this.bytes = 8 * variables * this.capacity;
  }

  add(owner: unknown, model: Model, x: Float64Array): void {
    const { points } = this;
    if (owner !== points.keys().next().value) points.delete(owner);
    points.set(owner, x.slice(0, model.ownVariables));
    if (points.size > this.capacity) points.delete([...points.keys()][1]);
  }

  /** The points, put within the model's bounds, from the best by its objective to the worst. */
  candidates(model: Model, budget: Budget): Float64Array[] {
    const { lower, upper } = model;
    const fitted = [...this.points.values()].map((point) => {
      const x = doubles(lower.length);
      for (let j = 0; j < x.length; j++) x[j] = Math.max(lower[j], Math.min(upper[j], j < point.length ? point[j] : 0));
      if (model.soft) setMisses(model, x);
      return { x, objective: objectiveAt(model, x) };
    });
    charge(budget, model.soft ? sizeOf(model) : lower.length, 3 * fitted.length);
    return fitted.sort((a, b) => a.objective - b.objective).map(({ x }) => x);
  }
}
