// Everything that is decided before an engine runs, and so everything that /v1/validate can refuse.
import type { Options, Progress, Task } from "../engines/engine.ts";
import type { HighsHost } from "../engines/highs/runtime.ts";
import { type Lowered, lower } from "../lower/lower.ts";
import type { MPModelRequest } from "../messages.ts";
import { FEASIBILITY } from "../model/check.ts";
import type { Limits } from "../model/draft.ts";
import { asMinimisation, generalAt, type Model, type ModelRequest } from "../model/model.ts";
import { countIntegers, hasIntegers, relaxed, sizeOf } from "../model/problem.ts";
import { validateModel } from "../model/validate.ts";
import { incompatible, invalidParameters, unavailable } from "../refusal.ts";
import { plural } from "../wording.ts";
import { type Clock, SECONDS_PER_ENTRY } from "./budget.ts";
import { type Grant, grantTime, type TimeFrame } from "./grant.ts";
import { translateParameters } from "./parameters/translate.ts";
import { MAX_RUNNERS_UP } from "./runners-up.ts";
import { modelSolver, type SolveModel } from "./solve-model.ts";
import { type SolverInfo, solverInfo, typeForModel } from "./solver-types.ts";
import type { Backend } from "./with-backend.ts";

/** What the host and its settings bring to a solve. */
export interface Context {
  frame: TimeFrame;
  clock: Clock;
  limits: Limits;
  allowSolverOutput: boolean;
  serveCommercialTypes: boolean;
  highs: HighsHost;
  backend?: Backend | undefined;
  /** From `MPSolverCommonParameters`. */
  common: Options;
  progress?: ((progress: Progress) => void) | undefined;
}

export interface Plan {
  /** As a minimisation, with integrality as the solver type has it and whole bounds on integers. */
  model: Model;
  /** As it was sent. */
  original: Model;
  fields: MPModelRequest;
  common: Options;
  lowered: Lowered;
  solver: SolverInfo;
  grant: Grant;
  task: Task;
  solveModel: SolveModel;
  backend: Backend | undefined;
  runnersUp: number;
  notes: string[];
  log: string[];
}

/** A bound this close to a whole number admits it: 0.1 · 3 · 10 is meant as 3. */
const WHOLE = 1e-9;
/** Compiling HiGHS's code on first use takes more CPU than a cap below this leaves, and no meter can count it. */
const LEAST_CAP_FOR_WASM = 0.05;
const MAX_LOG_LENGTH = 1 << 16;

export const startsWasm = ({ clock, maxSolveSeconds }: TimeFrame): boolean =>
  clock === "real" || maxSolveSeconds >= LEAST_CAP_FOR_WASM;

function solverFor(request: ModelRequest, context: Context): SolverInfo {
  const type = request.unknownSolverType ?? (request.bare ? typeForModel(request.model) : request.fields.solverType);
  const solver = solverInfo(type);
  if (!solver)
    throw unavailable(
      `solverType ${type} is unknown here. Use GLOP_LINEAR_PROGRAMMING for an LP or SCIP_MIXED_INTEGER_PROGRAMMING for a MIP.`,
    );
  if (solver.commercial && !context.serveCommercialTypes) {
    const open = solver.integrality === "ignored" ? "GLOP_LINEAR_PROGRAMMING" : "SCIP_MIXED_INTEGER_PROGRAMMING";
    throw unavailable(
      `solverType ${solver.name} needs a commercial licence. Use ${open}, or have the operator set SERVE_COMMERCIAL_TYPES to serve it with the open engines.`,
    );
  }
  return solver;
}

function withIntegrality(model: Model, { name, integrality }: SolverInfo, notes: string[]): Model {
  const integers = countIntegers(model);
  if (integrality === "ignored") {
    if (model.general.length > 0)
      throw incompatible(
        `${generalAt(model, 0)}: ${name} takes no general constraints. Use SCIP_MIXED_INTEGER_PROGRAMMING.`,
      );
    if (integers === 0) return model;
    notes.push(
      `${name} ignores the integrality of ${plural(integers, "integer variable")}; use SCIP_MIXED_INTEGER_PROGRAMMING to keep it.`,
    );
    return relaxed(model);
  }
  const continuous = model.cost.length - integers;
  if (integrality === "all" && continuous > 0) {
    notes.push(
      `${name} treats ${plural(continuous, "continuous variable")} as integer; use SCIP_MIXED_INTEGER_PROGRAMMING to leave them continuous.`,
    );
  }
  const whole = integrality === "all" ? { ...model, integer: new Uint8Array(model.cost.length).fill(1) } : { ...model };
  for (let j = 0; j < whole.cost.length; j++) {
    if (
      !whole.integer[j] ||
      (whole.lower[j] === Math.ceil(whole.lower[j]) && whole.upper[j] === Math.floor(whole.upper[j]))
    )
      continue;
    if (whole.lower === model.lower) Object.assign(whole, { lower: model.lower.slice(), upper: model.upper.slice() });
    whole.lower[j] = Math.ceil(whole.lower[j] - WHOLE);
    whole.upper[j] = Math.floor(whole.upper[j] + WHOLE);
  }
  return whole;
}

function runnersUpFor(asked: number, model: Model, limits: Limits, notes: string[]): number {
  if (asked < 0) throw invalidParameters(`populateAdditionalSolutionsUpTo is ${asked}; give 0 or more.`);
  const most = Math.min(MAX_RUNNERS_UP, Math.floor(limits.maxTerms / (2 * model.cost.length + 1)));
  if (asked > 0 && !hasIntegers(model))
    notes.push("Additional solutions differ in their integer values, and this solve has no integer variables.");
  else if (asked > most) notes.push(`At most ${most} additional solutions are returned for this model.`);
  return Math.min(asked, most);
}

/** An engine meets a tight tolerance on its own scaling of the rows, so the checker leaves it some room. */
function toleranceFor(options: Options): number {
  const asked = Number(options.primal_feasibility_tolerance ?? options.mip_feasibility_tolerance ?? FEASIBILITY);
  return Math.max(asked, Math.min(FEASIBILITY, 10 * asked));
}

function logInto(lines: string[]): (text: string) => void {
  let room = MAX_LOG_LENGTH;
  return (text) => {
    if (room > 0) lines.push(text.length < room ? text : `${text.slice(0, room)}\n[log cropped]\n`);
    room -= text.length;
  };
}

export function planSolve(request: ModelRequest, context: Context): Plan {
  const { fields } = request;
  const notes = [...request.notes];
  const original = validateModel(request.model);
  context.clock.spend(6 * sizeOf(original) * SECONDS_PER_ENTRY);
  const solver = solverFor(request, context);
  if (fields.enableInternalSolverOutput && !context.allowSolverOutput) {
    throw unavailable(
      "enable_internal_solver_output is refused here. Leave it out, or have the operator set ALLOW_SOLVER_OUTPUT.",
    );
  }
  const model = asMinimisation(withIntegrality(original, solver, notes));

  // A real back end judges its own parameters; ours are then only for falling back.
  const backend = context.backend?.serves(solver) ? context.backend : undefined;
  const native = backend?.takesParameters(solver) ?? false;
  const translation = translateParameters(
    fields.solverSpecificParameters,
    solver.family,
    native || fields.ignoreSolverSpecificParametersFailure,
  );
  if (!native) notes.push(...translation.notes);
  const { time_limit: timeLimit = Infinity, ...options } = { ...translation.options, ...context.common };
  const grant = grantTime(fields.solverTimeLimitSeconds, Number(timeLimit), context.frame, context.clock);

  const log: string[] = [];
  const sign = model.maximize ? -1 : 1;
  const { progress } = context;
  const task: Task = {
    budget: grant.budget,
    options,
    tolerance: toleranceFor(options),
    highs: startsWasm(context.frame) ? context.highs : undefined,
    hint: model.hint?.index.length ? model.hint : undefined,
    log: fields.enableInternalSolverOutput ? logInto(log) : undefined,
    progress:
      progress &&
      ((news) => progress(Object.fromEntries(Object.entries(news).map(([key, value]) => [key, sign * value])))),
  };
  // Rows made by lowering are objects, several times the size of the model's own.
  const maxRows = Math.floor(context.limits.maxConstraints / 5);
  const lowered = lower(model, maxRows, grant.budget);
  const runnersUp = runnersUpFor(fields.populateAdditionalSolutionsUpTo, model, context.limits, notes);
  return {
    model,
    original,
    fields,
    common: context.common,
    lowered,
    solver,
    grant,
    task,
    solveModel: modelSolver(maxRows),
    backend,
    runnersUp,
    notes,
    log,
  };
}
