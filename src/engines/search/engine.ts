// The primal search. It proves nothing: it offers points, and the checker decides.

import { charge, remaining, slowdown } from "../../model/budget.ts";
import { hasIntegers, type Problem, sizeOf } from "../../model/problem.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Engine } from "../engine.ts";
import { STEP_SECONDS } from "../engine.ts";
import { grantFor } from "./footprint.ts";
import { schedule, turnOperations } from "./schedule.ts";
import { SearchState } from "./state.ts";

/** Set so that a second of its work takes about as long as a second of HiGHS's. */
const OPERATION = { seconds: 4.5e-9, slowdown: { tiny: 1.7, large: 1.5 } };
const priceOf = (problem: Problem) => OPERATION.seconds * slowdown(sizeOf(problem), OPERATION.slowdown);

/** Passes of JavaScript over the problem in presolving it and laying it out. */
const SETUP_PASSES = 30;

/** A run of this length has room for one whole turn of a heuristic. */
export const turnSeconds = (problem: Problem): number => 1.25 * turnOperations(problem) * priceOf(problem);

export const searchEngine: Engine = {
  name: ENGINE_NAME.search,
  accepts: (problem, settings, { room }) =>
    hasIntegers(problem) &&
    grantFor(problem, room?.searchBytes) !== undefined &&
    !problem.quadratic &&
    settings.heuristicEffort !== 0,
  open(store, { room }) {
    const price = priceOf(store.problem);
    let state: SearchState | undefined;
    let turn: ReturnType<typeof schedule> | undefined;
    return {
      *run(budget) {
        if (!state || !turn) {
          charge(budget, sizeOf(store.problem), SETUP_PASSES);
          const grant = grantFor(store.problem, room?.searchBytes);
          state = grant && SearchState.of(store, grant);
          if (!state) return { says: "failed", engine: ENGINE_NAME.search };
          turn = schedule(state);
        }
        for (let paused = budget.work(); remaining(budget) > 0; ) {
          state.deadline = state.operations + remaining(store.budget) / price;
          budget.spend(turn(remaining(budget) / price) * price);
          if (budget.work() - paused < STEP_SECONDS) continue;
          yield;
          paused = budget.work();
        }
        return undefined;
      },
    };
  },
};
