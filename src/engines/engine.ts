// The interface between choosing how to solve and the engines that do it.
import type { Terms } from "../model/problem.ts";
import type { Budget } from "../solve/budget.ts";
import type { HighsHost } from "./highs/runtime.ts";

/** Settings under HiGHS's option names, into which every dialect is translated. */
export type Options = Record<string, number | string | boolean>;

export type Stop =
  "time" | "hard stop" | "memory" | "trouble" | "iterations" | "nodes or solutions" | "objective target";

export interface Progress {
  incumbent?: number;
  bound?: number;
}

export interface Task {
  budget: Budget;
  /** Only what the caller set. */
  options: Options;
  /** How far a row may be missed. */
  tolerance: number;
  /** Absent where the time cap is too short to start the wasm. */
  highs: HighsHost | undefined;
  hint?: Terms | undefined;
  /** Known beforehand, so that no ray is sought. */
  isBounded?: boolean | undefined;
  /** Asks for the sensitivity of an LP optimum. */
  ranging?: boolean | undefined;
  log?: ((text: string) => void) | undefined;
  progress?: ((progress: Progress) => void) | undefined;
}

/** For each column, the costs at which the basis stays optimal; for each row, the values of its active bound. */
export interface Ranges {
  costLower: Float64Array;
  costUpper: Float64Array;
  boundLower: Float64Array;
  boundUpper: Float64Array;
  columnStatus: Int32Array;
  rowStatus: Int32Array;
}

export interface Outcome {
  status: "optimal" | "stopped" | "infeasible" | "unbounded" | "failed";
  engine: string;
  /** Always a point that has passed the checker. */
  x?: Float64Array | undefined;
  duals?: Float64Array | undefined;
  /** No feasible point has a smaller objective. */
  bound?: number | undefined;
  ray?: Float64Array | undefined;
  /** Row multipliers that prove an LP infeasible. */
  farkas?: Float64Array | undefined;
  /** After a failure: the point whose nearly whole integers could not be rounded. Branching on one may settle it. */
  unrounded?: Float64Array | undefined;
  ranges?: Ranges | undefined;
  stop?: Stop | undefined;
  /** Why it failed, or what shows it infeasible. */
  cause?: string | undefined;
}

const DEFAULT_RELATIVE_GAP = 1e-4;
/** Scaled down with the costs, so that tiny objectives aren't all equal. */
const DEFAULT_ABSOLUTE_GAP = 1e-6;

/** How far the objective may be from the bound in an answer called optimal. */
export function allowedGap(options: Options, objective: number, largestCost: number): number {
  const absolute = Number(options.mip_abs_gap ?? DEFAULT_ABSOLUTE_GAP * Math.min(1, largestCost || 1));
  return Math.max(absolute, Number(options.mip_rel_gap ?? DEFAULT_RELATIVE_GAP) * Math.abs(objective));
}

/** Any other setting is about how one run of HiGHS works, so a shortcut has to stand aside for it. */
export const setsOnlyGaps = (options: Options): boolean =>
  Object.keys(options).every((name) => name === "mip_rel_gap" || name === "mip_abs_gap");
