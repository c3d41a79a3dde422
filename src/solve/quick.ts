// The stages that run our own simplex and branch and bound, and how much of the time each may have.

import { quickEngine } from "../engines/quick/engine.ts";
import { suitsSifting } from "../lp/sifting.ts";
import { remaining, share, workSlice } from "../model/budget.ts";
import type { Problem } from "../model/problem.ts";
import { boxed, sizeOf } from "../model/problem.ts";
import type { Stop } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { ENGINE_NAME } from "../model/version.ts";
import { accepts, consult, wantsHighs } from "./consult.ts";
import type { Attempt } from "./task.ts";
import { begin, subtask } from "./task.ts";

/** Up to these sizes a problem is often solved sooner than it is presolved. */
const SMALL = { rows: { lp: 120, mip: 500 }, size: 30_000 };
/** With this few rows, an LP takes few pivots whatever its size. */
const FEW_ROWS = 30;
/** An LP with more rows after presolve, or with more rows times terms, is left to HiGHS, which is faster there. */
const LARGEST_LP = { rows: 2000, rowsTimesTerms: 4e7 };
/** The share of the time left for each run: when HiGHS is there to follow, and when only the search is. */
const SHARE = { beforeHighs: { lp: 0.8, mip: 0.25 }, beforeSearch: 0.7 };
/** Without HiGHS, a first look at a MIP goes on for this long whatever its progress. */
const FIRST_LOOK_SECONDS = 0.003;
/** A search over unbounded integers can dive for ever past points that lie this near zero. */
const NEAR = 30;
/** What exact arithmetic may take when all else has failed. */
const LAST_RESORT_SECONDS = 1;

const enginesOf = (isPatient: boolean) => ({
  plain: quickEngine("plain", isPatient),
  thorough: quickEngine("thorough", isPatient),
  exact: quickEngine("exact", isPatient),
});
const [HASTY, PATIENT] = [enginesOf(false), enginesOf(true)];

export const takesQuick = (it: Attempt): boolean => accepts(HASTY.plain, it) && !wantsHighs(it);

export function takesFirstLook(it: Attempt): boolean {
  const { problem, judge, task } = it;
  const rows = problem.rowLower.length;
  const isSmall = rows <= SMALL.rows[judge.isDiscrete ? "mip" : "lp"] && sizeOf(problem) <= SMALL.size;
  return (
    (isSmall || (rows <= FEW_ROWS && !judge.isDiscrete)) &&
    !task.isPresolved &&
    !task.trial?.reductions &&
    !task.basis &&
    takesQuick(it)
  );
}

/** In doubles, and then exactly if it was their precision that fell short. Returns a limit that was reached, if HiGHS can't follow. */
function* runQuick(attempt: Attempt, kind: "plain" | "thorough", seconds = Infinity): Steps<Stop | undefined> {
  const { judge, task } = attempt;
  const { budget, engines } = task;
  const own = engines.highs ? HASTY : PATIENT;
  const part = (most: number) => {
    const left = remaining(budget);
    if (engines.highs)
      return workSlice(budget, Math.min(most, SHARE.beforeHighs[judge.isDiscrete ? "mip" : "lp"] * left));
    return most < Infinity ? workSlice(budget, Math.min(most, SHARE.beforeSearch * left)) : share(budget, 1);
  };
  const { stop } = (yield* consult(attempt, own[kind], part(seconds))) ?? {};
  if (stop !== "numerics") return engines.highs ? undefined : stop;
  if (!judge.isSettled() && accepts(own.exact, attempt)) yield* consult(attempt, own.exact, part(Infinity));
  return undefined;
}

export function runFirstLook(attempt: Attempt): Steps<Stop | undefined> {
  const isTimed = attempt.judge.isDiscrete && !attempt.task.engines.highs;
  return runQuick(attempt, "plain", isTimed ? FIRST_LOOK_SECONDS : Infinity);
}

export function isForHighs(problem: Problem): boolean {
  const [rows, terms] = [problem.rowLower.length, problem.index.length];
  return (rows > LARGEST_LP.rows || rows * terms > LARGEST_LP.rowsTimesTerms) && !suitsSifting(problem);
}

/** From a basis it is always worth a try. */
export const takesSimplex = (it: Attempt): boolean =>
  takesQuick(it) && (!isForHighs(it.problem) || !it.task.engines.highs || it.task.basis !== undefined);

export const runSimplex = (attempt: Attempt): Steps<Stop | undefined> => runQuick(attempt, "thorough");

export const BRANCH_AND_CUT = PATIENT.thorough;

/** For a MIP on which the precision of doubles has fallen short. */
export function* runExactlyAfterDoubles(attempt: Attempt): Steps<void> {
  const { budget, engines } = attempt.task;
  const [own, part] = engines.highs ? [HASTY, SHARE.beforeHighs.mip] : [PATIENT, 1];
  if (!attempt.judge.isSettled() && accepts(own.exact, attempt))
    yield* consult(attempt, own.exact, share(budget, part));
}

/** A problem that is small enough for exact arithmetic needs no conditioning, whatever its numbers. */
export function* runExactly(attempt: Attempt): Steps<void> {
  if (takesQuick(attempt) && accepts(HASTY.exact, attempt) && !attempt.task.engines.backend)
    yield* runFirstLook(attempt);
}

export function* runLastResort(attempt: Attempt): Steps<void> {
  const seconds = attempt.judge.isDiscrete ? LAST_RESORT_SECONDS / 10 : LAST_RESORT_SECONDS;
  if (accepts(PATIENT.exact, attempt)) yield* consult(attempt, PATIENT.exact, workSlice(attempt.task.budget, seconds));
}

/** Boxing in unbounded integers is good only for finding an incumbent. */
export function* searchNearZero({ problem, task, store, solve }: Attempt): Steps<undefined> {
  const isUnbounded = (j: number) => problem.integer[j] === 1 && problem.upper[j] - problem.lower[j] === Infinity;
  const attempt = begin({ ...problem, ...boxed(problem, NEAR, isUnbounded) }, subtask(task, { settings: {} }), solve);
  if (accepts(HASTY.plain, attempt)) yield* runFirstLook(attempt);
  if (attempt.store.x) store.offer(attempt.store.x, ENGINE_NAME.quick);
  return undefined;
}
