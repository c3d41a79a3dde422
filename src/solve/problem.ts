// Solves an LP, a MIP or a convex QP: as it stands if its numbers are in range, and else, or if that
// leaves it unproven, in better-conditioned forms. The judge hears every answer against the original.

import { CONTINUOUS_GAP, objectiveSize } from "../check/gap.ts";
import type { Listener } from "../check/known.ts";
import { hasCrossedBounds } from "../check/tighten.ts";
import type { Budget } from "../model/budget.ts";
import { charge, remaining, workSlice } from "../model/budget.ts";
import type { Problem } from "../model/problem.ts";
import { asSparse, largestMagnitude, sizeOf } from "../model/problem.ts";
import type { Result, Stop } from "../model/result.ts";
import { PROVEN } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { ENGINE_NAME } from "../model/version.ts";
import { challengeOptimum, completeRounding, refuteRelaxation, seekRay } from "./certificates.ts";
import type { Conditioned, Treatment } from "./conditioning/condition.ts";
import { condition, isWellConditioned } from "./conditioning/condition.ts";
import { residualProblem } from "./conditioning/residual.ts";
import { HUGE_BOUND } from "./conditioning/simplify.ts";
import { runExactly, runLastResort, runPortfolio } from "./portfolio.ts";
import type { Attempt, Task } from "./task.ts";
import { begin, subtask } from "./task.ts";

/** In order. Each is tried again for as long as it finds an incumbent that changes the objective's scale. */
const TREATMENTS: Treatment[] = [
  { drops: true, rescales: false },
  { drops: false, rescales: false },
  { drops: true, rescales: true },
  { drops: false, rescales: true },
];
/** What opening a problem and walking the stages costs, however small it is. */
const SECONDS_PER_PROBLEM = 1e-5;
const REPEATS = 4;
const REFINEMENTS = 2;
/** All further tries at an LP or a QP together get this many times the work of the first, and at least these seconds. */
const RETRIES = { factor: 10, seconds: 0.05 };
/** Passes of JavaScript over the problem in building its residual. */
const RESIDUAL_PASSES = 100;

/** Settles what needs no engine: crossed bounds, a row with no terms that excludes 0, and a problem with no variables. */
function settleTrivially({ problem, judge }: Attempt): boolean {
  const { rowStart, rowLower, rowUpper } = problem;
  const engine = ENGINE_NAME.validator;
  const x = new Float64Array();
  const isEmpty = problem.cost.length === 0;
  const isVoid = (lower: number, i: number) => rowStart[i] === rowStart[i + 1] && (lower > 0 || rowUpper[i] < 0);
  if (hasCrossedBounds(problem) || rowLower.some(isVoid))
    return judge.hear({ says: "infeasible", engine, witnesses: PROVEN });
  return isEmpty && judge.hear({ says: "optimal", engine, x, duals: new Float64Array(problem.rowLower.length) });
}

/** Runs the portfolio on a conditioned form, and has the judge hear the answer. Returns it, in the original's units. */
function* solveForm(attempt: Attempt, form: Conditioned): Steps<Result> {
  const { task, known, judge, solve } = attempt;
  const { factor, isRelaxation } = form;
  const setBound = known.newBound();
  let hasStrayed = false;
  const listener: Listener = (news, inner) => {
    const x = news === "incumbent" && inner.x && form.toOriginal(inner.x);
    // Once its solutions pass a bound that was dropped, solving on would be of no use.
    if (x && !known.offer(x, inner.engine)) hasStrayed ||= !known.x && largestMagnitude(x) >= HUGE_BOUND.size;
    const { value, resolution } = inner.bound();
    if (isRelaxation) setBound(Math.min(value / factor, cutoff), resolution / factor);
  };
  const cutoff = known.objective;
  const hint = known.x ? asSparse(known.x) : known.hint;
  const settings = { ...task.settings, ...(judge.isDiscrete && { absoluteGap: known.gap(0) * factor }) };
  const budget = { ...task.budget, cancelled: () => hasStrayed || task.budget.cancelled() };
  const inner = begin(
    form.problem,
    { ...task, budget, settings, listener, hint: hint && form.fromOriginal(hint) },
    solve,
  );
  const stop = settleTrivially(inner) ? undefined : yield* runPortfolio(inner);
  const result = inner.judge.verdict(hasStrayed ? undefined : stop);

  const { status, engine } = result;
  const evidence = form.restore(status === "optimal" || judge.isDiscrete ? result : { ...result, ...result.unproven });
  const says = status === "infeasible" ? status : status === "optimal" || result.unproven ? "optimal" : "stopped";
  const witnesses = isRelaxation && judge.isDiscrete ? result.witnesses : 0;
  if (witnesses > 0 && witnesses < PROVEN) yield* refuteRelaxation(attempt);
  if (judge.isDiscrete && status !== "optimal" && result.unproven?.x) evidence.x = form.toOriginal(result.unproven.x);
  const isSettled = judge.hear({ ...evidence, says, engine, witnesses, withoutPresolve: result.withoutPresolve });
  // A point may lean on the tolerance of a row that was scaled down.
  if (!isSettled && judge.isDiscrete && evidence.x && !known.check(evidence.x))
    yield* completeRounding(attempt, evidence.x, engine);
  return { ...result, ...evidence };
}

/** Corrects an LP's unproven optimum on its residual. */
function* refine({ problem, task, judge, solve }: Attempt): Steps<void> {
  for (let round = 0; round < REFINEMENTS && !judge.isSettled(); round++) {
    const { x, duals, engine = "" } = judge.unproven ?? {};
    if (!x || !duals?.every(Number.isFinite)) return;
    charge(task.budget, sizeOf(problem), RESIDUAL_PASSES);
    const residual = residualProblem(problem, x, duals);
    const inner = begin(residual.problem, subtask(task), solve);
    yield* runPortfolio(inner);
    const result = inner.judge.verdict();
    if (result.ray) judge.hear({ says: "no optimum", engine, ray: result.ray.slice(0, x.length) });
    const step = result.unproven ?? result;
    if (!step.x || !step.duals) return;
    judge.hear({ says: "optimal", engine, ...residual.corrected(step.x, step.duals) });
  }
}

/** Tries each treatment in turn. Work has been done on the problem since `began`, or else the first form is its first run. */
function* solveConditioned(first: Attempt, isFirstRun: boolean, began: number): Steps<Stop | undefined> {
  const { problem, known, judge, task } = first;
  const { cost, lower, upper } = problem;
  let retries: Budget | undefined;
  const retry = (): Attempt => {
    const seconds = Math.max(RETRIES.seconds, RETRIES.factor * (task.budget.work() - began));
    // A MIP's first run says little of the next: one that went wrong may have ended at once.
    retries ??= judge.isDiscrete ? task.budget : workSlice(task.budget, seconds);
    return { ...first, task: { ...task, budget: retries, engines: { highs: task.engines.highs } } };
  };
  const unlessOwn = (stop: Stop) =>
    retries && retries !== task.budget && remaining(retries) === 0 && remaining(task.budget) > 0 ? undefined : stop;
  let attempt = isFirstRun ? first : retry();
  /** Columns whose cost has been seen to matter. */
  const isExact = new Uint8Array(cost.length);
  const markInUse = (x: Float64Array) =>
    x.reduce((count, value, j) => {
      const moved = Math.abs(cost[j] * (value - (cost[j] > 0 ? lower[j] : upper[j])));
      if (isExact[j] || !(moved > known.gap(known.objective, { relativeGap: CONTINUOUS_GAP.relative }) / cost.length))
        return count;
      isExact[j] = 1;
      return count + 1;
    }, 0);

  for (const treatment of TREATMENTS) {
    for (let repeat = 0, isNews = true; isNews && repeat < REPEATS; repeat++) {
      if (remaining(attempt.task.budget) === 0) return unlessOwn("time");
      const before = known.x ? objectiveSize(problem, known.x) : Infinity;
      const form = condition(known, treatment, (j) => isExact[j] === 1, attempt.task.budget);
      if (!form) judge.hear({ says: "infeasible", engine: ENGINE_NAME.validator, witnesses: PROVEN });
      const result = form && (yield* solveForm(attempt, form));
      attempt = retry();
      if (!result || judge.isSettled()) return undefined;
      if (result.stop && result.stop !== "numerics") return unlessOwn(result.stop);
      const hasShrunk = known.x !== undefined && objectiveSize(problem, known.x) < before / 2;
      if (hasShrunk) isExact.fill(0);
      isNews = hasShrunk || (known.x !== undefined && result.x !== undefined && markInUse(result.x) > 0);
    }
    if (!judge.isDiscrete && !problem.quadratic) yield* refine(attempt);
    if (judge.isSettled()) return undefined;
  }
  return undefined;
}

/** Solves a problem whose integers have whole bounds. */
export function* solveProblem(problem: Problem, task: Task): Steps<Result> {
  const attempt = begin(problem, task, solveProblem);
  const { judge } = attempt;
  const began = task.budget.work();
  charge(task.budget, sizeOf(problem), 2);
  task.budget.spend(SECONDS_PER_PROBLEM);
  if (settleTrivially(attempt)) return judge.verdict();
  const isDirect = isWellConditioned(problem);
  if (!isDirect) yield* runExactly(attempt);
  // Conditioning can hide a slight slope behind large costs, so a ray is sought on the problem itself.
  let stop = judge.isSettled() ? undefined : yield* isDirect ? runPortfolio(attempt) : seekRay(attempt);
  if (!stop && !judge.isSettled()) stop = yield* solveConditioned(attempt, !isDirect, began);
  if (judge.isDiscrete && judge.isSettled() && attempt.known.bound().resolution > 0) yield* challengeOptimum(attempt);
  if (!stop && !judge.isSettled()) yield* runLastResort(attempt);
  return judge.verdict(stop);
}
