// The parts of a model that stay messages, because they are rare or small.

import { create } from "@bufbuild/protobuf";
import type { Model } from "../model/model.ts";
import { incompatible } from "../model/refusal.ts";
import { fromGeneralProto, toGeneralProto } from "./general.ts";
import { type MPModelProto, MPModelProtoSchema } from "./messages.ts";
import type { ValidRequest } from "./model-request.ts";

export function fromExtras(proto: MPModelProto): Partial<Model> {
  const { quadraticObjective: products, solutionHint: hint } = proto;
  const hasProducts =
    products && products.qvar1Index.length + products.qvar2Index.length + products.coefficient.length > 0;
  return {
    name: proto.name,
    maximize: proto.maximize,
    offset: proto.objectiveOffset,
    general: proto.generalConstraint.map(fromGeneralProto),
    quadratic: hasProducts
      ? { first: products.qvar1Index, second: products.qvar2Index, coefficient: products.coefficient }
      : undefined,
    hint: hint && { index: hint.varIndex, value: hint.varValue },
  };
}

export function toExtras({ model, annotations }: ValidRequest): MPModelProto {
  const { name, maximize, offset, general, quadratic, hint } = model;
  return create(MPModelProtoSchema, {
    ...(name !== "" && { name }),
    ...(maximize && { maximize }),
    ...(offset !== 0 && { objectiveOffset: offset }),
    generalConstraint: general.map(toGeneralProto),
    annotation: annotations,
    quadraticObjective: quadratic && {
      qvar1Index: Array.from(quadratic.first),
      qvar2Index: Array.from(quadratic.second),
      coefficient: Array.from(quadratic.coefficient),
    },
    solutionHint: hint && { varIndex: Array.from(hint.index), varValue: Array.from(hint.value) },
  });
}

export const deltaRefused = () =>
  incompatible(
    "model_delta (modelDelta) names a file on the server, and this service reads none. POST the model and its changes to /v1/scenarios instead.",
  );
