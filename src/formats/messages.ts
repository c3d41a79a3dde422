// The generated messages under the short names that the rest of the source uses.
export * from "../gen/edgesolve/v1/explanation_pb.ts";
export { type Job, Job_State as JobState, JobSchema } from "../gen/edgesolve/v1/job_pb.ts";
export * from "../gen/edgesolve/v1/named_pb.ts";
export * from "../gen/edgesolve/v1/scenarios_pb.ts";
export * from "../gen/ortools/linear_solver/linear_solver_pb.ts";
export {
  MPModelRequest_SolverType as SolverType,
  MPSolverResponseStatus as Status,
} from "../gen/ortools/linear_solver/linear_solver_pb.ts";
