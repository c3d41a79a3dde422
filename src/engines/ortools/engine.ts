// The real OR-Tools back ends, through the `or-tools-wasm` package.
import { createRequire } from "node:module";
import { create, fromBinary } from "@bufbuild/protobuf";
import { writeBinary } from "../../formats/binary/write.ts";
import { MPModelRequestSchema, type MPSolutionResponse, MPSolutionResponseSchema, Status } from "../../messages.ts";
import { Draft, limitsFor } from "../../model/draft.ts";
import { asMinimisation, type Model } from "../../model/model.ts";
import { extended, isBinary, largestMagnitude, objectiveAt, type Problem } from "../../model/problem.ts";
import { tightenOnce } from "../../model/tighten.ts";
import { invalidParameters } from "../../refusal.ts";
import { remaining } from "../../solve/budget.ts";
import { parseEntries } from "../../solve/parameters/syntax.ts";
import type { Plan } from "../../solve/plan.ts";
import type { Backend } from "../../solve/with-backend.ts";
import { listed, quote } from "../../wording.ts";
import { allowedGap, type Outcome } from "../engine.ts";
import { isInRange } from "../highs/scaling.ts";
import { isOrToolsType, ORTOOLS_PACKAGE, ORTOOLS_VERSION, orToolsEngineName } from "./families.ts";
import { hasOwnFormat, nativeParameters } from "./parameters.ts";
import { orToolsProcess } from "./process.ts";

/** CP-SAT cuts every domain to this, and would call the optimum of what is left optimal. */
const SAT_MAX_BOUND = 1e7;
const SCIP_INFINITY = 1e20;
/** Back ends whose reported bound holds when they are cut short. */
const SOUND_BOUNDS = ["SCIP", "SAT", "CBC"];
/** The back end gets this part of the time left, so that it answers before it is killed. */
const OWN_SHARE = 0.95;

export function requireOrTools(): void {
  try {
    createRequire(import.meta.url).resolve(`${ORTOOLS_PACKAGE}/mp-solver`);
  } catch {
    throw new Error(
      `ENGINE is "ortools", which needs an optional package (318 MB, with GPL code). Run: npm install ${ORTOOLS_PACKAGE}@${ORTOOLS_VERSION}`,
    );
  }
}

function isKnapsack(problem: Problem): boolean {
  const isCount = (value: number) => Number.isInteger(value) && value >= 0 && value < 2 ** 40;
  const isItem = (cost: number, j: number) =>
    isBinary(problem, j) && problem.lower[j] < problem.upper[j] && isCount(-cost);
  const isCapacity = (upper: number, i: number) => isCount(upper) && problem.rowLower[i] <= 0;
  return (
    problem.rowUpper.length > 0 &&
    problem.cost.every(isItem) &&
    problem.value.every(isCount) &&
    problem.rowUpper.every(isCapacity)
  );
}

function whyUnfit(problem: Problem, family: string): string | undefined {
  if (!isInRange(problem)) return "can't be trusted with this model's numerical range";
  if (family === "KNAPSACK" && !isKnapsack(problem)) return "takes only 0-1 knapsacks with whole, non-negative data";
  if (family !== "SAT" && family !== "BOP") return undefined;
  const box = extended(problem, [], []);
  for (let pass = 0; pass < 5 && tightenOnce(box); pass++);
  return Math.max(largestMagnitude(box.lower), largestMagnitude(box.upper)) > SAT_MAX_BOUND
    ? `needs every variable bounded within ${SAT_MAX_BOUND}`
    : undefined;
}

function toOutcome(response: MPSolutionResponse, problem: Problem, plan: Plan, sign: number): Outcome {
  const { family } = plan.solver;
  const engine = orToolsEngineName(plan.solver);
  const { status, variableValue, dualValue } = response;
  const stop =
    remaining(plan.task.budget) < 0.2 * plan.grant.seconds || !plan.fields.solverSpecificParameters
      ? "time"
      : "nodes or solutions";
  if (status === Status.MPSOLVER_INFEASIBLE) return { status: "infeasible", engine };
  if (status === Status.MPSOLVER_UNBOUNDED) return { status: "unbounded", engine };
  if (
    status === Status.MPSOLVER_NOT_SOLVED &&
    (hasOwnFormat(family) || remaining(plan.task.budget) < 0.2 * plan.grant.seconds)
  )
    return { status: "stopped", engine, stop };
  const isOptimal = status === Status.MPSOLVER_OPTIMAL;
  if ((!isOptimal && status !== Status.MPSOLVER_FEASIBLE) || variableValue.length !== problem.cost.length)
    return { status: "failed", engine, cause: "could not solve the model" };

  const x = Float64Array.from(variableValue);
  const objective = objectiveAt(problem, x);
  const reported = sign * response.bestObjectiveBound;
  const isSound =
    (SOUND_BOUNDS.includes(family) || (isOptimal && family === "BOP")) &&
    Math.abs(reported) < SCIP_INFINITY &&
    reported <= objective + allowedGap({}, objective, 1);
  const bound = isSound && (!isOptimal || family !== "CBC") ? reported : isOptimal ? objective : undefined;
  const duals =
    dualValue.length === problem.rowLower.length ? Float64Array.from(dualValue, (dual) => sign * dual) : undefined;
  return { status: isOptimal ? "optimal" : "stopped", engine, x, duals, bound, stop };
}

export function orToolsBackend(
  script = new URL(`./child${import.meta.url.slice(import.meta.url.lastIndexOf("."))}`, import.meta.url),
): Backend {
  const exchange = orToolsProcess(script);
  const blank = new Draft(limitsFor(0));
  blank.addVariable(0, 1, 0, true, "");
  const probe = blank.finish({});

  async function send(model: Model, plan: Plan, theirs: string, ours: string): Promise<MPSolutionResponse | string> {
    const { budget, log } = plan.task;
    const request = () =>
      writeBinary(
        model,
        create(MPModelRequestSchema, {
          solverType: plan.solver.type,
          solverTimeLimitSeconds: Math.max(1e-3, OWN_SHARE * remaining(budget)),
          solverSpecificParameters: `${theirs}\n${ours}`.trim(),
          enableInternalSolverOutput: log !== undefined,
        }),
      );
    const reply = await exchange(request, budget, log);
    if (typeof reply === "string") return reply;
    const response = fromBinary(MPSolutionResponseSchema, reply);
    if (response.status !== Status.MPSOLVER_MODEL_INVALID_SOLVER_PARAMETERS || theirs === "") return response;

    const keys = parseEntries(theirs).entries.map(({ key }) => key);
    const named = keys.filter((key) => response.statusStr.includes(`'${key}'`));
    const fault = `${plan.solver.family} refused a name or a value among ${listed((named.length > 0 ? named : keys).map(quote))}`;
    if (!plan.fields.ignoreSolverSpecificParametersFailure) {
      throw invalidParameters(
        `solverSpecificParameters: ${fault}. Correct or remove it, or set ignoreSolverSpecificParametersFailure.`,
      );
    }
    plan.notes.push(`Parameters skipped, as asked: ${fault}.`);
    return send(model, plan, "", ours);
  }

  return {
    serves: isOrToolsType,
    takesParameters: ({ family }) => hasOwnFormat(family),
    async checkParameters(plan) {
      const { theirs } = nativeParameters(plan);
      if (theirs !== "") await send(probe, plan, theirs, "");
    },
    async solve(problem, plan) {
      const { family } = plan.solver;
      const engine = orToolsEngineName(plan.solver);
      const { theirs, ours } = nativeParameters(plan);
      const cause = ours === undefined ? "can't be given these parameters" : whyUnfit(problem, family);
      if (cause) {
        if (theirs !== "") await send(probe, plan, theirs, "");
        return { status: "failed", engine, cause };
      }
      // It goes in the caller's own sense, to which parameters refer; and Knapsack only maximises. Names stay behind, since some back ends abort on them.
      const maximize = plan.model.maximize || family === "KNAPSACK";
      const model = asMinimisation({
        ...probe,
        ...problem,
        maximize,
        name: "",
        general: [],
        annotation: [],
        variableName: [],
        rowName: [],
        lazy: new Set<number>(),
        priority: plan.model.priority,
        hint: plan.task.hint,
      });
      const response = await send(model, plan, theirs, ours ?? "");
      if (response === "killed") return { status: "stopped", engine, stop: "hard stop" };
      if (typeof response === "string")
        return { status: "failed", engine, cause: response === "aborted" ? "aborted" : "was not ready in time" };
      return toOutcome(response, problem, plan, maximize ? -1 : 1);
    },
  };
}
