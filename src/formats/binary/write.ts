import { create, toBinary } from "@bufbuild/protobuf";
import { rowOf, sizeOf } from "../../model/problem.ts";
import type { Answer } from "../answer.ts";
import { toExtras } from "../extras.ts";
import { MPModelProtoSchema, MPModelRequestSchema, MPVariableProtoSchema } from "../messages.ts";
import type { ValidRequest } from "../model-request.ts";
import { WireWriter } from "./wire.ts";

export function writeBinary(request: ValidRequest): Uint8Array {
  const { model, fields } = request;
  const out = new WireWriter(12 * sizeOf(model) + 64);
  const writeVariable = (j: number) => {
    if (model.lower[j] !== -Infinity) out.double(1, model.lower[j]);
    if (model.upper[j] !== Infinity) out.double(2, model.upper[j]);
    if (model.cost[j] !== 0) out.double(3, model.cost[j]);
    if (model.integer[j]) out.int(4, 1);
    out.text(5, model.variableName[j] ?? "");
    const branchingPriority = model.priority.get(j);
    if (branchingPriority)
      out.raw(toBinary(MPVariableProtoSchema, create(MPVariableProtoSchema, { branchingPriority })));
  };
  const writeRow = (i: number) => {
    const { lower, upper, index, value } = rowOf(model, i);
    if (lower !== -Infinity) out.double(2, lower);
    if (upper !== Infinity) out.double(3, upper);
    out.text(4, model.rowName[i] ?? "");
    if (model.lazy.has(i)) out.int(5, 1);
    if (index.length === 0) return;
    out.sized(6, () => {
      for (let k = 0; k < index.length; k++) out.varint(index[k]);
    });
    out.doubles(7, value);
  };
  out.sized(1, () => {
    for (let j = 0; j < model.cost.length; j++) out.sized(3, () => writeVariable(j));
    for (let i = 0; i < model.rowLower.length; i++) out.sized(4, () => writeRow(i));
    out.raw(toBinary(MPModelProtoSchema, toExtras(request)));
  });
  out.raw(toBinary(MPModelRequestSchema, fields));
  return out.finish();
}

/** An `MPSolutionResponse`. Status and objective are written even when 0, which OR-Tools needs. */
export function writeBinaryAnswer(answer: Answer): Uint8Array {
  const { variableValue = [], dualValue = [], reducedCost = [], solveInfo, log } = answer;
  const out = new WireWriter(8 * (variableValue.length + dualValue.length + reducedCost.length) + 64);
  out.int(1, answer.status);
  if (answer.objectiveValue !== undefined) out.double(2, answer.objectiveValue);
  out.doubles(3, variableValue);
  out.doubles(4, dualValue);
  if (answer.bestObjectiveBound !== undefined) out.double(5, answer.bestObjectiveBound);
  out.doubles(6, reducedCost);
  out.text(7, answer.statusStr);
  for (const solution of answer.additionalSolutions ?? []) {
    out.sized(8, () => {
      out.double(1, solution.objectiveValue);
      out.doubles(2, solution.variableValue);
    });
  }
  if (solveInfo) {
    out.sized(10, () => {
      out.double(1, solveInfo.solveWallTimeSeconds);
      out.double(2, solveInfo.solveUserTimeSeconds);
    });
  }
  out.text(11, log ?? "");
  return out.finish();
}
