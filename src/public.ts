// The messages and status helpers that every entry of the package exports.
export type { SolveInput } from "./client/input.ts";
export type { Explanation, MPModelRequest, MPModelRequestJson, MPSolutionResponse } from "./messages.ts";
export {
  ExplanationSchema,
  MPModelRequestSchema,
  MPSolutionResponseSchema,
  MPSolverResponseStatus,
  SolverType,
} from "./messages.ts";
export { inCategory } from "./status.ts";
