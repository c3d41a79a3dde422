export { type Bounds, type Constraint, ModelBuilder, type Solution } from "./builder.ts";
export { convert, explain, type SolveManyOptions, solve, solveMany, validate } from "./calls.ts";
export { type Condition, type Expression, type Operand, sum, type Variable } from "./expression.ts";
export * from "./public.ts";
export { type ClientOptions, SolveError } from "./transport.ts";
