// The page gets the answer that any other caller would, and draws it from lists in the model's order.

import { create } from "@bufbuild/protobuf";
import type { Either } from "../client/replies.ts";
import { type MPModelProto, type MPSolutionResponse, MPSolutionResponseSchema } from "../formats/messages.ts";
import { keysOf } from "./rows.ts";

export function asLists(model: MPModelProto, answer: Either<"solution">): MPSolutionResponse {
  if (!("variables" in answer)) return answer;
  const { status, objectiveValue, variables, reducedCosts, constraints } = answer;
  // The variables by which soft rows are missed come last, and the answer leaves them out.
  const columns = keysOf(model.variable.slice(0, Object.keys(variables).length), "variable");
  const hasDuals = Object.keys(reducedCosts).length > 0;
  return create(MPSolutionResponseSchema, {
    status,
    objectiveValue,
    ...(Object.hasOwn(answer, "bestObjectiveBound") && { bestObjectiveBound: answer.bestObjectiveBound }),
    variableValue: columns.map((key) => variables[key]),
    reducedCost: hasDuals ? columns.map((key) => reducedCosts[key]) : [],
    dualValue: hasDuals ? keysOf(model.constraint, "constraint").map((key) => constraints[key].dual) : [],
  });
}
