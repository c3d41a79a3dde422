// The rules of the specification, one function per message.
import { ints } from "../linalg/arrays.ts";
import type { General, Indicator, Reduction, Sos } from "./general.ts";
import { generalAt, type Model, rowAt, variableAt } from "./model.ts";
import type { Row } from "./problem.ts";
import { isBinary, type Products } from "./problem.ts";
import { invalidHint, invalidModel } from "./refusal.ts";
import { plural } from "./wording.ts";

/** As in OR-Tools, a magnitude from here up counts as infinite. */
export const INFINITE = 1e100;

/** What is wrong, or nothing. Places are only put into words once there is something to say. */
type Fault = string | undefined;
/** What it takes to check an index, and to name its variable. */
type Columns = Parameters<typeof variableAt>[0];

const countsAsFinite = (value: number) => Math.abs(value) < INFINITE;
export const widened = (bound: number) => (countsAsFinite(bound) ? bound : bound * Infinity);

export const numberFault = (field: string, value: number): Fault =>
  countsAsFinite(value)
    ? undefined
    : `${field} is ${value}; it must be a finite number, smaller than ${INFINITE} in size.`;

export function boundsFault(lower: number, upper: number): Fault {
  if (lower < INFINITE && upper > -INFINITE) return undefined;
  return lower < INFINITE
    ? `upperBound is ${upper}; give a number, or leave it out for no bound.`
    : `lowerBound is ${lower}; give a number, or leave it out for no bound.`;
}

const lengthFault = (a: string, aLength: number, b: string, bLength: number): Fault =>
  aLength === bLength ? undefined : `${a} has length ${aLength} but ${b} has length ${bLength}; they must pair up.`;

function indexFault(model: Columns, field: string, j: number): Fault {
  if (Number.isNaN(j)) return missingFault(field, false);
  const n = model.variableName.length;
  if (j >= 0 && j < n) return undefined;
  return `${field} is ${j}, but the model has ${n === 0 ? "no variables" : `${plural(n, "variable")} (0 to ${n - 1})`}.`;
}

function firstFault(list: ArrayLike<number>, field: string, check: (field: string, item: number) => Fault): Fault {
  for (let k = 0; k < list.length; k++) if (check(field, list[k])) return check(`${field}[${k}]`, list[k]);
  return undefined;
}

const indicesFault = (model: Columns, field: string, list: ArrayLike<number>) =>
  firstFault(list, field, (name, j) => indexFault(model, name, j));

function repeatFault(model: Columns, list: ArrayLike<number>): Fault {
  const seen = new Set<number>();
  return firstFault(list, "varIndex", (field, j) => {
    if (seen.has(j)) return `${field} is ${j}, a duplicate: list ${variableAt(model, j)} only once.`;
    seen.add(j);
    return undefined;
  });
}

export const termsFault = (
  model: Columns,
  index: ArrayLike<number>,
  value: ArrayLike<number>,
  field = "coefficient",
): Fault =>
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

function generalRowFault(model: Model, row: Row): Fault {
  const fault = termsFault(model, row.index, row.value) ?? boundsFault(row.lower, row.upper);
  row.lower = widened(row.lower);
  row.upper = widened(row.upper);
  return fault;
}

const binaryFault = (model: Model, field: string, j: number): Fault =>
  indexFault(model, field, j) ??
  (isBinary(model, j)
    ? undefined
    : `${field} is ${variableAt(model, j)}, which is not binary; make it an integer with bounds 0 and 1.`);

const missingFault = (field: string, present: boolean): Fault =>
  present ? undefined : `${field} is missing; it is required.`;

function indicatorFault(model: Model, { binary, value, row }: Indicator): Fault {
  const rowFault = row && generalRowFault(model, row);
  return (
    binaryFault(model, "varIndex", binary) ??
    (value === 0 || value === 1 ? undefined : `varValue is ${value}; it must be 0 or 1.`) ??
    (rowFault && `constraint.${rowFault}`)
  );
}

function sosFault(model: Model, { members, weights }: Sos): Fault {
  const k = weights.findIndex((w, at) => at > 0 && w <= weights[at - 1]);
  return (
    termsFault(model, members, weights.length > 0 ? weights : members, "weight") ??
    (k < 0 ? undefined : `weight[${k}] is ${weights[k]}, after ${weights[k - 1]}; weights must be strictly increasing.`)
  );
}

function reductionFault(model: Model, { kind, operands, result, constant = 0 }: Reduction): Fault {
  const variableFault = kind === "and" || kind === "or" ? binaryFault : indexFault;
  return (
    missingFault("varIndex", operands.length > 0) ??
    firstFault(operands, "varIndex", (field, j) => variableFault(model, field, j)) ??
    variableFault(model, "resultantVarIndex", result) ??
    numberFault("constant", constant)
  );
}

const productsFault = (model: Model, { first, second, coefficient }: Products, field: string): Fault =>
  lengthFault("qvar1Index", first.length, "qvar2Index", second.length) ??
  lengthFault("qvar1Index", first.length, field, coefficient.length) ??
  indicesFault(model, "qvar1Index", first) ??
  indicesFault(model, "qvar2Index", second) ??
  firstFault(coefficient, field, numberFault);

function generalFault(model: Model, general: General): Fault {
  switch (general.kind) {
    case "none":
      return "it has no kind; set one of indicatorConstraint, sosConstraint, quadraticConstraint, absConstraint, andConstraint, orConstraint, minConstraint and maxConstraint.";
    case "indicator":
      return indicatorFault(model, general);
    case "sos1":
    case "sos2":
      return sosFault(model, general);
    case "quadratic":
      return generalRowFault(model, general.row) ?? productsFault(model, general.products, "qcoefficient");
    case "semicontinuous":
      return boundsFault(general.lower, general.upper);
    case "abs":
      return indexFault(model, "varIndex", general.operand) ?? indexFault(model, "resultantVarIndex", general.result);
    default:
      return reductionFault(model, general);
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
  const lastRowOf = ints(model.cost.length);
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
