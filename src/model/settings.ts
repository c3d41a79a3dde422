/** How to solve, as the caller set it. Each engine translates what it has, and fills in the rest itself. */
export interface SolveSettings {
  /** OPTIMAL needs objective − bound ≤ relativeGap · |objective|. Default: 1e-4 for a MIP. */
  relativeGap?: number;
  /** Makes that gap relative to the smaller or the larger of |objective| and |bound|. */
  gapBase?: "smaller" | "larger";
  /** Or ≤ absoluteGap, in the objective's units. */
  absoluteGap?: number;
  timeLimit?: number;
  seed?: number;

  primalTolerance?: number;
  dualTolerance?: number;
  integralityTolerance?: number;
  barrierTolerance?: number;

  nodeLimit?: number;
  /** Nodes without a better solution. */
  stallNodeLimit?: number;
  leafLimit?: number;
  /** Counts improving solutions. */
  solutionLimit?: number;
  simplexIterationLimit?: number;
  barrierIterationLimit?: number;
  qpIterationLimit?: number;

  presolve?: Switch;
  lpMethod?: "automatic" | "simplex" | "barrier" | "first order";
  simplexVariant?: "automatic" | "dual" | "primal";
  crossover?: Switch;
  scaling?: "off" | "automatic" | "equilibration" | "forced equilibration" | "largest entry";
  dualPricing?: Pricing;
  primalPricing?: Pricing;

  symmetry?: boolean;
  restarts?: boolean;
  /** How often a variable is strong-branched on before its pseudocosts are trusted. */
  reliability?: number;
  /** The share of a MIP's time for primal heuristics. */
  heuristicEffort?: number;
  feasibilityJump?: boolean;
  rins?: boolean;
  rens?: boolean;
  reducedCostHeuristic?: boolean;
  ziRounding?: boolean;
  shifting?: boolean;
}

type Switch = "on" | "off" | "automatic";
type Pricing = "automatic" | "dantzig" | "devex" | "steepest edge";

/** Whether nothing is set but these. An engine that can't honour a setting must leave the problem to one that can. */
export function setsOnly(settings: SolveSettings, names: readonly (keyof SolveSettings)[]): boolean {
  for (const name in settings) if (!names.includes(name as keyof SolveSettings)) return false;
  return true;
}

/** The settings that say when an answer is good enough, and nothing about how to find it. */
export const GAPS = ["relativeGap", "gapBase", "absoluteGap"] as const;
