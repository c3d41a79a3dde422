// Our settings in each back end's words.
import type { SolveSettings } from "../../model/settings.ts";

type Value = number | string | boolean;
/** A parameter and its value; "covered" if there is nothing to say, and nothing if it can't be said. */
type Spelling = (value: Value) => [string, Value] | "covered" | undefined;

const as =
  (key: string): Spelling =>
  (value) => [key, value];
const covered: Spelling = () => "covered";
const onlySimplex: Spelling = (value) => (value === "simplex" ? "covered" : undefined);

const SPELLINGS: Record<string, { [K in keyof SolveSettings]?: Spelling }> = {
  SCIP: {
    relativeGap: as("limits/gap"),
    primalTolerance: as("numerics/feastol"),
    integralityTolerance: covered,
    dualTolerance: as("numerics/dualfeastol"),
    presolve: (value) => ["presolving/maxrounds", value === "on" ? -1 : 0],
    scaling: (value) => ["lp/scaling", value === "off" ? 0 : 1],
    lpMethod: onlySimplex,
    simplexVariant: (value) => ["lp/initalgorithm", value === "dual" ? "d" : "p"],
  },
  GLOP: {
    relativeGap: covered,
    primalTolerance: as("primal_feasibility_tolerance"),
    integralityTolerance: covered,
    dualTolerance: as("dual_feasibility_tolerance"),
    presolve: (value) => ["use_preprocessing", value === "on"],
    scaling: (value) => ["use_scaling", value !== "off"],
    lpMethod: onlySimplex,
    simplexVariant: (value) => ["use_dual_simplex", value === "dual"],
  },
  SAT: { relativeGap: as("relative_gap_limit"), presolve: (value) => ["cp_model_presolve", value === "on"] },
  BOP: { relativeGap: as("relative_gap_limit") },
};

/** Whether the back end has a parameter format of its own. */
export const hasOwnFormat = (family: string): boolean => family in SPELLINGS;

/** One line of that format. */
export const parameterLine = (family: string, key: string, value: Value): string =>
  `${key}${family === "SCIP" ? " =" : ":"} ${value}`;

/** The settings as the back end's parameters, or nothing if it can't be told one of them. */
export function toParameters(family: string, settings: SolveSettings): Map<string, Value> | undefined {
  // One solve is one core, as with the built-in engines.
  const parameters = new Map<string, Value>(family === "SAT" ? [["num_workers", 1]] : []);
  for (const [name, value] of Object.entries(settings)) {
    const spelt = SPELLINGS[family]?.[name as keyof SolveSettings]?.(value);
    if (!spelt) return undefined;
    if (spelt !== "covered") parameters.set(...spelt);
  }
  return parameters;
}
