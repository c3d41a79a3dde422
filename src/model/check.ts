// Verifies a point against a model, with no trust in the engine that found it.
import { isFieldSet } from "@bufbuild/protobuf";
import {
  type MPArrayWithConstantConstraint,
  MPArrayWithConstantConstraintSchema,
  type MPGeneralConstraintProto,
} from "../messages.ts";
import type { Problem, Products, Row } from "./problem.ts";
import { productsOf } from "./validate.ts";

/** How far a row may be missed when the caller names no tolerance. */
export const FEASIBILITY = 1e-6;
/** The part of a sum's terms that floating point may lose. */
export const ROUNDING = 1e-12;

/** A row of tiny coefficients gets a tolerance to match, or 1e-10·x ≥ 1e-9 would hold at x = 0. */
const rowAllowance = (tolerance: number, largest: number, magnitude: number): number =>
  tolerance * Math.min(1, largest) + ROUNDING * magnitude;

/** Makes integers exact and puts every value inside its bounds. The rows then show whether that was harmless. */
export function snapped(problem: Problem, x: ArrayLike<number>): Float64Array {
  const { lower, upper, integer } = problem;
  const point = new Float64Array(lower.length);
  for (let j = 0; j < point.length; j++) {
    // Adding 0 turns −0 into 0.
    point[j] = Math.min(upper[j], Math.max(lower[j], integer[j] ? Math.round(x[j]) : x[j])) + 0;
  }
  return point;
}

function brokenVariable({ lower, upper, integer }: Problem, x: Float64Array): number {
  for (let j = 0; j < lower.length; j++) {
    if (!(x[j] >= lower[j] && x[j] <= upper[j] && (integer[j] ? Number.isInteger(x[j]) : Number.isFinite(x[j]))))
      return j;
  }
  return -1;
}

export function brokenRow(problem: Problem, x: Float64Array, tolerance: number): number {
  const { rowStart, index, value, rowLower, rowUpper, integer } = problem;
  for (let i = 0; i < rowLower.length; i++) {
    let activity = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) activity += value[k] * x[index[k]];
    if (activity >= rowLower[i] && activity <= rowUpper[i]) continue;
    let largest = 0;
    let magnitude = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      // An integer at 0 adds exactly nothing, so a big-M that is switched off earns the row no tolerance.
      if (!integer[index[k]] || x[index[k]] !== 0) largest = Math.max(largest, Math.abs(value[k]));
      magnitude += Math.abs(value[k] * x[index[k]]);
    }
    if (!(Math.max(rowLower[i] - activity, activity - rowUpper[i]) <= rowAllowance(tolerance, largest, magnitude)))
      return i;
  }
  return -1;
}

export const isFeasible = (problem: Problem, x: Float64Array, tolerance: number): boolean =>
  brokenVariable(problem, x) < 0 && brokenRow(problem, x, tolerance) < 0;

export function rowHolds(row: Row, x: Float64Array, tolerance: number, products?: Products): boolean {
  let [activity, largest, magnitude] = [0, 0, 0];
  const add = (coefficient: number, factor: number) => {
    activity += coefficient * factor;
    largest = Math.max(largest, Math.abs(coefficient));
    magnitude += Math.abs(coefficient * factor);
  };
  for (let k = 0; k < row.index.length; k++) add(row.value[k], x[row.index[k]]);
  for (let k = 0; products && k < products.first.length; k++)
    add(products.coefficient[k], x[products.first[k]] * x[products.second[k]]);
  return Math.max(row.lower - activity, activity - row.upper) <= rowAllowance(tolerance, largest, magnitude);
}

export const asRow = (row: {
  varIndex: number[];
  coefficient: number[];
  lowerBound: number;
  upperBound: number;
}): Row => ({
  index: row.varIndex,
  value: row.coefficient,
  lower: row.lowerBound,
  upper: row.upperBound,
});

/** An unset constant takes no part in a min or a max. */
export const constantOf = (general: MPArrayWithConstantConstraint): number | undefined =>
  isFieldSet(general, MPArrayWithConstantConstraintSchema.field.constant) ? general.constant : undefined;

export function generalHolds(
  { generalConstraint: general }: MPGeneralConstraintProto,
  x: Float64Array,
  tolerance: number,
): boolean {
  const equals = (j: number, wanted: number) => Math.abs(x[j] - wanted) <= rowAllowance(tolerance, 1, Math.abs(wanted));
  switch (general.case) {
    case undefined:
      return false;
    case "indicatorConstraint": {
      const { varIndex, varValue, constraint } = general.value;
      return x[varIndex] !== varValue || !constraint || rowHolds(asRow(constraint), x, tolerance);
    }
    case "sosConstraint": {
      const nonZero = general.value.varIndex.flatMap((j, position) => (equals(j, 0) ? [] : [position]));
      // The type's number is how far apart two non-zero members may stand: 0 for SOS1, 1 for SOS2.
      return nonZero.length === 0 || nonZero[nonZero.length - 1] - nonZero[0] <= general.value.type;
    }
    case "quadraticConstraint":
      return rowHolds(asRow(general.value), x, tolerance, productsOf(general.value));
    case "absConstraint":
      return equals(general.value.resultantVarIndex, Math.abs(x[general.value.varIndex]));
    case "andConstraint":
      return equals(general.value.resultantVarIndex, Number(general.value.varIndex.every((j) => x[j] === 1)));
    case "orConstraint":
      return equals(general.value.resultantVarIndex, Number(general.value.varIndex.some((j) => x[j] === 1)));
    default: {
      const pick = general.case === "minConstraint" ? Math.min : Math.max;
      const { varIndex, resultantVarIndex } = general.value;
      return equals(
        resultantVarIndex,
        varIndex.reduce((best, j) => pick(best, x[j]), constantOf(general.value) ?? x[varIndex[0]]),
      );
    }
  }
}
