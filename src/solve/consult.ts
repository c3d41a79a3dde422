// Runs one engine until its claims settle the problem, following up each with the proof that it lacks.

import type { Engine } from "../engines/engine.ts";
import { remaining } from "../model/budget.ts";
import type { Claim, Stop } from "../model/result.ts";
import { namesLpAlgorithm } from "../model/settings.ts";
import type { Steps } from "../model/steps.ts";
import { completeRounding, refuteRelaxation, seekRay } from "./certificates.ts";
import type { Attempt } from "./task.ts";
import { sessionOf } from "./task.ts";

export const accepts = (engine: Engine, { problem, task }: Attempt): boolean =>
  engine.accepts(problem, task.settings, task);

/** Whether something was asked for that only HiGHS has, and HiGHS is there. */
export const wantsHighs = ({ problem, task: { engines, settings, log, ranging } }: Attempt): boolean =>
  engines.highs !== undefined &&
  Boolean(log || (problem.quadratic ? settings.qpIterationLimit !== undefined : ranging || namesLpAlgorithm(settings)));

/** What an engine's claim calls for before the engine is asked again. */
function* followUp(attempt: Attempt, claim: Claim): Steps<void> {
  const { store, judge } = attempt;
  if (judge.isDiscrete && claim.x && !store.check(claim.x)) yield* completeRounding(attempt, claim.x, claim.engine);
  if (claim.says === "no optimum" || (claim.says === "infeasible" && store.x)) yield* seekRay(attempt);
  if (claim.says === "infeasible" && judge.isDiscrete && !store.x) yield* refuteRelaxation(attempt);
}

/** Returns the engine's last claim, or nothing if the budget ran out first. */
export function* consult(attempt: Attempt, engine: Engine, budget = attempt.task.budget): Steps<Claim | undefined> {
  const { judge } = attempt;
  if (remaining(budget) === 0) return undefined;
  const session = sessionOf(attempt, engine);
  for (;;) {
    const claim = yield* session.run(budget);
    if (!claim) return undefined;
    const isSettled = judge.hear(claim);
    // Infeasibility on the word of two runs stands, but a proof has been sought after the first.
    if (!isSettled) yield* followUp(attempt, claim);
    if (judge.isSettled() || claim.says === "stopped" || claim.says === "failed") return claim;
  }
}

/** The stop that ends the whole solve, if the engine's last claim was one. */
export const stopOf = (claim: Claim | undefined): Stop | undefined =>
  claim ? (claim.says === "stopped" || claim.stop === "memory" ? claim.stop : undefined) : "time";
