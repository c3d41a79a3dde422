// The rules of the specification, one function per message.
import { isFieldSet } from "@bufbuild/protobuf";
import {
  MPAbsConstraintSchema,
  MPArrayConstraintSchema,
  MPArrayWithConstantConstraintSchema,
  type MPGeneralConstraintProto,
  type MPIndicatorConstraint,
  MPIndicatorConstraintSchema,
  type MPQuadraticConstraint,
  type MPSosConstraint,
} from "../messages.ts";
import { invalidHint, invalidModel } from "../refusal.ts";
import { plural } from "../wording.ts";
import { generalAt, type Model, rowAt, variableAt } from "./model.ts";
import { isBinary, type Products } from "./problem.ts";

/** As in OR-Tools, a magnitude from here up counts as infinite. */
const INFINITE = 1e100;

/** What is wrong, or nothing. Places are only put into words once there is something to say. */
type Fault = string | undefined;

const countsAsFinite = (value: number) => Math.abs(value) < INFINITE;
const widened = (bound: number) => (countsAsFinite(bound) ? bound : bound * Infinity);

const numberFault = (field: string, value: number): Fault =>
  countsAsFinite(value)
    ? undefined
    : `${field} is ${value}; it must be a finite number, smaller than ${INFINITE} in size.`;

function boundsFault(lower: number, upper: number): Fault {
  if (lower < INFINITE && upper > -INFINITE) return undefined;
  return lower < INFINITE
    ? `upperBound is ${upper}; give a number, or leave it out for no bound.`
    : `lowerBound is ${lower}; give a number, or leave it out for no bound.`;
}

const lengthFault = (a: string, aLength: number, b: string, bLength: number): Fault =>
  aLength === bLength ? undefined : `${a} has length ${aLength} but ${b} has length ${bLength}; they must pair up.`;

function indexFault(model: Model, field: string, j: number): Fault {
  const n = model.cost.length;
  if (j >= 0 && j < n) return undefined;
  return `${field} is ${j}, but the model has ${n === 0 ? "no variables" : `${plural(n, "variable")} (0 to ${n - 1})`}.`;
}

function firstFault(list: ArrayLike<number>, field: string, check: (field: string, item: number) => Fault): Fault {
  for (let k = 0; k < list.length; k++) if (check(field, list[k])) return check(`${field}[${k}]`, list[k]);
  return undefined;
}

const indicesFault = (model: Model, field: string, list: ArrayLike<number>) =>
  firstFault(list, field, (name, j) => indexFault(model, name, j));

function repeatFault(model: Model, list: ArrayLike<number>): Fault {
  const seen = new Set<number>();
  return firstFault(list, "varIndex", (field, j) => {
    if (seen.has(j)) return `${field} is ${j}, a duplicate: list ${variableAt(model, j)} only once.`;
    seen.add(j);
    return undefined;
  });
}

const termsFault = (model: Model, index: ArrayLike<number>, value: ArrayLike<number>, field = "coefficient"): Fault =>
  lengthFault("varIndex", index.length, field, value.length) ??
  indicesFault(model, "varIndex", index) ??
  firstFault(value, field, numberFault) ??
  repeatFault(model, index);

function variableFault(model: Model, j: number): Fault {
  const fault = boundsFault(model.lower[j], model.upper[j]) ?? numberFault("objectiveCoefficient", model.cost[j]);
  model.lower[j] = widened(model.lower[j]);
  model.upper[j] = widened(model.upper[j]);
  return fault;
}

function rowFault(model: Model, i: number, lastRowOf: Int32Array): Fault {
  const { index, value, rowStart, ragged } = model;
  if (ragged?.row === i) return lengthFault("varIndex", ragged.indices, "coefficient", ragged.coefficients);
  const start = rowStart[i];
  const end = rowStart[i + 1];
  for (let k = start; k < end; k++) {
    const j = index[k];
    if (j < 0 || j >= lastRowOf.length || lastRowOf[j] === i + 1 || !countsAsFinite(value[k])) {
      return termsFault(model, index.subarray(start, end), value.subarray(start, end));
    }
    lastRowOf[j] = i + 1;
  }
  const fault = boundsFault(model.rowLower[i], model.rowUpper[i]);
  model.rowLower[i] = widened(model.rowLower[i]);
  model.rowUpper[i] = widened(model.rowUpper[i]);
  return fault;
}

function boundedFault(row: { lowerBound: number; upperBound: number }): Fault {
  const fault = boundsFault(row.lowerBound, row.upperBound);
  if (row.lowerBound !== widened(row.lowerBound)) row.lowerBound = -Infinity;
  if (row.upperBound !== widened(row.upperBound)) row.upperBound = Infinity;
  return fault;
}

const binaryFault = (model: Model, field: string, j: number): Fault =>
  indexFault(model, field, j) ??
  (isBinary(model, j)
    ? undefined
    : `${field} is ${variableAt(model, j)}, which is not binary; make it an integer with bounds 0 and 1.`);

const missingFault = (field: string, present: boolean): Fault =>
  present ? undefined : `${field} is missing; it is required.`;

function indicatorFault(model: Model, indicator: MPIndicatorConstraint): Fault {
  const { varIndex, varValue, constraint } = indicator;
  const rowFault =
    constraint && (termsFault(model, constraint.varIndex, constraint.coefficient) ?? boundedFault(constraint));
  return (
    missingFault("varIndex", isFieldSet(indicator, MPIndicatorConstraintSchema.field.varIndex)) ??
    binaryFault(model, "varIndex", varIndex) ??
    (varValue === 0 || varValue === 1 ? undefined : `varValue is ${varValue}; it must be 0 or 1.`) ??
    (rowFault && `constraint.${rowFault}`)
  );
}

function sosFault(model: Model, { varIndex, weight }: MPSosConstraint): Fault {
  const k = weight.findIndex((w, at) => at > 0 && w <= weight[at - 1]);
  return (
    termsFault(model, varIndex, weight.length > 0 ? weight : varIndex, "weight") ??
    (k < 0 ? undefined : `weight[${k}] is ${weight[k]}, after ${weight[k - 1]}; weights must be strictly increasing.`)
  );
}

const productsFault = (model: Model, { first, second, coefficient }: Products, field: string): Fault =>
  lengthFault("qvar1Index", first.length, "qvar2Index", second.length) ??
  lengthFault("qvar1Index", first.length, field, coefficient.length) ??
  indicesFault(model, "qvar1Index", first) ??
  indicesFault(model, "qvar2Index", second) ??
  firstFault(coefficient, field, numberFault);

export const productsOf = (row: MPQuadraticConstraint): Products => ({
  first: row.qvar1Index,
  second: row.qvar2Index,
  coefficient: row.qcoefficient,
});

function generalFault(model: Model, { generalConstraint: general }: MPGeneralConstraintProto): Fault {
  switch (general.case) {
    case undefined:
      return "it has no kind; set one of indicatorConstraint, sosConstraint, quadraticConstraint, absConstraint, andConstraint, orConstraint, minConstraint and maxConstraint.";
    case "indicatorConstraint":
      return indicatorFault(model, general.value);
    case "sosConstraint":
      return sosFault(model, general.value);
    case "quadraticConstraint":
      return (
        termsFault(model, general.value.varIndex, general.value.coefficient) ??
        productsFault(model, productsOf(general.value), "qcoefficient") ??
        boundedFault(general.value)
      );
    case "absConstraint":
      return (
        missingFault("varIndex", isFieldSet(general.value, MPAbsConstraintSchema.field.varIndex)) ??
        missingFault("resultantVarIndex", isFieldSet(general.value, MPAbsConstraintSchema.field.resultantVarIndex)) ??
        indexFault(model, "varIndex", general.value.varIndex) ??
        indexFault(model, "resultantVarIndex", general.value.resultantVarIndex)
      );
    case "andConstraint":
    case "orConstraint":
      return (
        missingFault("varIndex", general.value.varIndex.length > 0) ??
        missingFault("resultantVarIndex", isFieldSet(general.value, MPArrayConstraintSchema.field.resultantVarIndex)) ??
        firstFault(general.value.varIndex, "varIndex", (field, j) => binaryFault(model, field, j)) ??
        binaryFault(model, "resultantVarIndex", general.value.resultantVarIndex)
      );
    default:
      return (
        missingFault("varIndex", general.value.varIndex.length > 0) ??
        missingFault(
          "resultantVarIndex",
          isFieldSet(general.value, MPArrayWithConstantConstraintSchema.field.resultantVarIndex),
        ) ??
        indicesFault(model, "varIndex", general.value.varIndex) ??
        indexFault(model, "resultantVarIndex", general.value.resultantVarIndex) ??
        numberFault("constant", general.value.constant)
      );
  }
}

/** Throws the first fault. On the way, bounds that count as infinite become ±Infinity. */
export function validateModel(model: Model | undefined): Model {
  if (!model) throw invalidModel('The request has no model. Put the variables and constraints in its "model" field.');
  const check = (count: number, faultOf: (k: number) => Fault, at: (model: Model, k: number) => string) => {
    for (let k = 0; k < count; k++) {
      const fault = faultOf(k);
      if (fault) throw invalidModel(`${at(model, k)}: ${fault}`);
    }
  };
  const lastRowOf = new Int32Array(model.cost.length);
  check(
    1,
    () => numberFault("objectiveOffset", model.offset),
    () => "model",
  );
  check(model.cost.length, (j) => variableFault(model, j), variableAt);
  check(model.rowLower.length, (i) => rowFault(model, i, lastRowOf), rowAt);
  check(model.general.length, (g) => generalFault(model, model.general[g]), generalAt);
  check(
    1,
    () => model.quadratic && productsFault(model, model.quadratic, "coefficient"),
    () => "quadraticObjective",
  );
  const hintFault = model.hint && termsFault(model, model.hint.index, model.hint.value, "varValue");
  if (hintFault) throw invalidHint(`solutionHint: ${hintFault}`);
  return model;
}
