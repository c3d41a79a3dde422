export { type Job, JobSchema, JobState } from "../formats/messages.ts";
export { type Bounds, type Constraint, ModelBuilder, type Solution } from "./builder.ts";
export { convert, explain, type SolveManyOptions, solve, solveMany, validate } from "./calls.ts";
export { SolveError } from "./errors.ts";
export { incumbents, type WatchOptions } from "./events.ts";
export { type Condition, type Expression, type Operand, sum, type Variable } from "./expression.ts";
export { cancel, erase, get, type SubmitOptions, submit, wait, watch } from "./jobs.ts";
export * from "./public.ts";
export type { ClientOptions } from "./transport.ts";
