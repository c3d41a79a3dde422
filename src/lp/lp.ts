import type { Problem } from "../model/problem.ts";
import type { Basis } from "../model/result.ts";

/** How far a value may pass its bound, and a reduced cost may have the wrong sign, in the simplex's own units. */
export const TOLERANCE = { primal: 1e-9, dual: 1e-9 };
/** A violation this small that no pivot can mend is rounding error. */
export const DRIFT = 1e-7;

/**
 * How a solve ended. It is "cut off" once its objective is sure to pass the cutoff, "paused" when its allowance of
 * work is spent, and "stuck" if it has stopped making progress or has reached its limit on pivots or memory.
 */
export type LpStatus = "optimal" | "infeasible" | "unbounded" | "cut off" | "paused" | "stuck";

/**
 * min cost·x  with  rowLower ≤ A·x ≤ rowUpper  and  lower ≤ x ≤ upper, solved by a simplex method.
 * Every change keeps the basis, so the next solve starts warm. Nothing here is trusted: a user that needs a proof
 * checks the multipliers against `problem`.
 */
export interface Lp {
  /** The LP as it stands, after all changes. Integrality is carried along, and ignored. */
  readonly problem: Problem;
  /** The point of the last solve, and its objective without the offset. */
  readonly x: Float64Array;
  readonly objective: number;
  /** After "infeasible": row multipliers whose weighted sum of rows no point within the bounds can meet. */
  readonly farkas: Float64Array;
  /** After "unbounded": a direction in which the objective falls without end. */
  readonly ray: Float64Array | undefined;
  /** What rounding the duals to doubles lost, if that is known. */
  readonly remainder?: Float64Array;
  readonly pivots: number;
  maxPivots: number;
  readonly basis: Basis;
  setBounds(column: number, lower: number, upper: number): void;
  /** Pivots until the LP is decided, is cut off, or the work clock reaches `until`. */
  solve(cutoff: number, until: number): LpStatus;
  /** Brings the point and the duals to full precision. If that shows them not to be optimal, the next solve goes on. */
  refine(): void;
  /** Makes the next solve start from new factors, after an answer that did not pass a check. */
  distrustFactors(): void;
  /** The row multipliers y of the basis. */
  duals(): Float64Array;
  /** The column's cost − Aᵀy. */
  reducedCost(column: number): number;
}
