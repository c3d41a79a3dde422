import type { SolveSettings } from "../model/settings.ts";

/**
 * A relative gap means what the named solver means by it. It is |objective − bound| over the smaller of the
 * two in SCIP, the larger in BOP, max(1, |objective|) in CP-SAT, and |objective| in HiGHS, Gurobi and CPLEX.
 */
export function withGapOf(family: string, settings: SolveSettings): SolveSettings {
  const { relativeGap, absoluteGap = 0 } = settings;
  if (!relativeGap) return settings;
  if (family === "SCIP") return { ...settings, gapBase: "smaller" };
  if (family === "BOP") return { ...settings, gapBase: "larger" };
  return family === "SAT" ? { ...settings, absoluteGap: Math.max(absoluteGap, relativeGap) } : settings;
}
