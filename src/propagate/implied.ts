// Propagation in one call, for those who want only the bounds.

import { FEASIBILITY } from "../check/feasibility.ts";
import { WorkClock } from "../linalg/clock.ts";
import type { Budget } from "../model/budget.ts";
import { SECONDS_PER_ENTRY } from "../model/budget.ts";
import type { Box, Problem } from "../model/problem.ts";
import { hasCrossedBounds } from "../model/problem.ts";
import { domainOf } from "./domain.ts";

/** The incumbent's objective is loosened by this part of its terms before it bounds anything. */
const CUTOFF_SLACK = 1e-6;
const RULES = { tolerance: FEASIBILITY, isRigorous: true, leastMove: 1e-3 };

/**
 * The bounds that the rows imply for every point whose objective is no worse than `cutoff`. Nothing comes back if
 * there is no such point. They are rigorous, and so may serve as proof.
 */
export function impliedBounds(problem: Problem, cutoff: number, budget: Pick<Budget, "spend">): Box | undefined {
  if (hasCrossedBounds(problem)) return undefined;
  const clock = new WorkClock();
  const slack = CUTOFF_SLACK * Math.max(Math.abs(cutoff), Math.abs(cutoff - problem.offset));
  const domain = domainOf(problem, clock, RULES, problem.quadratic ? Infinity : cutoff - problem.offset + slack);
  const holds = domain.propagate();
  budget.spend(SECONDS_PER_ENTRY * clock.operations);
  return holds ? { lower: domain.lower, upper: domain.upper } : undefined;
}
