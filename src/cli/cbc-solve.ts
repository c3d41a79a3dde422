// One solve for the cbc command: on the service, as a job if need be, or in this process.

import { fromBinary } from "@bufbuild/protobuf";
import { updates } from "../client/events.ts";
import { erase, submit, wait } from "../client/jobs.ts";
import { type ClientOptions, exchange, post } from "../client/transport.ts";
import { MEDIA_TYPES } from "../formats/encoding.ts";
import { type MPSolutionResponse, MPSolutionResponseSchema, Status } from "../formats/messages.ts";
import type { Model } from "../model/model.ts";
import { asSparse, hasIntegers, relaxed, withoutObjective } from "../model/problem.ts";
import type { Solution } from "../protocols/cbc/output.ts";
import { isMip, requestFor, type Settings } from "../protocols/cbc/request.ts";
import { hasSolution } from "../protocols/mp/status.ts";
import { callLocally } from "./local.ts";

/** An answer, and whether it took all the time that it was granted. */
interface Answered {
  response: MPSolutionResponse;
  isOutOfTime: boolean;
}

/** Past this, Node's fetch gives up on a silent response, so it is streamed. */
const LONGEST_SILENCE_SECONDS = 280;
/** Pyomo kills the command a second after its time limit, so the LP for the duals gets at least this, and no more then. */
const SECONDS_FOR_DUALS = 0.3;
/** A limit of 0 would mean none. */
const LEAST_SECONDS = 1e-6;

const answered = (response: MPSolutionResponse, granted: number): Answered => ({
  response,
  isOutOfTime: (response.solveInfo?.solveWallTimeSeconds ?? 0) >= 0.9 * granted,
});

async function here(body: Uint8Array): Promise<Answered> {
  const reply = await callLocally({ operation: "solve", body, output: "binary", query: [] });
  return answered(fromBinary(MPSolutionResponseSchema, reply.body as Uint8Array), reply.timeLimit ?? Infinity);
}

async function asRequest(body: Uint8Array, options: ClientOptions, isLong: boolean): Promise<MPSolutionResponse> {
  if (isLong)
    for await (const update of updates(
      { method: "POST", path: "solve", input: body },
      MPSolutionResponseSchema,
      options,
    ))
      if ("result" in update) return update.result;
  return fromBinary(MPSolutionResponseSchema, await post("solve", body, MEDIA_TYPES.binary[0], options));
}

/** Nobody else knows the job's id, so it is erased afterwards, also when the command is told to stop. */
async function asJob(body: Uint8Array, options: ClientOptions): Promise<MPSolutionResponse> {
  const { id } = await submit(body, options);
  const tidy = () => erase(id, { ...options, onHeaders: undefined, retries: 0, deadlineMs: 2000 }).catch(() => {});
  const leave = () => tidy().then(() => process.exit(1));
  process.once("SIGINT", leave).once("SIGTERM", leave);
  try {
    return (await wait(id, options)).solution as MPSolutionResponse;
  } finally {
    await tidy();
    process.off("SIGINT", leave).off("SIGTERM", leave);
  }
}

async function there(model: Model, settings: Settings, left: () => number, service: ClientOptions): Promise<Answered> {
  let granted = Infinity;
  const onHeaders = (headers: Headers) => {
    granted = Number(headers.get("solve-time-limit") ?? Infinity);
  };
  const options = { ...service, onHeaders };
  const info = await exchange({ method: "GET", path: "info", accept: MEDIA_TYPES.json[0], isHarmless: true }, service);
  const { limits, jobs } = JSON.parse(new TextDecoder().decode(info));
  const cap = Number(limits?.maxSolveSeconds);
  const hasLongerJobs = jobs?.maxJobSeconds > cap;
  if (hasLongerJobs && left() > cap && left() < Infinity)
    return answered(await asJob(requestFor(model, settings, left()), options), granted);
  const isLong = Math.min(cap, left()) > LONGEST_SILENCE_SECONDS;
  const first = answered(await asRequest(requestFor(model, settings, left()), options, isLong), granted);
  const { status, variableValue } = first.response;
  const isUnfinished =
    first.isOutOfTime && (status === Status.MPSOLVER_FEASIBLE || status === Status.MPSOLVER_NOT_SOLVED);
  if (!isUnfinished || !hasLongerJobs || left() < Infinity) return first;
  // Without a limit, most models need no job. One that does goes on from what the request found.
  const hint = variableValue.length > 0 ? asSparse(Float64Array.from(variableValue)) : model.hint;
  return answered(await asJob(requestFor({ ...model, hint }, settings, Infinity), options), granted);
}

/** Solves as cbc does, which for a MIP also gives the duals of the LP with the integers fixed. */
export async function solveForCbc(
  model: Model,
  settings: Settings,
  service: ClientOptions | undefined,
): Promise<{ solution: Solution; message: string }> {
  const { seconds = Infinity, maxNodes, maxSolutions, maxIterations } = settings;
  // cbc takes a negative limit, and its own default of 1e8, for none.
  const left = () => (seconds < 0 || seconds >= 1e8 ? Infinity : Math.max(LEAST_SECONDS, seconds - process.uptime()));
  const { response, isOutOfTime } = await (service
    ? there(model, settings, left, service)
    : here(requestFor(model, settings, left())));
  const { status, statusStr: message, objectiveValue: objective } = response;
  const lp = async (problem: Model) =>
    (
      await here(
        requestFor({ ...relaxed(problem), general: [], hint: undefined }, {}, Math.max(SECONDS_FOR_DUALS, left())),
      )
    ).response;

  if (status === Status.MPSOLVER_UNBOUNDED) return { solution: { ending: "unbounded" }, message };
  if (status === Status.MPSOLVER_INFEASIBLE) {
    const isByIntegers = isMip(model) && hasSolution((await lp(withoutObjective(model))).status);
    return { solution: { ending: isByIntegers ? "integer infeasible" : "infeasible" }, message };
  }
  if (!hasSolution(status) && status !== Status.MPSOLVER_NOT_SOLVED) throw new Error(message);
  const isCounted = (maxNodes ?? maxSolutions ?? maxIterations) !== undefined;
  const ending =
    status === Status.MPSOLVER_OPTIMAL ? "optimal" : isOutOfTime ? "time" : isCounted ? "iterations" : "difficulties";
  if (!hasSolution(status)) return { solution: { ending }, message };

  const x = response.variableValue.slice(0, model.cost.length);
  const fixed = (bounds: Float64Array) => bounds.map((bound, j) => (model.integer[j] ? x[j] : bound));
  const needsLp = hasIntegers(model) && model.general.length === 0 && !model.quadratic;
  const priced = needsLp ? await lp({ ...model, lower: fixed(model.lower), upper: fixed(model.upper) }) : response;
  const prices = priced.status === Status.MPSOLVER_OPTIMAL && {
    duals: priced.dualValue,
    reducedCosts: priced.reducedCost,
  };
  const bound = isMip(model) ? response.bestObjectiveBound : undefined;
  return { solution: { ending, x, objective, bound, ...prices }, message };
}
