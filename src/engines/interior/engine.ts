// Convex QPs by an interior-point method over a sparse factorisation.

import { Ldl } from "../../linalg/ldl.ts";
import type { Meter } from "../../linalg/ordering.ts";
import type { Budget } from "../../model/budget.ts";
import { charge, meterOf, remaining } from "../../model/budget.ts";
import type { Problem } from "../../model/problem.ts";
import { hasIntegers, sizeOf } from "../../model/problem.ts";
import type { Claim } from "../../model/result.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Engine } from "../engine.ts";
import { CentralPath } from "./path.ts";
import { polished } from "./polish.ts";
import { systemOf } from "./system.ts";

const engine = ENGINE_NAME.interior;
const MAX_ITERATIONS = 120;
/** The first claim is made at this error, and each later one when the error has fallen by the factor again. */
const FIRST_CLAIM = { error: 1e-6, factor: 0.03 };
/** A problem with no optimum shows as an error that stops falling for this many steps. */
const STALL = 20;
/** Passes of JavaScript over the problem in scaling it. */
const SETUP_PASSES = 60;

/** Yields a claim at each point that may be the optimum, and nothing between steps. */
function* claims(problem: Problem, maxEntries: number, meter: Meter): Generator<Claim | undefined, void> {
  const system = systemOf(problem);
  const factors = Ldl.analyse(system.matrix, maxEntries, meter);
  if (!factors) return;
  const { n, factor, objectiveFactor } = system;
  const path = new CentralPath(system);
  let [wanted, least, leastAt] = [FIRST_CLAIM.error, Infinity, 0];
  for (let iteration = 0; iteration < MAX_ITERATIONS && path.step(factors, meter); iteration++) {
    if (!Number.isFinite(path.error)) return;
    if (path.error < 0.9 * least) [least, leastAt] = [path.error, iteration];
    const hasStalled = iteration - leastAt >= STALL;
    const point = path.error <= wanted || hasStalled ? polished(system, path, factors, meter) : undefined;
    if (point) wanted = path.error * FIRST_CLAIM.factor;
    yield point && {
      says: "optimal",
      engine,
      x: point.slice(0, n).map((value, j) => value * factor[j]),
      duals: point.slice(n).map((value, i) => (0 - value * factor[n + i]) / objectiveFactor),
    };
    if (hasStalled || least < Number.EPSILON) return;
  }
}

/** `maxEntries` bounds the factor, at 12 bytes each. */
export const interiorEngine = (maxEntries: number): Engine => ({
  name: engine,
  accepts: (problem) => problem.quadratic !== undefined && !hasIntegers(problem),
  open({ problem }, { tally }) {
    let source: ReturnType<typeof claims> | undefined;
    let current: Budget;
    return {
      *run(budget) {
        current = budget;
        if (!source) charge(budget, sizeOf(problem), SETUP_PASSES);
        source ??= claims(problem, maxEntries, (operations) => meterOf(current)(operations));
        while (remaining(budget) > 0) {
          const { done, value } = source.next();
          if (tally && !done) tally.barrierIterations++;
          if (value) return value;
          if (done) return remaining(budget) > 0 ? { says: "failed", engine } : undefined;
          yield;
        }
        return undefined;
      },
    };
  },
});
