// The four things that can be done with an `MPModelRequest`.

import { explain } from "../../explain/explain.ts";
import { summarise } from "../../explain/summary.ts";
import type { Answer } from "../../formats/answer.ts";
import type { Encoding } from "../../formats/encoding.ts";
import type { Explanation } from "../../formats/messages.ts";
import type { ModelRequest } from "../../formats/model-request.ts";
import { writeRequest } from "../../formats/request.ts";
import { typeForModel } from "../../formats/solver-names.ts";
import type { Limits } from "../../model/draft.ts";
import { incompatible, unavailable } from "../../model/refusal.ts";
import type { Result } from "../../model/result.ts";
import type { SolveSettings } from "../../model/settings.ts";
import type { Steps } from "../../model/steps.ts";
import { validateModel } from "../../model/validate.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { NextBest } from "../../solve/next-best.ts";
import { nextBest } from "../../solve/next-best.ts";
import { solve } from "../../solve/solve.ts";
import type { Context } from "../context.ts";
import { hasPoint, toAnswer, validAnswer } from "./answer.ts";
import { toExplanation } from "./explanation.ts";
import type { Plan } from "./plan.ts";
import { planSolve } from "./plan.ts";
import type { Overrides } from "./query.ts";

/** What an operation gives, before it is encoded. */
export interface Outcome {
  answer: Answer;
  explanation?: Explanation;
  engine: string;
  /** The seconds granted. */
  timeLimit: number;
}

/** Solves a request: plan, solve, look for additional solutions, and put it all in the caller's terms. */
export function* solveRequest(request: ModelRequest, common: SolveSettings, context: Context): Steps<Outcome> {
  const plan = yield* planSolve(request, common, context);
  const result = yield* solve(plan, plan.task);
  const others = yield* additionalSolutions(plan, result);
  return { answer: toAnswer(plan, result, others), engine: result.engine, timeLimit: plan.grant.seconds };
}

export function* validateRequest(request: ModelRequest, common: SolveSettings, context: Context): Steps<Outcome> {
  const plan = yield* planSolve(request, common, context);
  return { answer: validAnswer(plan), engine: ENGINE_NAME.validator, timeLimit: plan.grant.seconds };
}

export function* explainRequest(request: ModelRequest, common: SolveSettings, context: Context): Steps<Outcome> {
  const plan = yield* planSolve(request, common, { ...context, backends: undefined });
  const { result, findings } = yield* explain(plan, plan.original, plan.task, context.limits);
  const answer = toAnswer(plan, result, yield* additionalSolutions(plan, result));
  const summary = summarise(plan.model, result, findings, answer.statusStr);
  const explanation = toExplanation(answer, summary, findings);
  return { answer, explanation, engine: result.engine, timeLimit: plan.grant.seconds };
}

function* additionalSolutions({ model, additional, task }: Plan, result: Result): Steps<NextBest | undefined> {
  return additional > 0 && hasPoint(result) ? yield* nextBest(model, result.x, additional, task) : undefined;
}

/** Converted text may be this many times the largest body, and this many bytes in any case and at most. */
const CONVERTED = { timesBody: 4, least: 4 << 20, most: 2 ** 30 };

export function convertRequest(
  request: ModelRequest,
  overrides: Overrides,
  output: Encoding,
  limits: Limits,
): Uint8Array {
  const model = validateModel(request.model);
  const { solver, time_limit, parameters, portable = "false", ...common } = overrides;
  const [name] = Object.keys(common);
  if (name)
    throw incompatible(`A request has no place for the query parameter ${name}. Give it when you solve instead.`);
  if (request.unknownSolverType !== undefined)
    throw unavailable(
      `solverType ${request.unknownSolverType} is unknown here, so it can't be written. Name another with ?solver=.`,
    );
  if (request.bare) request.fields.solverType = typeForModel(model);
  const maxBytes = Math.min(CONVERTED.most, Math.max(CONVERTED.least, CONVERTED.timesBody * limits.maxBodyBytes));
  return writeRequest({ ...request, model, isPortable: portable.toLowerCase() !== "false" }, output, maxBytes);
}
