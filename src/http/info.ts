import { isOrToolsType, orToolsEngineName } from "../engines/ortools/families.ts";
import { limitsFor } from "../model/draft.ts";
import type { Platform } from "../service/job.ts";
import type { Resolved } from "../service/settings.ts";
import { startsWasm } from "../solve/plan.ts";
import { SOLVERS, type SolverInfo } from "../solve/solver-types.ts";
import { ENGINE_NAME, VERSION } from "../version.ts";

export function infoOf(settings: Resolved, { name, clock, highs }: Platform) {
  const { maxSolveSeconds } = settings;
  const builtin = startsWasm({ clock, maxSolveSeconds }) ? [ENGINE_NAME.highs, ENGINE_NAME.quick] : [ENGINE_NAME.quick];
  const serving = (solver: SolverInfo) => {
    if (solver.commercial && !settings.serveCommercialTypes) return { available: false };
    const [engine, ...alsoAnswering] =
      settings.engine === "ortools" && isOrToolsType(solver) ? [orToolsEngineName(solver), ...builtin] : builtin;
    return { available: true, engine, alsoAnswering };
  };
  return {
    name: "edgesolve",
    version: VERSION,
    host: name,
    clock,
    limits: { maxSolveSeconds, ...limitsFor(settings.maxBodyBytes), maxSolverMemoryBytes: highs.maxMemoryBytes },
    solverTypes: Object.fromEntries(SOLVERS.map((solver) => [solver.name, serving(solver)])),
  };
}
