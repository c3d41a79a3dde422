// Sets a call up on a platform: its clock, its deadlines, its engines, and the host's ways of following it.

import { startClock } from "../model/budget.ts";
import { limitsFor } from "../model/draft.ts";
import type { Context, Start } from "../protocols/context.ts";
import { marginOf } from "../protocols/grant.ts";
import { type Audience, Reporter } from "../protocols/reporter.ts";
import type { Memory } from "./memory.ts";
import { enginesFor, type Platform } from "./platform.ts";
import type { Resolved } from "./settings.ts";

export interface Timing {
  /** When the caller gives up, and when the platform does, in milliseconds since the epoch. */
  callerDeadline?: number | undefined;
  hostDeadline?: number | undefined;
  /** Set for a job, which has a cap of its own: which racer this is, and the seconds that the job has used. */
  job?: { racer: number; seconds: number } | undefined;
}

/** How a host follows a solve while it runs. */
export interface Watch extends Audience {
  /** Asked about twice a millisecond. A sentence ends the solve, and goes into its answer. */
  interruption?: (() => string | undefined) | undefined;
  started?: ((start: Start) => void) | undefined;
  /** Told the work done so far. The solve waits for what it returns, so that the host can do other things. */
  pause?: ((work: number) => Promise<unknown> | undefined) | undefined;
}

/** On the work clock, time lost before the solve counts in steps of this, so that jitter can't change an answer. */
const DEADLINE_STEP_MILLISECONDS = 100;
const OVERDUE =
  "The caller's deadline was reached before the time limit, as the solve had to share its instance or ran slowly. Set a later deadline.";

export function contextFor(
  timing: Timing,
  given: Resolved,
  platform: Platform,
  watch: Watch,
  memory?: Memory,
): Context {
  const { job, callerDeadline = Infinity } = timing;
  const settings = job ? { ...given, maxSolveSeconds: given.maxJobSeconds } : given;
  const now = Date.now();
  const isWork = platform.clock === "work";
  const step = isWork ? DEADLINE_STEP_MILLISECONDS : 1;
  const secondsUntil = (deadline: number | undefined) => {
    const left = (deadline ?? Infinity) - now;
    return (left < 5 * step ? left : Math.ceil(left / step) * step) / 1000;
  };
  const { maxSolveSeconds, allowSolverOutput, serveCommercialTypes } = settings;
  const [callerSeconds, hostSeconds] = [secondsUntil(callerDeadline), secondsUntil(timing.hostDeadline)];

  // The work clock doesn't see the time spent waiting, so the real one is read at each pause.
  const lastMoment = isWork ? callerDeadline - 750 * marginOf(callerSeconds) : Infinity;
  let overdue: string | undefined;
  const interruption = () => overdue ?? watch.interruption?.();
  const clock = startClock(platform.clock, () => interruption() !== undefined, job?.seconds);
  const reporter = watch.progress && new Reporter(clock, watch);
  clock.mayWait = watch.pause !== undefined;
  clock.pause = (canWait) => {
    reporter?.tick();
    memory?.renew();
    if (lastMoment < Infinity && Date.now() > lastMoment) overdue = OVERDUE;
    return canWait ? watch.pause?.(clock.work()) : undefined;
  };
  return {
    frame: { clock: platform.clock, maxSolveSeconds, capName: job && "MAX_JOB_SECONDS", callerSeconds, hostSeconds },
    clock,
    limits: limitsFor(settings.maxBodyBytes),
    engines: enginesFor(platform, settings, memory?.highs),
    admit: memory?.admit,
    backends: settings.engine === "ortools" ? platform.ortools?.backends() : undefined,
    allowSolverOutput,
    serveCommercialTypes,
    racer: job?.racer,
    started: watch.started,
    reporter,
    interruption,
  };
}
