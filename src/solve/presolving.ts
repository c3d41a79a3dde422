// Solves a problem by way of its presolved form. The judge still hears the answer against the problem itself, and
// whatever doesn't convince it there is left to the stages that follow.

import { reducedCosts } from "../check/duality.ts";
import { presolveBytes } from "../engines/quick/footprint.ts";
import { componentSolver } from "../engines/quick/mip.ts";
import { WorkClock } from "../linalg/clock.ts";
import { guessBasis } from "../lp/crossover.ts";
import { charge, remaining } from "../model/budget.ts";
import type { Problem } from "../model/problem.ts";
import { largestMagnitude, sizeOf } from "../model/problem.ts";
import type { Result, Stop } from "../model/result.ts";
import { PROVEN } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { ENGINE_NAME } from "../model/version.ts";
import type { Presolved } from "../presolve/presolve.ts";
import { presolve } from "../presolve/presolve.ts";
import { boundByPropagation, completeRounding } from "./certificates.ts";
import { wantsHighs } from "./consult.ts";
import { linkedTo } from "./linked.ts";
import { isForHighs } from "./quick.ts";
import type { Attempt } from "./task.ts";

/** It jumps about in memory, so its operations are dearer than the simplex's. */
const SECONDS_PER_OPERATION = 5e-9;
/** Presolve gets at most this part of the time left, and is skipped if that is under so many operations for each entry. */
const TIME = { share: 0.2, leastPerEntry: 60 };
/** HiGHS presolves an LP itself, so it is given ours only if that is under this part of the size. */
const MUCH_SMALLER = 0.7;
/** Along a chain of rows, multipliers can grow past this many times the costs, where doubles prove nothing with them. */
const BLOWN_UP = 1e9;

/** Whole numbers up to this size leave room for presolve's arithmetic on them to be exact. */
const LARGEST_WHOLE = 2 ** 40;

export function mayPresolve(attempt: Attempt): boolean {
  const { problem, task } = attempt;
  const isWanted = !task.isPresolved && !task.basis && task.settings.presolve !== "off" && !wantsHighs(attempt);
  return isWanted && !problem.quadratic && presolveBytes(problem) <= (task.room.presolveBytes ?? Infinity);
}

/** Whether all variables are integers, and all data whole. Such a problem can be presolved whatever its range. */
export function isWhole({ integer, cost, value, lower, upper, rowLower, rowUpper }: Problem): boolean {
  const fits = (number: number) =>
    Math.abs(number) === Infinity || (Number.isInteger(number) && Math.abs(number) <= LARGEST_WHOLE);
  return (
    !integer.includes(0) && [cost, value, lower, upper, rowLower, rowUpper].every((numbers) => numbers.every(fits))
  );
}

function presolved({ store, task }: Attempt, problem: Problem): ReturnType<typeof presolve> {
  const clock = new WorkClock();
  clock.deadline = (TIME.share * remaining(task.budget)) / SECONDS_PER_OPERATION;
  if (clock.deadline < TIME.leastPerEntry * sizeOf(problem)) return undefined;
  const options = { tolerance: store.tolerance, solveComponent: componentSolver(store, clock) };
  const result = presolve(problem, clock, { ...options, only: task.trial?.reductions, debug: task.trial?.debug });
  task.budget.spend(clock.operations * SECONDS_PER_OPERATION);
  return result;
}

/** `source` is the problem, or a relaxation of it with the same columns. */
export function* solvePresolved(attempt: Attempt, source = attempt.problem): Steps<Stop | undefined> {
  const { task, store, judge, solve } = attempt;
  const form = presolved(attempt, source);
  if (form === "infeasible") judge.hear({ says: "infeasible", engine: ENGINE_NAME.quick, witnesses: PROVEN });
  if (!form || form === "infeasible") return undefined;
  const isMuchSmaller = sizeOf(form.problem) < MUCH_SMALLER * sizeOf(source);
  if (!judge.isDiscrete && task.engines.highs && isForHighs(form.problem) && !isMuchSmaller) return undefined;
  yield;
  const isOver = () => store.hasEnoughSolutions() || task.budget.cancelled();
  const link = judge.isDiscrete
    ? linkedTo(attempt, form, (bound) => bound - form.objectiveError)
    : { hint: undefined, listener: undefined, admits: undefined };
  const { solutionLimit: _, ...settings } = task.settings;
  const result = yield* solve(form.problem, {
    ...task,
    ...link,
    settings,
    budget: { ...task.budget, cancelled: isOver },
    engines: { highs: task.engines.highs },
    needsBasis: false,
    isPresolved: true,
  });
  yield* judge.isDiscrete ? hearMip(attempt, form, result) : hearLp(attempt, form, result);
  return result.stop === "numerics" || judge.isSettled() ? undefined : result.stop;
}

const nameOf = ({ engine }: Result): string => (engine === ENGINE_NAME.validator ? ENGINE_NAME.quick : engine);

function* hearMip(attempt: Attempt, form: Presolved, result: Result): Steps<void> {
  const { status, x, witnesses, withoutPresolve, resolution } = result;
  const bound = result.bound - form.objectiveError;
  const engine = nameOf(result);
  if (status === "infeasible") attempt.judge.hear({ says: status, engine, witnesses, withoutPresolve });
  else
    attempt.judge.hear({
      says: status === "optimal" ? status : "stopped",
      engine,
      x: x && form.postsolve(x),
      bound,
      resolution,
    });
  const rejected = result.unproven?.x;
  if (rejected && !attempt.judge.isSettled()) yield* completeRounding(attempt, form.postsolve(rejected), engine);
}

function* hearLp(attempt: Attempt, form: Presolved, result: Result): Steps<void> {
  const { problem, task, judge } = attempt;
  const { x: point, duals: multipliers } = result.status === "optimal" ? result : { ...result, ...result.unproven };
  if (!point) return;
  charge(task.budget, sizeOf(problem), 3);
  const x = form.postsolve(point);
  const duals = multipliers && form.postsolveDuals(point, multipliers);
  const engine = nameOf(result);
  if (result.status !== "optimal" || !duals) return void judge.hear({ says: "stopped", engine, x });
  if (!task.needsBasis && judge.hear({ says: "optimal", engine, x, duals })) return;
  const hasBlownUp = !(largestMagnitude(duals) <= BLOWN_UP * largestMagnitude(problem.cost));
  if (hasBlownUp && boundByPropagation(attempt, x, engine)) return;
  attempt.store.offer(x, engine);
  const optimum = { x, duals, reducedCosts: reducedCosts(problem, x, duals) };
  attempt.task = { ...task, basis: guessBasis(problem, optimum), optimum };
  yield;
}
