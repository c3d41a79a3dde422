// General constraints to and from their messages.

import { create, type DescField, isFieldSet, type Message, type MessageInitShape } from "@bufbuild/protobuf";
import type { General } from "../model/general.ts";
import { MISSING } from "../model/general.ts";
import type { Model } from "../model/model.ts";
import { type Column, extended, type Row } from "../model/problem.ts";
import type { MPConstraintProto, MPGeneralConstraintProto, MPQuadraticConstraint } from "./messages.ts";
import {
  MPAbsConstraintSchema,
  MPArrayConstraintSchema,
  MPArrayWithConstantConstraintSchema,
  MPGeneralConstraintProtoSchema,
  MPIndicatorConstraintSchema,
  MPSosConstraint_Type,
} from "./messages.ts";

type Kind = MessageInitShape<typeof MPGeneralConstraintProtoSchema>["generalConstraint"];

const REDUCTIONS = { andConstraint: "and", orConstraint: "or", minConstraint: "min", maxConstraint: "max" } as const;

const given = (message: Message, field: DescField): number | undefined =>
  isFieldSet(message, field) ? Reflect.get(message, field.localName) : undefined;

const fromRow = (row: MPConstraintProto | MPQuadraticConstraint): Row => ({
  index: row.varIndex,
  value: row.coefficient,
  lower: row.lowerBound,
  upper: row.upperBound,
});

const toRow = ({ index, value, lower, upper }: Row) => ({
  varIndex: Array.from(index),
  coefficient: Array.from(value),
  ...(lower !== -Infinity && { lowerBound: lower }),
  ...(upper !== Infinity && { upperBound: upper }),
});

export function fromGeneralProto({
  name,
  generalConstraint: { case: kind, value },
}: MPGeneralConstraintProto): General {
  switch (kind) {
    case undefined:
      return { name, kind: "none" };
    case "indicatorConstraint": {
      const { constraint: row } = value;
      return {
        name,
        kind: "indicator",
        binary: given(value, MPIndicatorConstraintSchema.field.varIndex) ?? MISSING,
        value: value.varValue,
        row: row && { ...fromRow(row), name: row.name, lazy: row.isLazy },
      };
    }
    case "sosConstraint": {
      const isSos2 = value.type === MPSosConstraint_Type.SOS2;
      return { name, kind: isSos2 ? "sos2" : "sos1", members: value.varIndex, weights: value.weight };
    }
    case "quadraticConstraint": {
      const products = { first: value.qvar1Index, second: value.qvar2Index, coefficient: value.qcoefficient };
      return { name, kind: "quadratic", row: fromRow(value), products };
    }
    case "absConstraint": {
      const { varIndex, resultantVarIndex } = MPAbsConstraintSchema.field;
      const [operand = MISSING, result = MISSING] = [given(value, varIndex), given(value, resultantVarIndex)];
      return { name, kind: "abs", operand, result };
    }
    case "andConstraint":
    case "orConstraint": {
      const result = given(value, MPArrayConstraintSchema.field.resultantVarIndex) ?? MISSING;
      return { name, kind: REDUCTIONS[kind], operands: value.varIndex, result };
    }
    default: {
      const { resultantVarIndex, constant } = MPArrayWithConstantConstraintSchema.field;
      const result = given(value, resultantVarIndex) ?? MISSING;
      return { name, kind: REDUCTIONS[kind], operands: value.varIndex, result, constant: given(value, constant) };
    }
  }
}

function kindOf(general: General): Kind {
  switch (general.kind) {
    case "none":
    case "semicontinuous":
      return { case: undefined };
    case "indicator": {
      const { binary, value, row } = general;
      const constraint = row && { ...toRow(row), name: row.name || undefined, isLazy: row.lazy || undefined };
      return { case: "indicatorConstraint", value: { varIndex: binary, varValue: value, constraint } };
    }
    case "sos1":
    case "sos2": {
      const type = general.kind === "sos2" ? MPSosConstraint_Type.SOS2 : undefined;
      return { case: "sosConstraint", value: { type, varIndex: general.members, weight: general.weights } };
    }
    case "quadratic": {
      const { first, second, coefficient } = general.products;
      const [qvar1Index, qvar2Index, qcoefficient] = [first, second, coefficient].map((list) => Array.from(list));
      return { case: "quadraticConstraint", value: { ...toRow(general.row), qvar1Index, qvar2Index, qcoefficient } };
    }
    case "abs":
      return { case: "absConstraint", value: { varIndex: general.operand, resultantVarIndex: general.result } };
    default: {
      const { kind, operands, result, constant } = general;
      return { case: `${kind}Constraint`, value: { varIndex: operands, resultantVarIndex: result, constant } } as Kind;
    }
  }
}

export const toGeneralProto = (general: General): MPGeneralConstraintProto =>
  create(MPGeneralConstraintProtoSchema, { name: general.name || undefined, generalConstraint: kindOf(general) });

/** No message holds a semi-continuous variable, so each gets a binary after the model's own variables, and two indicators. */
export function withoutSemicontinuous(model: Model): Model {
  const columns: Column[] = [];
  const variableName = [...model.variableName];
  const general = model.general.flatMap((one): General[] => {
    if (one.kind !== "semicontinuous") return [one];
    columns.push({ lower: 0, upper: 1, cost: 0, integer: true });
    const binary = variableName.push(`${model.variableName[one.variable]}_is_on`) - 1;
    const within = (lower: number, upper: number) => ({ index: [one.variable], value: [1], lower, upper });
    return [
      { name: one.name, kind: "indicator", binary, value: 0, row: within(0, 0) },
      { name: one.name, kind: "indicator", binary, value: 1, row: within(one.lower, one.upper) },
    ];
  });
  return columns.length === 0 ? model : { ...extended(model, columns, []), variableName, general };
}
