// Solves an LP, a MIP or a convex QP. Every answer on the way, from whatever form of the problem, is heard by one
// judge against the problem itself.

import { charge, share } from "../model/budget.ts";
import type { Problem } from "../model/problem.ts";
import { sizeOf } from "../model/problem.ts";
import type { Result, Stop } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { challengeOptimum, seekRay, settleTrivially } from "./certificates.ts";
import { isWellConditioned } from "./conditioning/condition.ts";
import { solveConditioned } from "./conditioning/retries.ts";
import { withoutHugeBounds } from "./conditioning/simplify.ts";
import { runPortfolio } from "./portfolio.ts";
import { isWhole, mayPresolve, solvePresolved } from "./presolving.ts";
import { runExactly, runLastResort } from "./quick.ts";
import type { Attempt, Task } from "./task.ts";
import { begin } from "./task.ts";

/** What opening a problem and walking the stages costs, however small it is. */
const SECONDS_PER_PROBLEM = 1e-5;
/** The part of the time that presolve, and what follows it, get on a problem in large whole numbers. */
const WHOLE_SHARE = 0.5;

/** What is worth trying on a problem whose numbers are out of the engines' range, before it is conditioned. */
function* tryUnconditioned(attempt: Attempt): Steps<Stop | undefined> {
  yield* runExactly(attempt);
  const { problem, judge, task } = attempt;
  // Scaling would hide the divisors that presolve finds in large whole numbers.
  const mayBeWhole = !judge.isSettled() && judge.isDiscrete && !task.engines.backend && mayPresolve(attempt);
  const relaxation = mayBeWhole && withoutHugeBounds(problem);
  if (relaxation && isWhole(relaxation))
    yield* solvePresolved({ ...attempt, task: { ...task, budget: share(task.budget, WHOLE_SHARE) } }, relaxation);
  // Conditioning can hide a slight slope behind large costs, so a ray is sought on the problem itself.
  return judge.isSettled() ? undefined : yield* seekRay(attempt);
}

/** Solves a problem whose integers have whole bounds. */
export function* solveProblem(problem: Problem, task: Task): Steps<Result> {
  const attempt = begin(problem, task, solveProblem);
  const { judge, store } = attempt;
  const began = task.budget.work();
  charge(task.budget, sizeOf(problem), 2);
  task.budget.spend(SECONDS_PER_PROBLEM);
  if (settleTrivially(attempt)) return judge.verdict();

  const isInRange = isWellConditioned(problem);
  let stop = yield* isInRange ? runPortfolio(attempt) : tryUnconditioned(attempt);
  if (!stop && !judge.isSettled()) stop = yield* solveConditioned(attempt, !isInRange, began);
  const restsOnEngine = judge.isDiscrete && judge.isSettled() && store.bound().resolution > 0;
  if (restsOnEngine && !task.isPresolved) yield* challengeOptimum(attempt);
  if (!stop && !judge.isSettled()) yield* runLastResort(attempt);
  return judge.verdict(stop);
}
