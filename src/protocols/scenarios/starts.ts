// What one solve of a call leaves for the next: a basis for an LP, and solutions and a bound for a MIP. None of it is
// believed. The simplex pivots on from the basis, and points and bounds go through the store like any engine's.

import type { Bound, Listener } from "../../check/store.ts";
import { ints } from "../../linalg/arrays.ts";
import { ResidentSimplex } from "../../lp/resident.ts";
import { charge, limited, remaining } from "../../model/budget.ts";
import type { Model } from "../../model/model.ts";
import { asSparse, hasIntegers, sizeOf } from "../../model/problem.ts";
import { BASIS_STATUS, type Basis, type Result } from "../../model/result.ts";
import type { Steps } from "../../model/steps.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import { solve } from "../../solve/solve.ts";
import type { Task } from "../../solve/task.ts";
import type { Plan } from "../mp/plan.ts";
import { inheritedBound } from "./inherited-bound.ts";
import { Pool } from "./pool.ts";

const LEAST_PATIENCE_SECONDS = 0.002;

const isLp = ({ model, lowered: { problem } }: Plan): boolean =>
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

const copyOfBasis = ({ columns, rows }: Basis): Basis => ({ columns: columns.slice(), rows: rows.slice() });

/** With the seconds that finding it took. */
interface OptimalBasis {
  basis: Basis;
  seconds: number;
}

export class Starts {
  readonly pool: Pool;
  /** The first that is found, which is the base's if that has one. */
  private optimal: OptimalBasis | undefined;
  private resident = new ResidentSimplex();
  private base: { model: Model; bound: Bound } | undefined;

  constructor(variables: number) {
    this.pool = new Pool(variables);
  }

  /** Solves for the first objective. `known` is the bound of an earlier turn. An LP with no time to pivot gets the points. */
  *solve(plan: Plan, known: Bound | undefined): Steps<Result> {
    if (isLp(plan) && remaining(plan.task.budget) > 0) return yield* this.solveLp(plan);
    // The memory that it holds is this solve's now.
    this.resident = new ResidentSimplex();
    return yield* solve(plan, this.withPoints(plan, known));
  }

  /** Keeps what is of use to later solves. The base is heard first. */
  take(owner: unknown, plan: Plan, { x, engine, bound, resolution }: Result, isBase: boolean): void {
    const isNew = engine !== ENGINE_NAME.validator && !isLp(plan);
    if (x && (isBase || isNew)) this.pool.add(owner, plan.model, x);
    if (isBase && hasIntegers(plan.model) && bound > (this.base?.bound.value ?? -Infinity))
      this.base = { model: plan.authored, bound: { value: bound, resolution } };
  }

  /** A warm solve that has stalled is followed by a cold one. */
  private *solveLp(plan: Plan): Steps<Result> {
    const { task } = plan;
    const warm = this.optimal && (yield* this.solveFrom(this.optimal, plan));
    if (warm && (!warm.stop || remaining(task.budget) === 0)) return warm;
    // The memory that it holds is this solve's now.
    this.resident = new ResidentSimplex();
    const cold = yield* solve(plan, { ...task, needsBasis: !this.optimal });
    if (!this.optimal) this.optimal = yield* this.optimalBasisOf(plan, cold);
    return cold.stop && warm && warm.objective < cold.objective ? { ...warm, stop: cold.stop } : cold;
  }

  /** It gets no longer than the cold solve took. */
  private solveFrom({ basis, seconds }: OptimalBasis, plan: Plan): Steps<Result> {
    const { budget } = plan.task;
    const limit = Math.min(budget.limit, budget.elapsed() + seconds + LEAST_PATIENCE_SECONDS);
    return solve(plan, {
      ...plan.task,
      budget: limited(budget, limit, budget.hardLimit),
      basis: fittedBasis(basis, plan.model),
      resident: this.resident,
    });
  }

  /** HiGHS has wider tolerances than our simplex, so its basis is polished once here, and not in every scenario. */
  private *optimalBasisOf(plan: Plan, { status, basis, engine }: Result): Steps<OptimalBasis | undefined> {
    if (status !== "optimal" || !basis) return undefined;
    const found = { basis: copyOfBasis(basis), seconds: plan.task.budget.elapsed() };
    if (engine === ENGINE_NAME.quick) return found;
    const polished = yield* this.solveFrom(found, plan);
    return polished.status === "optimal" && polished.basis ? { ...found, basis: copyOfBasis(polished.basis) } : found;
  }

  private withPoints({ task, model, authored }: Plan, known: Bound | undefined): Task {
    const candidates = this.pool.candidates(model, task.budget);
    const inherited = this.base && inheritedBound(authored, this.base.model, this.base.bound);
    charge(task.budget, sizeOf(model));
    const listener: Listener = (news, store) => {
      task.listener?.(news, store);
      if (news !== "start") return;
      for (const bound of [known, inherited]) if (bound) store.newBound()(bound.value, bound.resolution);
      candidates.some((x) => store.offer(x, ENGINE_NAME.validator));
    };
    // If none is feasible, the search repairs the best.
    return { ...task, listener, hint: candidates.length > 0 ? asSparse(candidates[0]) : task.hint };
  }
}
