import { toJsonString } from "@bufbuild/protobuf";
import { base64Encode } from "@bufbuild/protobuf/wire";
import { rowOf } from "../../model/problem.ts";
import type { Answer } from "../answer.ts";
import { toExtras } from "../extras.ts";
import { MPModelProtoSchema, MPModelRequestSchema, MPSolverResponseStatusSchema } from "../messages.ts";
import type { ValidRequest } from "../model-request.ts";
import type { TextBuilder } from "../text.ts";

const unless = <T>(value: T, standard: T) => (value === standard ? undefined : value);
const double = (value: number | undefined) => (value === undefined || Number.isFinite(value) ? value : String(value));

function list(values: ArrayLike<number> | undefined): (number | string | undefined)[] | undefined {
  if (!values?.length) return undefined;
  const items = new Array(values.length);
  for (let k = 0; k < values.length; k++) items[k] = double(values[k]);
  return items;
}

/** One variable or row to a line. */
export function writeJson(request: ValidRequest, out: TextBuilder): void {
  const { model, fields } = request;
  const addList = (key: string, count: number, item: (k: number) => object) => {
    out.add(`"${key}":[`);
    for (let k = 0; k < count; k++) out.add(`${k > 0 ? "," : ""}\n${JSON.stringify(item(k))}`);
    out.add("\n]");
  };
  const addMembers = (object: string) => out.add(object === "{}" ? "}" : `,${object.slice(1)}`);
  out.add('{"model":{');
  addList("variable", model.cost.length, (j) => ({
    name: unless(model.variableName[j], ""),
    lowerBound: unless(model.lower[j], -Infinity),
    upperBound: unless(model.upper[j], Infinity),
    objectiveCoefficient: unless(model.cost[j], 0),
    isInteger: unless(model.integer[j] === 1, false),
    branchingPriority: model.priority.get(j),
  }));
  out.add(",");
  addList("constraint", model.rowLower.length, (i) => {
    const row = rowOf(model, i);
    return {
      name: unless(model.rowName[i], ""),
      lowerBound: unless(row.lower, -Infinity),
      upperBound: unless(row.upper, Infinity),
      varIndex: list(row.index),
      coefficient: list(row.value),
      isLazy: unless(model.lazy.has(i), false),
    };
  });
  addMembers(toJsonString(MPModelProtoSchema, toExtras(request)));
  addMembers(toJsonString(MPModelRequestSchema, fields));
  out.add("\n");
}

/** An `MPSolutionResponse` as ProtoJSON. */
export function writeJsonAnswer(answer: Answer): string {
  const others = answer.additionalSolutions?.map((other) => ({
    objectiveValue: other.objectiveValue,
    variableValue: list(other.variableValue),
  }));
  return `${JSON.stringify({
    status: MPSolverResponseStatusSchema.value[answer.status].name,
    statusStr: unless(answer.statusStr, ""),
    objectiveValue: double(answer.objectiveValue),
    bestObjectiveBound: double(answer.bestObjectiveBound),
    variableValue: list(answer.variableValue),
    dualValue: list(answer.dualValue),
    reducedCost: list(answer.reducedCost),
    additionalSolutions: others?.length ? others : undefined,
    solveInfo: answer.solveInfo,
    solverSpecificInfo: answer.log ? base64Encode(new TextEncoder().encode(answer.log)) : undefined,
  })}\n`;
}
