// The core's front door: from a model to a judged result.

import { Judge } from "../check/judge.ts";
import { SolutionStore } from "../check/store.ts";
import type { Lowered, Room } from "../lower/lower.ts";
import { lower } from "../lower/lower.ts";
import { remaining } from "../model/budget.ts";
import type { Limits } from "../model/draft.ts";
import type { Model } from "../model/model.ts";
import { asMinimisation, withWholeBounds } from "../model/model.ts";
import { Refusal } from "../model/refusal.ts";
import type { Result } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { solveLowered } from "./disjunctions.ts";
import type { Task } from "./task.ts";

/** Setting up a derived solve costs this much even when the engine has nothing to do. */
const SECONDS_PER_SOLVE = 3e-5;

/** A model that is ready to solve: a minimisation, with whole bounds on its integers. */
export interface Prepared {
  model: Model;
  lowered: Lowered;
}

/** How much lowering and factorising may add, given the limits on a model. Lowered rows are objects, and so larger. */
export const roomFor = ({ maxConstraints, maxTerms }: Limits): Room => ({
  rows: Math.floor(maxConstraints / 5),
  factorEntries: Math.max(2_000_000, 2 * maxTerms),
});

/** Readies a valid model. Throws a `Refusal` for what can't be solved exactly. */
export function prepare(original: Model, { room, budget }: Pick<Task, "room" | "budget">): Prepared {
  const model = asMinimisation(withWholeBounds(original));
  return { model, lowered: lower(model, room, budget) };
}

/** Solves a prepared model, in steps. */
export const solve = ({ model, lowered }: Prepared, task: Task): Steps<Result> => solveLowered(model, lowered, task);

/** Solves a minimisation that is derived from the caller's model: for a next-best solution, a conflict or a repair. */
export function* solveDerived(model: Model, task: Task): Steps<Result> {
  task.budget.spend(SECONDS_PER_SOLVE);
  let lowered: Lowered;
  try {
    lowered = lower(model, task.room, task.budget);
  } catch (error) {
    // The caller's own model was accepted, so a limit that the derived one meets is no reason to refuse the request.
    if (!(error instanceof Refusal)) throw error;
    return new Judge(new SolutionStore(model, task), task.budget).verdict(
      remaining(task.budget) > 0 ? "memory" : "time",
    );
  }
  yield;
  return yield* solveLowered(model, lowered, task);
}
