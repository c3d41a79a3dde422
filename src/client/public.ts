// The messages and status helpers that every entry of the package exports.

export type { Explanation, MPModelRequest, MPModelRequestJson, MPSolutionResponse } from "../formats/messages.ts";
export {
  ExplanationSchema,
  MPModelRequestSchema,
  MPSolutionResponseSchema,
  MPSolverResponseStatus,
  SolverType,
} from "../formats/messages.ts";
export type { SolveInput } from "../protocols/mp/input.ts";
export { inCategory } from "../protocols/mp/status.ts";
