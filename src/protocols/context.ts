// What every protocol is given by the service: the host's engines, limits and clock.

import type { Listener } from "../check/known.ts";
import type { Backends } from "../engines/engine.ts";
import type { Clock } from "../model/budget.ts";
import type { Limits } from "../model/draft.ts";
import type { Model } from "../model/model.ts";
import { inSense } from "../model/model.ts";
import type { Engines } from "../solve/task.ts";
import type { TimeFrame } from "./grant.ts";

/** The incumbent's objective and the bound, in the caller's sense. */
export interface Progress {
  incumbent?: number;
  bound?: number;
}

export interface Context {
  frame: TimeFrame;
  clock: Clock;
  limits: Limits;
  engines: Engines;
  /** Set where the operator has turned on the real OR-Tools. */
  backends?: Backends | undefined;
  allowSolverOutput: boolean;
  serveCommercialTypes: boolean;
  progress?: ((progress: Progress) => void) | undefined;
}

const MAX_LOG_LENGTH = 1 << 16;

/** Gathers an engine's log, cropped. */
export function logInto(lines: string[]): (text: string) => void {
  let room = MAX_LOG_LENGTH;
  return (text) => {
    if (room > 0) lines.push(text.length < room ? text : `${text.slice(0, room)}\n[log cropped]\n`);
    room -= text.length;
  };
}

/** Passes on the news of a solve of this model. */
export const reportingTo =
  (progress: (progress: Progress) => void, model: Model): Listener =>
  (news, known) =>
    progress(
      news === "bound"
        ? { bound: inSense(model, known.bound().value) }
        : { incumbent: inSense(model, known.objective) },
    );
