// Side problems whose answers are the evidence for unboundedness or infeasibility, or mend a point.

import { newProof } from "../check/duality.ts";
import { snapped } from "../check/feasibility.ts";
import type { Judge } from "../check/judge.ts";
import { mayRunAway, recessionProblem } from "../check/ray.ts";
import { impliedBounds } from "../check/tighten.ts";
import { charge, overtime, share } from "../model/budget.ts";
import { powerOfTwo } from "../model/magnitudes.ts";
import type { Column } from "../model/problem.ts";
import { countIntegers, extended, relaxed, rowOf, sizeOf, withoutObjective, withoutRows } from "../model/problem.ts";
import type { Stop } from "../model/result.ts";
import { PROVEN } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { ENGINE_NAME } from "../model/version.ts";
import type { Attempt } from "./task.ts";
import { subtask } from "./task.ts";

/** A proof for a MIP is sought in this part of the time left, as a second run can still confirm it. */
const PROOF_SHARE = 0.3;
/** Passes of JavaScript over the problem in building a side problem. */
const PASSES = 12;

/** The searches that have been made for each problem; none is worth making twice. */
const made = new WeakMap<Judge, Set<unknown>>();

function isNew({ judge, task, problem }: Attempt, search: unknown): boolean {
  const searches = made.get(judge) ?? new Set();
  if (searches.has(search)) return false;
  made.set(judge, searches.add(search));
  charge(task.budget, sizeOf(problem), PASSES);
  return true;
}

/** Looks for any feasible point, or a proof that there is none. */
export function* seekFeasibility(attempt: Attempt): Steps<Stop | undefined> {
  const { problem, task, known, judge, solve } = attempt;
  if (known.x || !isNew(attempt, seekFeasibility)) return undefined;
  const { status, engine, x, farkas, witnesses, stop } = yield* solve(withoutObjective(problem), subtask(task));
  judge.hear({ says: status === "infeasible" ? "infeasible" : "stopped", engine, x, farkas, witnesses });
  return stop === "numerics" ? undefined : stop;
}

/** Unbounded takes a ray and a feasible point, each verified. Returns a stop if it could not be decided. */
export function* seekRay(attempt: Attempt): Steps<Stop | undefined> {
  const { problem, task, judge, solve } = attempt;
  if (task.isBounded || !mayRunAway(problem) || !isNew(attempt, seekRay)) return undefined;
  const { x, engine, objective, stop } = yield* solve(recessionProblem(problem), subtask(task, { isBounded: true }));
  if (objective < 0) judge.hear({ says: "no optimum", engine, ray: x });
  if (!judge.ray) return stop === "numerics" ? undefined : stop;
  return (yield* seekFeasibility(attempt)) ?? (judge.isSettled() ? undefined : "numerics");
}

/** Tries to prove a MIP infeasible without its integrality, or by propagation with it. */
export function* refuteRelaxation(attempt: Attempt): Steps<void> {
  const { problem, task, judge, solve } = attempt;
  if (!isNew(attempt, refuteRelaxation)) return;
  const budget = share(task.budget, PROOF_SHARE);
  const engine = ENGINE_NAME.validator;
  if (!impliedBounds(problem, Infinity, budget)) judge.hear({ says: "infeasible", engine, witnesses: PROVEN });
  else {
    const { farkas } = yield* solve(relaxed(withoutObjective(problem)), subtask(task, { budget }));
    if (farkas) judge.hear({ says: "infeasible", engine, farkas });
  }
}

/**
 * The duals of the least total violation are Farkas multipliers whenever it is positive. That LP always
 * has an optimum, so it gives a proof where an engine's own ray is too rough to be one.
 */
export function* seekFarkas(attempt: Attempt): Steps<Stop | undefined> {
  const { problem, task, judge, solve } = attempt;
  const { rowSize } = newProof(problem);
  const columns: Column[] = [];
  const rows = Array.from(rowSize, (size, i) => {
    const row = rowOf(problem, i);
    const slack = () => problem.cost.length + columns.push({ lower: 0, upper: Infinity, cost: 1, integer: false }) - 1;
    const unit = powerOfTwo(Math.min(1, size));
    return {
      ...row,
      index: [...Array.from(row.index), slack(), slack()],
      value: [...Array.from(row.value), unit, -unit],
    };
  });
  charge(task.budget, sizeOf(problem), 10 * PASSES);
  const elastic = extended(withoutRows(withoutObjective(problem)), columns, rows);
  const { x, duals, engine, stop } = yield* solve(elastic, subtask(task, { isBounded: true }));
  judge.hear({ says: "infeasible", engine, x: x?.slice(0, problem.cost.length), farkas: duals });
  return stop === "numerics" ? undefined : stop;
}

/** Rounding an engine's integers broke a row. With them fixed, the continuous part may still mend it. */
export function* completeRounding(
  { problem, task, known, solve }: Attempt,
  raw: Float64Array,
  engine: string,
): Steps<void> {
  if (countIntegers(problem) === problem.cost.length) return;
  const point = snapped(problem, raw);
  const fixed = (bounds: Float64Array) => bounds.map((bound, j) => (problem.integer[j] ? point[j] : bound));
  const rest = { ...relaxed(problem), lower: fixed(problem.lower), upper: fixed(problem.upper) };
  const { x } = yield* solve(rest, subtask(task, { budget: overtime(task.budget), isBounded: true }));
  if (x) known.offer(x, engine);
}
