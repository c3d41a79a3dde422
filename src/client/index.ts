export { type Job, JobSchema, JobState, type NamedJob, NamedJobSchema } from "../formats/messages.ts";
export { convert, explain, type SolveManyOptions, scenarios, solve, solveMany, validate } from "./calls.ts";
export { SolveError } from "./errors.ts";
export { incumbents, type WatchOptions } from "./events.ts";
export { cancel, erase, get, type SubmitOptions, submit, wait, watch } from "./jobs.ts";
export * from "./public.ts";
export type { ClientOptions } from "./transport.ts";
