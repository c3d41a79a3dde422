// Gets an answer that can be trusted out of HiGHS: each claim is checked against the problem itself,
// and one that fails is tried again another way.
import { snapped } from "../../model/check.ts";
import { provesInfeasible, provesOptimal } from "../../model/duality.ts";
import {
  hasIntegers,
  largestMagnitude,
  objectiveAt,
  type Problem,
  relaxed,
  withoutObjective,
} from "../../model/problem.ts";
import { mayRunAway, recessionProblem, verifiedRay } from "../../model/recession.ts";
import { overtime, slice } from "../../solve/budget.ts";
import { Incumbent } from "../../solve/incumbent.ts";
import { ENGINE_NAME } from "../../version.ts";
import { allowedGap, type Options, type Outcome, type Task } from "../engine.ts";
import { type Attempt, attempt, type Claim, TIGHTEST } from "./attempt.ts";
import type { HighsHost } from "./runtime.ts";
import { integerLeverage, isInRange, largestCostOf } from "./scaling.ts";
import { tunedOptions } from "./tuning.ts";

const engine = ENGINE_NAME.highs;

interface Way {
  scaled?: boolean;
  options: Options;
}

const STRICT_MIP = { mip_feasibility_tolerance: 1e-9 };
/** Past this, an integer that is off by the default tolerance moves its row enough for HiGHS to cut off the optimum. */
const SAFE_LEVERAGE = 1e5;
const SIMPLEX = { solver: "simplex", presolve: "off" };
/** Each differs from the one before in what is most likely to have gone wrong. */
const RETRIES: Record<"lp" | "mip" | "qp", Way[]> = {
  lp: [
    { scaled: true, options: SIMPLEX },
    { scaled: false, options: { ...SIMPLEX, simplex_strategy: 4 } },
    { scaled: true, options: { ...TIGHTEST, solver: "ipm", run_crossover: "on" } },
  ],
  mip: [
    { scaled: true, options: { ...STRICT_MIP, presolve: "off" } },
    { scaled: false, options: { ...STRICT_MIP, presolve: "on" } },
    { scaled: false, options: { mip_feasibility_tolerance: 1e-10, presolve: "off" } },
  ],
  qp: [
    { scaled: true, options: {} },
    { scaled: false, options: { qp_regularization_value: 1e-11 } },
    { scaled: true, options: { qp_regularization_value: 1e-7 } },
  ],
};

/** What engines commonly forgive in a reduced cost, relative to the largest cost. The last resort of an LP. */
const LOOSE_DUAL = 1e-7;
/** HiGHS measures its gap on its own rounding of the point; this much more is allowed for that. */
const GAP_SLACK = 1.01;
/** A second opinion on infeasibility gets this many times the first one's work, and at least the seconds below. */
const SECOND_OPINION = { factor: 3, seconds: 0.25 };
/** Keeps HiGHS's quadratic solver, which can cycle, from using up the time of the retries. */
const QP_ITERATIONS_PER_ENTRY = 200;

export function solveWithHighs(
  problem: Problem,
  task: Task,
  host: HighsHost,
  incumbent = new Incumbent(problem, task),
): Outcome {
  const { budget } = task;
  const kind = hasIntegers(problem) ? "mip" : problem.quadratic ? "qp" : "lp";
  const largestCost = largestMagnitude(problem.cost);
  const inRange = isInRange(problem);
  const began = budget.work();
  const loosened = Math.max(
    Number(task.options.dual_feasibility_tolerance ?? 0),
    Number(task.options.primal_feasibility_tolerance ?? 0),
  );
  const forgiven = loosened > LOOSE_DUAL ? loosened : 0;
  const own: Options = {
    ...tunedOptions(problem, { hasIncumbent: incumbent.x !== undefined, needsBasis: task.ranging === true }),
    ...(kind === "mip" && { mip_abs_gap: allowedGap({}, 0, largestCost) }),
  };
  if (kind === "mip" && integerLeverage(problem) > SAFE_LEVERAGE) Object.assign(own, STRICT_MIP);
  if (kind === "qp")
    own.qp_iteration_limit = QP_ITERATIONS_PER_ENTRY * (problem.cost.length + problem.rowLower.length + 10);
  /** A side problem takes none of the caller's limits or listeners. */
  const aside = (side: Problem, more: Partial<Task> = {}) =>
    solveWithHighs(side, { budget, tolerance: task.tolerance, highs: host, options: {}, ...more }, host);

  let rejected: Float64Array | undefined;
  let nearlyOptimal: Outcome | undefined;
  let leaky: Claim | undefined;
  let infeasibleVotes = 0;
  let rayWasSought = task.isBounded === true;
  let aborted = false;

  /** Rounding broke a row: with the integers fixed, the continuous part may still mend it. */
  function mend(raw: Float64Array): void {
    const x = snapped(problem, raw);
    const fixed = (bounds: Float64Array) => bounds.map((bound, j) => (problem.integer[j] ? x[j] : bound));
    const rest = aside(
      { ...relaxed(problem), lower: fixed(problem.lower), upper: fixed(problem.upper) },
      { budget: overtime(budget) },
    );
    if (rest.x) incumbent.offer(rest.x, engine);
  }

  function stopped({ stop, bound, duals }: Claim): Outcome {
    const isSound = bound <= incumbent.objective + allowedGap({}, incumbent.objective, largestCost);
    return {
      status: "stopped",
      engine: incumbent.engine || engine,
      stop,
      x: incumbent.x,
      duals,
      bound: isSound ? bound : undefined,
    };
  }

  function judgeMip({ bound }: Claim): Outcome | undefined {
    const { x, objective } = incumbent;
    // A bound above a feasible point is as wrong as a gap left open.
    const isClosed =
      objective - bound <= GAP_SLACK * allowedGap(task.options, objective, largestCost) &&
      bound - objective <= allowedGap({}, objective, largestCost);
    return x && isClosed ? { status: "optimal", engine, x, bound } : undefined;
  }

  function judgeLp({ duals, ranges }: Claim, x: Float64Array | undefined): Outcome | undefined {
    if (!x || !duals) return undefined;
    const outcome: Outcome = { status: "optimal", engine, x, duals, ranges, bound: objectiveAt(problem, x) };
    if (provesOptimal(problem, x, duals, forgiven)) return outcome;
    if (provesOptimal(problem, x, duals, LOOSE_DUAL * largestCostOf(problem))) nearlyOptimal ??= outcome;
    return undefined;
  }

  function judgeInfeasible(claim: Claim, options: Options): Outcome | undefined {
    if (incumbent.x) return undefined;
    const infeasible: Outcome = { status: "infeasible", engine };
    if (claim.farkas && provesInfeasible(problem, claim.farkas, 0)) return { ...infeasible, farkas: claim.farkas };
    if (claim.lossy) return undefined;
    infeasibleVotes++;
    // Presolve's word alone is not taken.
    return infeasibleVotes >= 2 || (kind === "mip" && options.presolve === "off" && inRange) ? infeasible : undefined;
  }

  function judge(claim: Claim, x: Float64Array | undefined, options: Options): Outcome | undefined {
    if (claim.status === "infeasible") return judgeInfeasible(claim, options);
    if (claim.status !== "optimal") return undefined;
    return kind === "mip" ? judgeMip(claim) : judgeLp(claim, x);
  }

  /** Unbounded takes a feasible point and a ray, each verified. */
  function seekRay(): Outcome | undefined {
    rayWasSought = true;
    const cone = recessionProblem(problem);
    const steepest = aside(cone, { isBounded: true });
    const ray = steepest.x && verifiedRay(cone, steepest.x);
    if (!ray)
      return steepest.status === "stopped"
        ? { status: "stopped", engine, stop: steepest.stop, x: incumbent.x }
        : undefined;
    const any = incumbent.x ? undefined : aside(withoutObjective(problem));
    if (any && !(any.x && incumbent.offer(any.x, engine))) return any.x ? { status: "failed", engine } : any;
    return { status: "unbounded", engine, x: incumbent.x, ray };
  }

  function run(way: Way): Outcome | undefined {
    const options = { ...own, ...task.options, ...way.options };
    // For a MIP, HiGHS has a separate option for the algorithm of its LPs.
    if (kind === "mip" && options.solver === "ipm") options.mip_lp_solver = "ipm";
    if (kind !== "lp") delete options.solver;
    const isSecondOpinion = infeasibleVotes > 0 && !incumbent.x;
    const share = Math.max(SECOND_OPINION.seconds, SECOND_OPINION.factor * (budget.work() - began));
    const input: Attempt = {
      host,
      problem,
      options,
      budget: isSecondOpinion ? slice(budget, share) : budget,
      scaled: !inRange || way.scaled === true,
      start: incumbent.start(),
      ranging: task.ranging && kind === "lp",
      accepts: (raw, duals) => {
        const x = incumbent.offer(raw, engine);
        return x !== undefined && provesOptimal(problem, x, duals, forgiven);
      },
      listeners: {
        log: task.log,
        bound: (bound) => task.progress?.({ bound }),
        solution(x) {
          rejected = incumbent.offer(x, engine) ? undefined : x;
        },
      },
    };
    if (kind === "mip") delete input.accepts;
    const claim = attempt(input);
    aborted = claim.stop === "trouble";
    const x = claim.x && incumbent.offer(claim.x, engine);
    if (kind === "mip" && claim.status !== "infeasible")
      rejected = x ? undefined : claim.status === "optimal" ? claim.x : rejected;
    if (kind === "mip" && claim.status === "optimal" && claim.bound <= incumbent.objective) leaky = claim;
    if (rejected) mend(rejected);
    rejected = undefined;

    if (claim.status === "stopped" && isSecondOpinion && !incumbent.x) return { status: "infeasible", engine };
    const cycled = claim.stop === "iterations" && kind === "qp" && task.options.qp_iteration_limit === undefined;
    // Presolve keeps several copies of the matrix, so an LP may still fit without it.
    if (claim.stop === "memory" && kind === "lp" && options.presolve !== "off") return undefined;
    if (claim.status === "stopped" && !cycled) return stopped(claim);
    const verdict = judge(claim, x, options);
    const mayBeUnbounded = claim.status !== "infeasible" || incumbent.x !== undefined;
    return verdict ?? (mayBeUnbounded && !rayWasSought && mayRunAway(problem) ? seekRay() : undefined);
  }

  // Where a ray exists HiGHS may call a MIP or a QP anything, and no duals would show it wrong.
  const runaway = kind !== "lp" && mayRunAway(problem) ? seekRay() : undefined;
  if (runaway) return runaway;
  for (const way of [{ options: {} }, ...RETRIES[kind]]) {
    const outcome = run(way);
    if (outcome) return outcome;
  }
  if (infeasibleVotes > 0 && !incumbent.x) return { status: "infeasible", engine };
  const isWorthSending = aborted || (kind === "lp" && inRange);
  if (isWorthSending && incumbent.x && !nearlyOptimal)
    return { status: "stopped", engine, stop: "trouble", x: incumbent.x };
  return nearlyOptimal ?? { status: "failed", engine, x: incumbent.x, unrounded: leaky?.x, bound: leaky?.bound };
}
