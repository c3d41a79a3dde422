// Answers a request for scenarios: plans the base, checks every scenario, and then solves each as a plain request.

import type { Bound } from "../../check/store.ts";
import type { Answer } from "../../formats/answer.ts";
import type { Encoding } from "../../formats/encoding.ts";
import { Status } from "../../formats/messages.ts";
import type { Legend } from "../../formats/named/legend.ts";
import { joinPieces, writePiece } from "../../formats/scenarios/answer.ts";
import { Base, type Scenario } from "../../formats/scenarios/base.ts";
import { type Selection, selected, selectionOf } from "../../formats/scenarios/report.ts";
import type { ScenariosRequest } from "../../formats/scenarios/request.ts";
import { charge, stopwatch } from "../../model/budget.ts";
import { sizeOf } from "../../model/problem.ts";
import { incompatible, Refusal } from "../../model/refusal.ts";
import type { Result } from "../../model/result.ts";
import type { SolveSettings } from "../../model/settings.ts";
import type { Steps } from "../../model/steps.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import { rounded } from "../../model/wording.ts";
import { solve } from "../../solve/solve.ts";
import type { Context } from "../context.ts";
import { solveInfoOf, toAnswer } from "../mp/answer.ts";
import { withLaterObjectives } from "../mp/ordered.ts";
import { NAMING_PASSES, type Plan, planSolve } from "../mp/plan.ts";
import { applyOverrides, asksForNames, type Overrides } from "../mp/query.ts";
import { statusOfRefusal } from "../mp/status.ts";
import { answerTooLarge, checkScenarios, reportedNames } from "./check.ts";
import { type Contender, shareTime, type Turn } from "./schedule.ts";
import { isLp, Starts } from "./starts.ts";

/** The answer is held in pieces, as a whole, and by the response. */
const COPIES_OF_ANSWER = 3;
const SEEDS = 2 ** 31 - 1;

/** All that is kept of the base, or of a scenario, between its turns. */
interface Case extends Contender {
  scenario: Scenario | undefined;
  piece: Uint8Array | undefined;
  status: Status;
  engine: string;
  /** Minimised. */
  objective: number;
  bound: Bound | undefined;
}

export interface StudyOutcome {
  body: Uint8Array;
  /** Those of the base. */
  status: Status;
  engine: string;
  timeLimit: number;
}

function requirePlain({ base: { fields } }: ScenariosRequest, overrides: Overrides): void {
  if (asksForNames(overrides) === false) throw incompatible("Scenarios are answered by name. Leave answer=proto out.");
  const asked =
    (fields.populateAdditionalSolutionsUpTo > 0 && "populate_additional_solutions_up_to") ||
    (fields.enableInternalSolverOutput && "enable_internal_solver_output");
  if (asked)
    throw incompatible(`The base sets ${asked}, which only a single solve offers. Leave it out, or use /v1/solve.`);
}

const newCase = (scenario: Scenario | undefined): Case => ({
  scenario,
  isOpen: true,
  isLp: false,
  seconds: 0,
  turns: 0,
  piece: undefined,
  status: Status.MPSOLVER_NOT_SOLVED,
  engine: ENGINE_NAME.validator,
  objective: Infinity,
  bound: undefined,
});

class Study {
  readonly cases: Case[];
  private readonly request: ScenariosRequest;
  private readonly common: SolveSettings;
  private readonly encoding: Encoding;
  private readonly context: Context;
  private readonly first: Plan;
  private readonly base: Base;
  private readonly starts: Starts;
  private readonly names: Set<string> | undefined;
  private selection: Selection | undefined;
  private answerBytes = 0;

  constructor(request: ScenariosRequest, common: SolveSettings, encoding: Encoding, context: Context, first: Plan) {
    this.request = request;
    this.common = common;
    this.encoding = encoding;
    this.context = { ...context };
    this.first = first;
    this.base = new Base(first.original, request.base.naming, context.limits);
    this.starts = new Starts(first.model.cost.length);
    this.names = reportedNames(request.report, this.base);
    this.cases = [undefined, ...request.scenarios].map(newCase);
  }

  /** Refuses what is wrong, and takes the memory for the answer. */
  *check(): Steps<void> {
    const { request, base, first, names, encoding, context } = this;
    const bytes = yield* checkScenarios(request, base, first, { names, encoding }, first.grant.budget);
    const { admit } = context;
    if (!admit) return;
    const besides = COPIES_OF_ANSWER * bytes + this.starts.pool.bytes + 12 * sizeOf(first.model);
    context.admit = (model, lowered) => admit(model, lowered, besides);
    context.admit(first.model, first.lowered.problem);
  }

  /** Gives a case one turn, and keeps its answer if that is the best so far. */
  *turn(one: Case, { seconds, searchesOnly }: Turn): Steps<void> {
    const budget = stopwatch(this.first.grant.budget, seconds);
    let plan: Plan;
    try {
      plan = yield* this.plan(one);
    } catch (error) {
      // What a scenario adds can pass a limit that the base was within.
      if (!(error instanceof Refusal)) throw error;
      one.isOpen = false;
      if (!one.piece) this.keep(one, { status: statusOfRefusal(error.kind), statusStr: error.message });
      return;
    }
    const { task } = plan;
    Object.assign(task, { budget, searchesOnly, isCompiled: this.cases[0].turns > 0 });
    if (one.turns > 0) task.settings = { ...task.settings, seed: ((task.settings.seed ?? 0) + one.turns) % SEEDS };
    this.starts.give(plan, one.bound);
    const result = yield* withLaterObjectives(plan, yield* solve(plan, task));
    this.starts.take(one, plan, result, !one.scenario);
    one.seconds += budget.elapsed();
    one.turns++;
    one.isLp = isLp(plan);
    this.hear(one, plan, result);
  }

  /** The whole answer. A case that has had no turn says so. */
  finish(): Uint8Array {
    const { seconds, source, advice } = this.first.grant;
    const statusStr =
      this.context.interruption?.() ??
      `The time limit of ${rounded(seconds, 3)} s (${source}) was reached before this scenario's turn. ${advice}, or send fewer scenarios.`;
    for (const one of this.cases)
      if (!one.piece) this.keep(one, { status: Status.MPSOLVER_NOT_SOLVED, statusStr, solveInfo: solveInfoOf(0) });
    return joinPieces(
      this.cases.map(({ piece }) => piece as Uint8Array),
      this.encoding,
    );
  }

  private *plan({ scenario }: Case): Steps<Plan> {
    const { base, context, request, first } = this;
    context.clock.spend(scenario?.seconds ?? 0);
    const { model, naming } = base.changed(scenario?.read(base));
    charge(context.clock, sizeOf(model));
    // The base's answer has the reader's remarks, which hold for all.
    const notes = scenario ? [] : request.base.notes;
    const plan = yield* planSolve({ ...request.base, model, notes, naming: undefined }, this.common, context);
    return { ...plan, naming, grant: first.grant };
  }

  private hear(one: Case, plan: Plan, result: Result): void {
    const { objective, bound, resolution, stop, engine } = result;
    one.isOpen = stop === "time" || stop === "hard stop";
    const hasBetterBound = bound > (one.bound?.value ?? -Infinity);
    const isBetter = objective < one.objective || (objective === one.objective && hasBetterBound) || !stop;
    if (hasBetterBound) one.bound = { value: bound, resolution };
    if (one.piece && !isBetter) return;
    const answer = { ...toAnswer(plan, result), solveInfo: solveInfoOf(one.seconds) };
    Object.assign(one, { objective, engine });
    this.keep(one, answer, plan.naming?.legend);
  }

  private keep(one: Case, whole: Answer, wholeLegend = this.base.legend): void {
    const { base, context } = this;
    const [answer, legend] = this.reported(whole, wholeLegend);
    const piece = writePiece(one.scenario?.name, answer, legend, this.encoding);
    if (answer.variableValue) charge(context.clock, legend.variables.length + legend.rows.length, NAMING_PASSES);
    this.answerBytes += piece.length - (one.piece?.length ?? 0);
    if (this.answerBytes > base.limits.maxBodyBytes)
      throw answerTooLarge(this.cases.length - 1, base.limits.maxBodyBytes);
    Object.assign(one, { piece, status: answer.status });
  }

  private reported(answer: Answer, legend: Legend): [Answer, Legend] {
    const { names, base } = this;
    if (!names) return [answer, legend];
    this.selection ??= selectionOf(base.legend, names);
    return selected(
      answer,
      legend,
      legend.variables === base.legend.variables ? this.selection : selectionOf(legend, names),
    );
  }
}

export function* solveScenarios(
  request: ScenariosRequest,
  overrides: Overrides,
  encoding: Encoding,
  given: Context,
): Steps<StudyOutcome> {
  const common = applyOverrides(request.base, overrides);
  requirePlain(request, overrides);
  const context = { ...given, backends: undefined, reporter: undefined, isNamed: false };
  const first = yield* planSolve(request.base, common, context);
  const study = new Study(request, common, encoding, { ...context, started: undefined }, first);
  yield* study.check();
  const { cases } = study;
  cases[0].isLp = isLp(first);
  yield* shareTime(cases, first.grant.budget, sizeOf(first.model), (one, turn) => study.turn(one, turn));
  return { body: study.finish(), status: cases[0].status, engine: cases[0].engine, timeLimit: first.grant.seconds };
}
