import type { SolverInfo } from "../../solve/solver-types.ts";

export const ORTOOLS_PACKAGE = "or-tools-wasm";
export const ORTOOLS_VERSION = "0.9.1";

const FAMILIES = ["GLOP", "CLP", "GLPK", "SCIP", "CBC", "BOP", "SAT", "KNAPSACK"];

export const isOrToolsType = ({ family }: SolverInfo): boolean => FAMILIES.includes(family);
export const orToolsEngineName = ({ family }: SolverInfo): string =>
  `ortools-${family.toLowerCase()}/${ORTOOLS_VERSION}`;
