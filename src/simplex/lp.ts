import type { Basis } from "../model/result.ts";
import type { Bounds } from "../model/tree.ts";

/** "stuck" is the end of a solve that has stopped making progress, or has found no optimum to make it towards. */
export type Ending = "optimal" | "infeasible" | "cut off" | "paused" | "stuck";

/** A linear program whose bounds can change between solves. Nothing here is trusted: its users verify what it reports. */
export interface Lp extends Bounds {
  readonly n: number;
  readonly m: number;
  /** The columns come first in this, as in the bounds. */
  readonly x: Float64Array;
  /** After "infeasible", the multipliers that show it; otherwise see `duals`. */
  readonly y: Float64Array;
  /** What rounding the duals to doubles lost, if that is known. */
  readonly remainder?: Float64Array;
  /** After "stuck", perhaps a direction in which the objective falls without end. */
  readonly ray?: Float64Array | undefined;
  /** Without the offset. */
  readonly objective: number;
  readonly pivots: number;
  /** At this many it is stuck. */
  maxPivots: number;
  /** Turns of inner loops so far: its clock. */
  readonly operations: number;
  /** Adds a user's own work to the clock. */
  count(operations: number): void;
  /** Pivots until the LP is decided, its objective is sure to pass the cutoff, or `operations` reaches `until`. */
  solve(cutoff: number, until: number): Ending;
  /** Brings `x` and the objective to full precision. */
  refresh(): void;
  duals(): Float64Array;
  basis(): Basis;
}
