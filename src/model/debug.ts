import type { Problem } from "./problem.ts";

/**
 * A known optimum, for tests. Whatever removes points from a problem tells it so, and it throws, with the name of the
 * culprit, if the optimal value has been lost.
 */
export interface DebugSolution {
  /** Presolve starts on a problem. */
  follow(problem: Problem): void;
  /** A reduction has left this problem, on these of its columns; or nothing, if it found that there is no point. */
  checkReduction(name: string, left: { problem: Problem; columns: Int32Array } | undefined): void;
  /** The points of the problem for which `excludes` holds are said to be infeasible, or no better than `bound`. */
  checkExclusion(name: string, problem: Problem, bound: number, excludes: (x: Float64Array) => boolean): void;
}
