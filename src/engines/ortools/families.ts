export const ORTOOLS_PACKAGE = "or-tools-wasm";
export const ORTOOLS_VERSION = "0.9.1";

/** The back ends that the package has. */
export const ORTOOLS_FAMILIES = ["GLOP", "CLP", "GLPK", "SCIP", "CBC", "BOP", "SAT", "KNAPSACK"];

export const orToolsEngineName = (family: string): string => `ortools-${family.toLowerCase()}/${ORTOOLS_VERSION}`;
