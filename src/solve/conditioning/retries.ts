// A problem whose numbers are out of the engines' range, or that they have left unproven, is solved in one conditioned
// form after another. Each incumbent tells more about the objective's scale, and which of its costs matter.

import { CONTINUOUS_GAP, objectiveSize } from "../../check/gap.ts";
import type { SolutionStore } from "../../check/store.ts";
import type { Budget } from "../../model/budget.ts";
import { remaining, workSlice } from "../../model/budget.ts";
import type { Stop } from "../../model/result.ts";
import { PROVEN } from "../../model/result.ts";
import type { Steps } from "../../model/steps.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Attempt } from "../task.ts";
import type { Treatment } from "./condition.ts";
import { condition } from "./condition.ts";
import { solveForm } from "./form.ts";
import { refine } from "./refinement.ts";

/** In order. Each is tried again, up to so many times, while it finds an incumbent that changes the objective's scale. */
const TREATMENTS: Treatment[] = [
  { drops: true, rescales: false },
  { drops: false, rescales: false },
  { drops: true, rescales: true },
  { drops: false, rescales: true },
];
const REPEATS = 4;
/** All further tries at an LP or a QP together get this many times the work of the first, and at least these seconds. */
const RETRIES = { factor: 10, seconds: 0.05 };

/** Marks the columns whose cost shows in the objective at x, and so must not be capped. Returns whether any is new. */
function markCostsInUse(store: SolutionStore, x: Float64Array, isInUse: Uint8Array): boolean {
  const { cost, lower, upper } = store.problem;
  const least = store.gap(store.objective, { relativeGap: CONTINUOUS_GAP.relative }) / cost.length;
  let isNew = false;
  for (let j = 0; j < cost.length; j++) {
    const paid = Math.abs(cost[j] * (x[j] - (cost[j] > 0 ? lower[j] : upper[j])));
    if (isInUse[j] || !(paid > least)) continue;
    isInUse[j] = 1;
    isNew = true;
  }
  return isNew;
}

/**
 * Tries each treatment in turn. Work has been done on the problem since `began`, or else the first form is its first run.
 * Returns a limit of the whole solve that was reached; running out of the time for retries is none.
 */
export function* solveConditioned(first: Attempt, isFirstRun: boolean, began: number): Steps<Stop | undefined> {
  const { problem, store, judge, task } = first;
  let retries: Budget | undefined;
  const retry = (): Attempt => {
    const seconds = Math.max(RETRIES.seconds, RETRIES.factor * (task.budget.work() - began));
    // A MIP's first run says little of the next: one that went wrong may have ended at once.
    retries ??= judge.isDiscrete ? task.budget : workSlice(task.budget, seconds);
    return { ...first, task: { ...task, budget: retries, engines: { highs: task.engines.highs } } };
  };
  const unlessOfRetries = (stop: Stop) =>
    retries && retries !== task.budget && remaining(retries) === 0 && remaining(task.budget) > 0 ? undefined : stop;
  const isInUse = new Uint8Array(problem.cost.length);
  let attempt = isFirstRun ? first : retry();

  for (const treatment of TREATMENTS) {
    for (let repeat = 0, hasLearnt = true; hasLearnt && repeat < REPEATS; repeat++) {
      if (remaining(attempt.task.budget) === 0) return unlessOfRetries("time");
      const sizeBefore = store.x ? objectiveSize(problem, store.x) : Infinity;
      const form = condition(store, treatment, (j) => isInUse[j] === 1, attempt.task.budget);
      if (!form) judge.hear({ says: "infeasible", engine: ENGINE_NAME.validator, witnesses: PROVEN });
      const result = form && (yield* solveForm(attempt, form));
      attempt = retry();
      if (!result || judge.isSettled()) return undefined;
      if (result.stop && result.stop !== "numerics") return unlessOfRetries(result.stop);
      const hasShrunk = store.x !== undefined && objectiveSize(problem, store.x) < sizeBefore / 2;
      if (hasShrunk) isInUse.fill(0);
      hasLearnt =
        hasShrunk || (store.x !== undefined && result.x !== undefined && markCostsInUse(store, result.x, isInUse));
    }
    if (!judge.isDiscrete && !problem.quadratic) yield* refine(attempt);
    if (judge.isSettled()) return undefined;
  }
  return undefined;
}
