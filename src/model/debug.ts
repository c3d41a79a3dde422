import type { Problem } from "./problem.ts";

/**
 * A known optimum, for tests. Whatever removes points from a problem tells it so, and it throws, with the name of the
 * culprit, if the optimal value has been lost.
 */
export interface DebugSolution {
  /** A reduction has turned the problem that was being presolved into this one; into nothing if it found no point. */
  checkReduction(name: string, reduced: Problem | undefined): void;
  /** The points of the problem for which `excludes` holds are said to be infeasible, or no better than `bound`. */
  checkExclusion(name: string, problem: Problem, bound: number, excludes: (x: Float64Array) => boolean): void;
}
