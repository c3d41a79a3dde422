// One request from bytes to bytes, as plain data that can cross to another thread.
import { toBinary, toJsonString } from "@bufbuild/protobuf";
import type { Progress } from "../engines/engine.ts";
import type { HighsHost } from "../engines/highs/runtime.ts";
import { explain, explanationOf } from "../explain/explain.ts";
import { writeBinaryAnswer } from "../formats/binary/write.ts";
import type { Encoding } from "../formats/encoding.ts";
import { writeJsonAnswer } from "../formats/json/write.ts";
import { readRequest, writeRequest } from "../formats/request.ts";
import { type Explanation, ExplanationSchema, Status } from "../messages.ts";
import { limitsFor } from "../model/draft.ts";
import type { ModelRequest } from "../model/model.ts";
import { validateModel } from "../model/validate.ts";
import { incompatible, Refusal, unavailable } from "../refusal.ts";
import type { Answer } from "../solve/answer.ts";
import { type ClockKind, startClock } from "../solve/budget.ts";
import { type Plan, planSolve } from "../solve/plan.ts";
import { runEngines, toAnswer, validAnswer } from "../solve/solve.ts";
import { typeForModel } from "../solve/solver-types.ts";
import { type Backend, runBackend } from "../solve/with-backend.ts";
import { ENGINE_NAME } from "../version.ts";
import { applyOverrides, type Overrides } from "./overrides.ts";
import type { HostDefaults, Resolved } from "./settings.ts";

export type Operation = "solve" | "validate" | "convert" | "explain";

export interface Job {
  operation: Operation;
  body: Uint8Array;
  /** Unset to find it from the bytes. */
  input: Encoding | undefined;
  output: Encoding;
  overrides: Overrides;
  /** When the caller gives up, and when the platform does, in milliseconds since the epoch. */
  callerDeadline?: number | undefined;
  hostDeadline?: number | undefined;
}

export interface Reply {
  httpStatus: number;
  status: Status;
  body: Uint8Array | string;
  encoding: Encoding;
  /** Set for a refusal. */
  message?: string;
  engine?: string;
  timeLimit?: number;
  /** For the log. */
  facts?: { variables?: number; constraints?: number; terms?: number; workSeconds?: number; fault?: string };
}

/** What differs between the places where a solve can run. */
export interface Platform {
  name: "workers" | "lambda" | "node";
  clock: ClockKind;
  defaults: HostDefaults;
  highs: HighsHost;
  /** Where the real OR-Tools can run. */
  ortools?: { require(): void; backend(): Backend };
}

export interface Watch {
  /** Asked about twice a millisecond during a solve. */
  cancelled?: () => boolean;
  progress?: (progress: Progress) => void;
}

/** On the work clock, time lost before the solve counts in steps of this, so that jitter can't change an answer. */
const DEADLINE_STEP_MILLISECONDS = 100;

const writeExplanation = (explanation: Explanation, encoding: Encoding) =>
  encoding === "binary"
    ? toBinary(ExplanationSchema, explanation)
    : `${toJsonString(ExplanationSchema, explanation)}\n`;
const writeAnswer = (answer: Answer, encoding: Encoding) =>
  encoding === "binary" ? writeBinaryAnswer(answer) : writeJsonAnswer(answer);

/** A fault of ours is logged by its kind and place alone: its message might quote the model. */
export function refusalReply(error: unknown, operation: Operation, output: Encoding): Reply {
  const refusal =
    error instanceof Refusal
      ? error
      : new Refusal(
          500,
          Status.MPSOLVER_ABNORMAL,
          "The service failed through a fault of its own. Try again, and if it fails again report it to the operator with the Request-Id header.",
        );
  const { httpStatus, status, message } = refusal;
  const answer = { status, statusStr: message };
  const encoding = output === "binary" ? "binary" : "json";
  const body =
    operation === "explain" ? writeExplanation(explanationOf(answer), encoding) : writeAnswer(answer, encoding);
  const reply: Reply = { httpStatus, status, message, body, encoding };
  if (error !== refusal)
    reply.facts = {
      fault: error instanceof Error ? `${error.name} ${/^\s+(at .*)/m.exec(error.stack ?? "")?.[1] ?? ""}` : "unknown",
    };
  return reply;
}

function convert(request: ModelRequest, { output, overrides }: Job): Uint8Array {
  const model = validateModel(request.model);
  const { solver, time_limit, parameters, ...common } = overrides;
  const [name] = Object.keys(common);
  if (name)
    throw incompatible(`A request has no place for the query parameter ${name}. Give it when you solve instead.`);
  if (request.unknownSolverType !== undefined)
    throw unavailable(
      `solverType ${request.unknownSolverType} is unknown here, so it can't be written. Name another with ?solver=.`,
    );
  if (request.bare) request.fields.solverType = typeForModel(model);
  return writeRequest(model, request.fields, output);
}

async function answerFor(operation: Operation, plan: Plan): Promise<{ answer: Answer; engine: string }> {
  if (operation === "validate") {
    await plan.backend?.checkParameters(plan);
    return { answer: validAnswer(plan), engine: ENGINE_NAME.validator };
  }
  const outcome = plan.backend ? await runBackend(plan, plan.backend) : runEngines(plan);
  return { answer: toAnswer(plan, outcome), engine: outcome.engine };
}

export async function runJob(job: Job, settings: Resolved, platform: Platform, watch: Watch = {}): Promise<Reply> {
  const { operation, output } = job;
  const clock = startClock(platform.clock, watch.cancelled);
  const now = Date.now();
  const step = platform.clock === "work" ? DEADLINE_STEP_MILLISECONDS : 1;
  const secondsUntil = (deadline: number | undefined) => {
    const left = (deadline ?? Infinity) - now;
    return (left < 5 * step ? left : Math.ceil(left / step) * step) / 1000;
  };
  try {
    const limits = limitsFor(settings.maxBodyBytes);
    const request = readRequest(job.body, job.input, limits, clock.spend);
    const common = applyOverrides(request, job.overrides);
    const sizes = request.model && {
      variables: request.model.cost.length,
      constraints: request.model.rowLower.length,
      terms: request.model.index.length,
    };
    const done = { httpStatus: 200, encoding: output };
    if (operation === "convert")
      return { ...done, status: Status.MPSOLVER_MODEL_IS_VALID, body: convert(request, job), facts: { ...sizes } };

    const { maxSolveSeconds, allowSolverOutput, serveCommercialTypes } = settings;
    const frame = {
      clock: platform.clock,
      maxSolveSeconds,
      callerSeconds: secondsUntil(job.callerDeadline),
      hostSeconds: secondsUntil(job.hostDeadline),
    };
    const backend = settings.engine === "ortools" && operation !== "explain" ? platform.ortools?.backend() : undefined;
    const plan = planSolve(request, {
      frame,
      clock,
      limits,
      common,
      backend,
      allowSolverOutput,
      serveCommercialTypes,
      highs: platform.highs,
      progress: watch.progress,
    });
    const explained = operation === "explain" ? explain(plan, limits) : undefined;
    const { answer, engine } = explained ?? (await answerFor(operation, plan));
    const body = explained ? writeExplanation(explained.explanation, output) : writeAnswer(answer, output);
    return {
      ...done,
      status: answer.status,
      body,
      engine,
      timeLimit: plan.grant.seconds,
      facts: { ...sizes, workSeconds: clock.work() },
    };
  } catch (error) {
    return refusalReply(error, operation, output);
  }
}
