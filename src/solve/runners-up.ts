// The next-best solutions, found by shutting out each integer assignment in turn and solving again.
import { create } from "@bufbuild/protobuf";
import type { Task } from "../engines/engine.ts";
import { atLeast, type Sum } from "../lower/lowering.ts";
import { type MPGeneralConstraintProto, MPGeneralConstraintProtoSchema } from "../messages.ts";
import type { Model } from "../model/model.ts";
import { type Column, extended, hasIntegers, objectiveAt } from "../model/problem.ts";
import { remaining } from "./budget.ts";
import type { SolveModel } from "./solve-model.ts";

export const MAX_RUNNERS_UP = 100;

// Some integer differs from x:  Σ (x_j − l_j) over those at their lower bound, Σ (u_j − x_j) over those at
// their upper, and a binary for each way that one in between can move, add up to at least 1.
function excluding(model: Model, n: number, x: Float64Array): Model {
  const columns: Column[] = [];
  const general: MPGeneralConstraintProto[] = [];
  const sum: Sum = [];
  let least = 1;
  for (let j = 0; j < n; j++) {
    if (!model.integer[j]) continue;
    if (x[j] === model.lower[j] || x[j] === model.upper[j]) {
      const sign = x[j] === model.lower[j] ? 1 : -1;
      sum.push([j, sign]);
      least += sign * x[j];
      continue;
    }
    for (const side of [{ upperBound: x[j] - 1 }, { lowerBound: x[j] + 1 }]) {
      const z = model.cost.length + columns.push({ lower: 0, upper: 1, cost: 0, integer: true }) - 1;
      const value = { varIndex: z, varValue: 1, constraint: { varIndex: [j], coefficient: [1], ...side } };
      general.push(
        create(MPGeneralConstraintProtoSchema, { generalConstraint: { case: "indicatorConstraint", value } }),
      );
      sum.push([z, 1]);
    }
  }
  return { ...extended(model, columns, [atLeast(sum, least)]), general: model.general.concat(general) };
}

/** Best first, each with other integer values than all before it. Fewer come back if time or solutions run out. */
export function runnersUp(
  model: Model,
  best: Float64Array,
  count: number,
  task: Task,
  solve: SolveModel,
): Float64Array[] {
  const found: Float64Array[] = [];
  let [narrowed, last] = [model, best];
  while (found.length < count && hasIntegers(model) && remaining(task.budget) > 0) {
    narrowed = excluding(narrowed, best.length, last);
    const { x } = solve(narrowed, { ...task, hint: undefined, progress: undefined, log: undefined });
    if (!x) break;
    last = x.slice(0, best.length);
    found.push(last);
  }
  return found.sort((a, b) => objectiveAt(model, a) - objectiveAt(model, b));
}
