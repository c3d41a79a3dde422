// One solve for the cbc command: on the service, as a job if need be, or in this process.

import { fromBinary } from "@bufbuild/protobuf";
import { solve as solveThere } from "../client/calls.ts";
import { updates } from "../client/events.ts";
import { erase, submit, wait } from "../client/jobs.ts";
import { type ClientOptions, exchange } from "../client/transport.ts";
import { highsEngine } from "../engines/highs/engine.ts";
import { MEDIA_TYPES } from "../formats/encoding.ts";
import { type MPSolutionResponse, MPSolutionResponseSchema, Status } from "../formats/messages.ts";
import { nodePlatform } from "../hosts/node-platform.ts";
import { limited, startClock } from "../model/budget.ts";
import { limitsFor } from "../model/draft.ts";
import { asMinimisation, inSense, type Model } from "../model/model.ts";
import { asSparse, extended, hasIntegers, relaxed, withoutObjective } from "../model/problem.ts";
import type { Basis } from "../model/result.ts";
import { finish } from "../model/steps.ts";
import type { Solution } from "../protocols/cbc/output.ts";
import { isMip, requestFor, type Settings } from "../protocols/cbc/request.ts";
import { hasSolution } from "../protocols/mp/status.ts";
import { prepare, roomFor, solve } from "../solve/solve.ts";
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

const BASIS_SECONDS = 1e6;
/** cbc's default cutoff, and by how much of its size an objective may miss one. */
const [NO_CUTOFF, CUTOFF_TOLERANCE] = [1e50, 1e-9];
const CUT_OFF = "No solution is as good as the cutoff.";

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
    for await (const update of updates({ method: "POST", path: "solve", input: body }, "solution", options))
      if ("result" in update) return update.result as MPSolutionResponse;
  return solveThere(body, options);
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

/** The LP of a MIP: its relaxation, or with the integers fixed at x. */
function lpOf(model: Model, x?: ArrayLike<number>): Model {
  const fixed = (bounds: Float64Array) => bounds.map((bound, j) => (x && model.integer[j] ? x[j] : bound));
  return { ...relaxed(model), lower: fixed(model.lower), upper: fixed(model.upper), general: [], hint: undefined };
}

/** A linear MIP gets the cutoff as a row, so that neither a gap nor a limit can end it at a solution that doesn't count. */
function withCutoff(model: Model, cutoff: number): Model {
  if (!(cutoff < NO_CUTOFF) || !isMip(model) || model.quadratic) return model;
  const { cost, offset } = asMinimisation(model);
  const cut = extended(model, [], [{ ...asSparse(cost), lower: -Infinity, upper: cutoff - offset }]);
  return { ...cut, rowName: [...model.rowName, ""] };
}

function endingOf({ response, isOutOfTime }: Answered, settings: Settings): Solution["ending"] {
  if (response.status === Status.MPSOLVER_OPTIMAL) return "optimal";
  if (isOutOfTime) return "time";
  if ((settings.maxNodes ?? settings.maxIterations) !== undefined) return "iterations";
  return settings.maxSolutions ? "solutions" : "difficulties";
}

/** Solves as cbc does, which for a MIP also gives the duals of the LP with the integers fixed. */
export async function solveForCbc(
  given: Model,
  asked: Settings,
  service: ClientOptions | undefined,
): Promise<{ solution: Solution; message: string }> {
  const { seconds = Infinity, cutoff = Infinity, maxIterations } = asked;
  const model = withCutoff(given, cutoff);
  // Without the row, only the very optimum tells whether the cutoff can be met.
  const settings = model === given && cutoff < NO_CUTOFF ? { ...asked, ratioGap: 0, allowableGap: 0 } : asked;
  // cbc takes a negative limit, and its own default of 1e8, for none.
  const left = () => (seconds < 0 || seconds >= 1e8 ? Infinity : Math.max(LEAST_SECONDS, seconds - process.uptime()));
  const lp = async (problem: Model, limits: Settings = {}) =>
    (await here(requestFor(problem, limits, Math.max(SECONDS_FOR_DUALS, left())))).response;

  // In a MIP, cbc's limit on iterations stops the first LP.
  const root = isMip(model) && maxIterations !== undefined ? await lp(lpOf(model), { maxIterations }) : undefined;
  if (root?.status === Status.MPSOLVER_FEASIBLE || root?.status === Status.MPSOLVER_NOT_SOLVED)
    return { solution: { ending: "iterations" }, message: root.statusStr };

  const answer = await (service ? there(model, settings, left, service) : here(requestFor(model, settings, left())));
  const { response } = answer;
  const { status, statusStr: message, objectiveValue: objective } = response;
  if (status === Status.MPSOLVER_UNBOUNDED) return { solution: { ending: "unbounded" }, message };
  if (status === Status.MPSOLVER_INFEASIBLE) {
    const isByIntegers = isMip(model) && hasSolution((await lp(lpOf(withoutObjective(model)))).status);
    const ending = isByIntegers ? "integer infeasible" : "infeasible";
    return { solution: { ending }, message: model === given ? message : CUT_OFF };
  }
  if (!hasSolution(status) && status !== Status.MPSOLVER_NOT_SOLVED) throw new Error(message);
  const ending = endingOf(answer, settings);
  const isCutOff =
    model === given && inSense(model, objective) - cutoff > CUTOFF_TOLERANCE * Math.max(1, Math.abs(objective));
  if (isCutOff && ending === "optimal") return { solution: { ending: "infeasible" }, message: CUT_OFF };
  if (isCutOff || !hasSolution(status)) {
    const relaxation = isMip(model) && !model.quadratic ? await lp(lpOf(given)) : undefined;
    if (relaxation?.status !== Status.MPSOLVER_OPTIMAL) return { solution: { ending }, message };
    return { solution: { ending, bound: relaxation.objectiveValue, continuous: relaxation.variableValue }, message };
  }

  const x = response.variableValue.slice(0, model.cost.length);
  const needsLp = hasIntegers(model) && model.general.length === 0 && !model.quadratic;
  const priced = needsLp ? await lp(lpOf(given, x)) : response;
  const prices = priced.status === Status.MPSOLVER_OPTIMAL && {
    duals: priced.dualValue,
    reducedCosts: priced.reducedCost,
  };
  const bound = isMip(model) ? response.bestObjectiveBound : undefined;
  return { solution: { ending, x, objective, bound, ...prices }, message };
}

/** A response has no basis, so the LP is solved once more, in this process. */
export async function basisAt(model: Model, { x }: Solution): Promise<Basis | undefined> {
  if (!x || model.quadratic) return undefined;
  const budget = limited(startClock("real"), BASIS_SECONDS, BASIS_SECONDS);
  const engines = { highs: highsEngine(nodePlatform.highs) };
  const task = { budget, engines, settings: {}, room: roomFor(limitsFor(2 ** 31)), ranging: true };
  return (await finish(solve(prepare(lpOf(model, x), task), task))).basis;
}
