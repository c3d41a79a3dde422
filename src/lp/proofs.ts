import type { WorkClock } from "../linalg/clock.ts";
import type { Meter } from "../linalg/ordering.ts";
import type { Problem } from "../model/problem.ts";
import { sizeOf } from "../model/problem.ts";

/** Mending one certificate may take this many operations for each entry of the problem. */
const MENDING_PER_ENTRY = 200;

/** Counts the work of checking an LP's multipliers on its own clock. */
export function proofMeter(clock: WorkClock, problem: Problem): Meter {
  const until = clock.operations + MENDING_PER_ENTRY * (sizeOf(problem) + 100);
  return (operations) => {
    clock.operations += operations;
    return clock.operations < until;
  };
}
