// MathOpt's solver types and parameters, in the core's terms.

import {
  type BasisProto,
  BasisStatusProto,
  EmphasisProto,
  LPAlgorithmProto,
  SolverTypeProto,
  SolverTypeProtoSchema,
} from "../../gen/ortools/service/v1/mathopt/mathopt_pb.ts";
import type { Model } from "../../model/model.ts";
import { hasIntegers } from "../../model/problem.ts";
import { incompatible, invalidParameters, unavailable } from "../../model/refusal.ts";
import { BASIS_STATUS, type Basis } from "../../model/result.ts";
import type { SolveSettings } from "../../model/settings.ts";
import { withGapOf } from "../gaps.ts";
import type { Ids } from "./ids.ts";
import type { Translated } from "./model.ts";
import type { Id, MathOptRequest, Plain } from "./request.ts";

const { SOLVER_TYPE_GLOP, SOLVER_TYPE_PDLP, SOLVER_TYPE_OSQP, SOLVER_TYPE_ECOS, SOLVER_TYPE_SCS } = SolverTypeProto;
const CONTINUOUS_ONLY: SolverTypeProto[] = [
  SOLVER_TYPE_GLOP,
  SOLVER_TYPE_PDLP,
  SOLVER_TYPE_OSQP,
  SOLVER_TYPE_ECOS,
  SOLVER_TYPE_SCS,
];
const COMMERCIAL: SolverTypeProto[] = [SolverTypeProto.SOLVER_TYPE_GUROBI, SolverTypeProto.SOLVER_TYPE_XPRESS];
const INT_MAX = 2 ** 31 - 1;

const GAP_FAMILIES: Partial<Record<SolverTypeProto, string>> = {
  [SolverTypeProto.SOLVER_TYPE_GSCIP]: "SCIP",
  [SolverTypeProto.SOLVER_TYPE_CP_SAT]: "SAT",
};
const ALGORITHMS: Record<LPAlgorithmProto, SolveSettings> = {
  [LPAlgorithmProto.LP_ALGORITHM_UNSPECIFIED]: {},
  [LPAlgorithmProto.LP_ALGORITHM_PRIMAL_SIMPLEX]: { lpMethod: "simplex", simplexVariant: "primal" },
  [LPAlgorithmProto.LP_ALGORITHM_DUAL_SIMPLEX]: { lpMethod: "simplex", simplexVariant: "dual" },
  [LPAlgorithmProto.LP_ALGORITHM_BARRIER]: { lpMethod: "barrier" },
  [LPAlgorithmProto.LP_ALGORITHM_FIRST_ORDER]: { lpMethod: "first order" },
};

/** As upstream, a solver of continuous problems refuses integers; it doesn't relax them. */
export function requireSolver(type: SolverTypeProto, model: Model, servesCommercial: boolean): void {
  const { name } = SolverTypeProtoSchema.value[type];
  if (COMMERCIAL.includes(type) && !servesCommercial)
    throw unavailable(
      `${name} needs a commercial licence. Use SOLVER_TYPE_HIGHS, or have the operator set SERVE_COMMERCIAL_TYPES to serve it with the open engines.`,
    );
  if (!CONTINUOUS_ONLY.includes(type) || !(hasIntegers(model) || model.general.length > 0)) return;
  const what = hasIntegers(model) ? "integer variables" : `${model.general[0].kind} constraints`;
  throw incompatible(`${name} takes no ${what}. Use SOLVER_TYPE_GSCIP or SOLVER_TYPE_HIGHS.`);
}

export function settingsOf({ parameters, solverType }: MathOptRequest): SolveSettings {
  if (!parameters) return {};
  const atLeast = (name: keyof typeof parameters, least: number): number | undefined => {
    const value = parameters[name] as Id | undefined;
    if (value === undefined || value >= least) return value === undefined ? undefined : Number(value);
    throw invalidParameters(
      `parameters.${name} is ${value}; give ${least > -Infinity ? `${least} or more` : "a number"}, or leave it out.`,
    );
  };
  const count = (name: keyof typeof parameters, least: number) => {
    const value = atLeast(name, least);
    return value && Math.min(value, INT_MAX);
  };
  for (const name of ["cutoffLimit", "objectiveLimit", "bestBoundLimit"] as const) atLeast(name, -Infinity);
  atLeast("threads", 1);
  atLeast("solutionPoolSize", 0);
  const isOff = (name: "presolve" | "scaling" | "heuristics") => parameters[name] === EmphasisProto.EMPHASIS_OFF;
  const settings = {
    ...ALGORITHMS[parameters.lpAlgorithm],
    timeLimit: atLeast("timeLimit", 0),
    relativeGap: atLeast("relativeGapTolerance", 0),
    absoluteGap: atLeast("absoluteGapTolerance", 0),
    simplexIterationLimit: count("iterationLimit", 0),
    barrierIterationLimit: count("iterationLimit", 0),
    nodeLimit: count("nodeLimit", 0),
    solutionLimit: count("solutionLimit", 1),
    seed: parameters.randomSeed && Math.max(0, parameters.randomSeed),
    presolve: isOff("presolve") ? "off" : undefined,
    scaling: isOff("scaling") ? "off" : undefined,
    heuristicEffort: isOff("heuristics") ? 0 : undefined,
  };
  const given = Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
  return withGapOf(GAP_FAMILIES[solverType] ?? "HIGHS", given);
}

/** What the basis leaves out is new since it was found: a row is basic, and a variable is not. */
export function basisFrom(given: Plain<BasisProto>, { model, variables, constraints }: Translated): Basis {
  const statuses = (
    part: "variableStatus" | "constraintStatus",
    ids: Ids,
    lower: Float64Array,
    upper: Float64Array,
  ) => {
    const { index, value } = ids.vector(`modelParameters.initialBasis.${part}`, given[part]);
    const told = new Int32Array(lower.length).fill(
      part === "constraintStatus" ? BasisStatusProto.BASIS_STATUS_BASIC : 0,
    );
    for (const [k, place] of index.entries()) told[place] = value[k];
    // A bound may have been taken away since.
    return told.map((status, k) => {
      if (status === BasisStatusProto.BASIS_STATUS_BASIC) return BASIS_STATUS.basic;
      const isUpper =
        upper[k] < Infinity && (status === BasisStatusProto.BASIS_STATUS_AT_UPPER_BOUND || lower[k] === -Infinity);
      return isUpper ? BASIS_STATUS.upper : lower[k] > -Infinity ? BASIS_STATUS.lower : BASIS_STATUS.zero;
    });
  };
  return {
    columns: statuses("variableStatus", variables, model.lower, model.upper),
    rows: statuses("constraintStatus", constraints, model.rowLower, model.rowUpper),
  };
}
