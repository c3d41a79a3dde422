// A problem as the request that OR-Tools takes.

import { create, toBinary } from "@bufbuild/protobuf";
import {
  type MPModelRequest_SolverType,
  MPModelRequestSchema,
} from "../../gen/ortools/linear_solver/linear_solver_pb.ts";
import type { Problem, SparseVector } from "../../model/problem.ts";
import { rowOf } from "../../model/problem.ts";

export interface Submission {
  problem: Problem;
  solverType: number;
  /** The problem goes negated, as a maximisation. */
  maximize: boolean;
  parameters: string;
  hint?: SparseVector | undefined;
  priority?: Map<number, number>;
  wantsLog?: boolean;
}

/** Names stay behind, since some back ends abort on them. */
export function requestBytes(submission: Submission, seconds: number): Uint8Array {
  const { problem, solverType, maximize, parameters, hint, priority, wantsLog = false } = submission;
  const sign = maximize ? -1 : 1;
  const variable = Array.from(problem.cost, (cost, j) => ({
    lowerBound: problem.lower[j],
    upperBound: problem.upper[j],
    objectiveCoefficient: sign * cost,
    isInteger: problem.integer[j] === 1,
    branchingPriority: priority?.get(j),
  }));
  const constraint = Array.from(problem.rowLower, (_, i) => {
    const { index, value, lower, upper } = rowOf(problem, i);
    return { lowerBound: lower, upperBound: upper, varIndex: Array.from(index), coefficient: Array.from(value) };
  });
  const solutionHint = hint && { varIndex: Array.from(hint.index), varValue: Array.from(hint.value) };
  const request = create(MPModelRequestSchema, {
    model: { maximize, objectiveOffset: sign * problem.offset, variable, constraint, solutionHint },
    solverType: solverType as MPModelRequest_SolverType,
    solverTimeLimitSeconds: seconds,
    solverSpecificParameters: parameters,
    enableInternalSolverOutput: wantsLog,
  });
  return toBinary(MPModelRequestSchema, request);
}
