import type { MPGeneralConstraintProto, MPModelProto_Annotation, MPModelRequest } from "../messages.ts";
import { place } from "../wording.ts";
import type { Problem, Terms } from "./problem.ts";

/** An `MPModelProto` with its variables and rows as columns of numbers. */
export interface Model extends Problem {
  name: string;
  /** Engines only minimise: see `asMinimisation`. */
  maximize: boolean;
  variableName: string[];
  rowName: string[];
  general: MPGeneralConstraintProto[];
  hint: Terms | undefined;
  /** These three can't change the optimum, and are kept for conversion. */
  priority: Map<number, number>;
  lazy: Set<number>;
  annotation: MPModelProto_Annotation[];
  /** The first row whose lists of indices and coefficients differ in length, which the columns can't show. */
  ragged: { row: number; indices: number; coefficients: number } | undefined;
}

export interface ModelRequest {
  model: Model | undefined;
  /** Every field but the model. */
  fields: MPModelRequest;
  /** A solver type that the schema doesn't have, which must not pass for "unset". */
  unknownSolverType?: number | undefined;
  /** The body was only a model, so the model chooses the solver type. */
  bare: boolean;
  /** Conventions that the reader applied, for `status_str`. */
  notes: string[];
}

export const variableAt = (model: Model, j: number): string => place("variable", j, model.variableName[j]);
export const rowAt = (model: Model, i: number): string => place("constraint", i, model.rowName[i]);
export const generalAt = (model: Model, g: number): string => place("generalConstraint", g, model.general[g].name);

/** The same model with its objective negated if it maximises. `maximize` stays, as the sign for the answer. */
export function asMinimisation(model: Model): Model {
  if (!model.maximize) return model;
  const { quadratic } = model;
  const cost = new Float64Array(model.cost.length);
  for (let j = 0; j < cost.length; j++) cost[j] = 0 - model.cost[j];
  return {
    ...model,
    offset: 0 - model.offset,
    cost,
    quadratic: quadratic && { ...quadratic, coefficient: Float64Array.from(quadratic.coefficient, (q) => -q) },
  };
}

/** Every variable that a general constraint mentions. */
export function variablesOf({ generalConstraint: general }: MPGeneralConstraintProto): number[] {
  switch (general.case) {
    case "indicatorConstraint":
      return [general.value.varIndex, ...(general.value.constraint?.varIndex ?? [])];
    case "sosConstraint":
      return general.value.varIndex;
    case "quadraticConstraint":
      return [...general.value.varIndex, ...general.value.qvar1Index, ...general.value.qvar2Index];
    case "absConstraint":
      return [general.value.varIndex, general.value.resultantVarIndex];
    case undefined:
      return [];
    default:
      return [...general.value.varIndex, general.value.resultantVarIndex];
  }
}
