import type { Session } from "../engines/engine.ts";
import type { Budget } from "../model/budget.ts";
import { remaining, workSlice } from "../model/budget.ts";
import { runAtOnce } from "../model/steps.ts";
import type { Attempt } from "./task.ts";

/** A turn is at least this long, so that the engine's data is worth bringing back into the caches. */
const TURN_SECONDS = 0.005;

/**
 * The attempt's budget, with an engine that takes its turns from within whichever one uses that. It gets `ratio` seconds
 * for each of theirs, until it makes a claim. If that settles the problem, the budget is cancelled.
 */
export function beside(
  { task: { budget }, judge }: Attempt,
  session: Session,
  ratio: (progress: number) => number,
): Budget {
  let [credit, seen, hasClaimed, isSettled] = [0, budget.work(), false, false];
  return {
    ...budget,
    cancelled: () => isSettled || budget.cancelled(),
    meanwhile() {
      credit += (budget.work() - seen) * ratio(session.progress?.() ?? 0);
      if (!hasClaimed && credit >= TURN_SECONDS && remaining(budget) > 0) {
        const before = budget.work();
        const claim = runAtOnce(session.run({ ...workSlice(budget, credit), meanwhile: undefined }));
        credit -= budget.work() - before;
        hasClaimed = claim !== undefined;
        isSettled = claim !== undefined && judge.hear(claim);
      }
      budget.meanwhile?.();
      seen = budget.work();
    },
  };
}
