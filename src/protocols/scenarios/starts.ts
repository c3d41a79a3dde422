// What one solve of a call leaves for the next: a basis for an LP, and solutions and a bound for a MIP. None of it is
// believed. The simplex pivots on from the basis, and points and bounds go through the store like any engine's.

import type { Bound, Listener } from "../../check/store.ts";
import { ints } from "../../linalg/arrays.ts";
import { ResidentSimplex } from "../../lp/resident.ts";
import { charge, remaining } from "../../model/budget.ts";
import type { Model } from "../../model/model.ts";
import { asSparse, hasIntegers, sizeOf } from "../../model/problem.ts";
import { BASIS_STATUS, type Basis, type Result } from "../../model/result.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Plan } from "../mp/plan.ts";
import { inheritedBound } from "./inherited-bound.ts";
import { Pool } from "./pool.ts";

export const isLp = ({ model, lowered: { problem } }: Plan): boolean =>
  !hasIntegers(problem) && !problem.quadratic && model.general.length === 0;

/** New columns rest on a bound, and new rows have their slacks in the basis. */
function fittedBasis({ columns, rows }: Basis, { cost, rowLower }: Model): Basis {
  const fitted = (statuses: Int32Array, length: number, added: number) => {
    if (statuses.length >= length) return statuses.subarray(0, length);
    const longer = ints(length).fill(added);
    longer.set(statuses);
    return longer;
  };
  return {
    columns: fitted(columns, cost.length, BASIS_STATUS.lower),
    rows: fitted(rows, rowLower.length, BASIS_STATUS.basic),
  };
}

export class Starts {
  readonly pool: Pool;
  private basis: Basis | undefined;
  private resident = new ResidentSimplex();
  private base: { model: Model; bound: Bound } | undefined;

  constructor(variables: number) {
    this.pool = new Pool(variables);
  }

  /** Readies the plan's task. `known` is the bound of an earlier turn. An LP with no time to pivot gets the points too. */
  give(plan: Plan, known: Bound | undefined): void {
    const { task, model, authored } = plan;
    if (isLp(plan) && remaining(task.budget) > 0) {
      task.basis = this.basis && fittedBasis(this.basis, model);
      task.needsBasis = !this.basis;
      task.resident = this.basis && this.resident;
      return;
    }
    // The memory that it holds is this solve's now.
    this.resident = new ResidentSimplex();
    const candidates = this.pool.candidates(model, task.budget);
    const inherited = this.base && inheritedBound(authored, this.base.model, this.base.bound);
    charge(task.budget, sizeOf(model));
    // If none is feasible, the search repairs the best.
    if (candidates.length > 0) task.hint = asSparse(candidates[0]);
    const listener: Listener = (news, store) => {
      if (news !== "start") return;
      for (const bound of [known, inherited]) if (bound) store.newBound()(bound.value, bound.resolution);
      candidates.some((x) => store.offer(x, ENGINE_NAME.validator));
    };
    task.listener = listener;
  }

  /** The base is heard first. If it has no optimal basis, the first scenario's stands in. */
  take(owner: unknown, plan: Plan, { status, x, basis, bound, resolution }: Result, isBase: boolean): void {
    if (isLp(plan) && basis && status === "optimal")
      this.basis ??= { columns: basis.columns.slice(), rows: basis.rows.slice() };
    if (x && (isBase || !isLp(plan))) this.pool.add(owner, plan.model, x);
    if (isBase && hasIntegers(plan.model) && bound > (this.base?.bound.value ?? -Infinity))
      this.base = { model: plan.authored, bound: { value: bound, resolution } };
  }
}
