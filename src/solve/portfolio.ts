// Which engines get a problem, and in what order.

import type { Engine } from "../engines/engine.ts";
import { interiorEngine } from "../engines/interior/engine.ts";
import { exactEngine, quickEngine } from "../engines/quick/engine.ts";
import { searchEngine } from "../engines/search/engine.ts";
import { largeness, remaining, share, workSlice } from "../model/budget.ts";
import { hasUnboundedIntegers, sizeOf } from "../model/problem.ts";
import type { Stop } from "../model/result.ts";
import { namesLpAlgorithm } from "../model/settings.ts";
import type { Steps } from "../model/steps.ts";
import { askBackend } from "./backend.ts";
import { admitIncumbent, refuteByDivisibility, seekFarkas, seekFeasibility, seekRay } from "./certificates.ts";
import { consult, stopOf } from "./consult.ts";
import { TimeShare } from "./sharing.ts";
import type { Attempt } from "./task.ts";
import { begin, subtask } from "./task.ts";
import { isWide, solveWide } from "./wide.ts";

/** The share of the time left that the quick engine may take when HiGHS is there to follow, and when only the search is. */
const QUICK_SHARE = { beforeHighs: 0.25, beforeSearch: 0.7 };
/** A MIP that the quick engine hasn't closed in this time gets an incumbent from the search before it goes on. */
const FIRST_LOOK_SECONDS = 0.003;
/** A search over unbounded integers can dive for ever past points that lie this near zero. */
const NEAR = 30;

/**
 * In a new isolate the long loops over a large MIP run slowly until V8 has compiled them. Equal requests must do
 * equal work, so each is charged for that: up to these seconds, and this part of the time left.
 */
const COMPILING = { seconds: 0.2, share: 0.2 };
/** What exact arithmetic may take when all else has failed. */
const LAST_RESORT_SECONDS = 1;

const [quick, patientQuick] = [quickEngine(false), quickEngine(true)];
const [exact, patientExact] = [exactEngine(false), exactEngine(true)];

type Run = Attempt & { sharing: TimeShare | undefined };

interface Stage {
  when(attempt: Run): unknown;
  /** Returns a stop if that ends the whole solve. */
  run(attempt: Run): Steps<Stop | undefined>;
}

const accepts = (engine: Engine, { problem, task }: Attempt) => engine.accepts(problem, task.settings, task);
const interior = ({ task }: Attempt) => interiorEngine(task.room.factorEntries);
const isQp = ({ problem }: Attempt) => problem.quadratic !== undefined;
/** Whether something was asked for that only HiGHS has, and HiGHS is there. */
const wantsHighs = ({ problem, task: { engines, settings, log, ranging, basis } }: Attempt) =>
  engines.highs !== undefined &&
  Boolean(
    log ||
      (problem.quadratic ? settings.qpIterationLimit !== undefined : ranging || basis || namesLpAlgorithm(settings)),
  );
const startsQuick = (it: Attempt) => accepts(quick, it) && !wantsHighs(it);

const searches = (it: Attempt) => !it.task.skipsSearch && accepts(searchEngine, it);

/** In doubles, and then exactly if it was their precision that fell short. Returns a limit that was reached, if HiGHS can't follow. */
function* runQuick(attempt: Attempt, seconds = Infinity): Steps<Stop | undefined> {
  const { budget, engines } = attempt.task;
  const part = (most: number) =>
    engines.highs
      ? workSlice(budget, Math.min(most, QUICK_SHARE.beforeHighs * remaining(budget)))
      : share(budget, searches(attempt) ? QUICK_SHARE.beforeSearch : 1);
  const { stop } = (yield* consult(attempt, engines.highs ? quick : patientQuick, part(seconds))) ?? {};
  if (stop !== "numerics") return engines.highs ? undefined : stop;
  if (!attempt.judge.isSettled() && accepts(exact, attempt))
    yield* consult(attempt, engines.highs ? exact : patientExact, part(Infinity));
  return undefined;
}

/** A problem that is small enough for exact arithmetic needs no conditioning, whatever its numbers. */
export function* runExactly(attempt: Attempt): Steps<void> {
  if (startsQuick(attempt) && accepts(exact, attempt) && !attempt.task.engines.backend) yield* runQuick(attempt);
}

export function* runLastResort(attempt: Attempt): Steps<void> {
  const seconds = attempt.judge.isDiscrete ? LAST_RESORT_SECONDS / 10 : LAST_RESORT_SECONDS;
  if (accepts(exact, attempt)) yield* consult(attempt, patientExact, workSlice(attempt.task.budget, seconds));
}

/** The search runs ahead, and then on beside every later stage. */
function* startSearch(attempt: Run): Steps<Stop | undefined> {
  const { budget } = attempt.task;
  const compiling = COMPILING.seconds * largeness(sizeOf(attempt.problem));
  budget.spend(Math.min(compiling, COMPILING.share * remaining(budget)));
  const sharing = new TimeShare(attempt);
  if (!attempt.task.engines.highs || attempt.task.searchesOnly) yield* sharing.finish();
  // The log is HiGHS's, so a caller who asked for one would get none if the search settled the problem first.
  else if (!attempt.task.log) yield* sharing.lead();
  attempt.sharing = sharing;
  attempt.task = { ...attempt.task, budget: sharing.shared() };
  return undefined;
}

/** Boxing in unbounded integers is good only for finding an incumbent. */
function* searchNearZero({ problem, task, known, solve }: Attempt): Steps<undefined> {
  const { integer, lower, upper } = problem;
  const boxed = {
    ...problem,
    lower: lower.map((bound, j) => (integer[j] && bound === -Infinity ? Math.min(0, upper[j]) - NEAR : bound)),
    upper: upper.map((bound, j) => (integer[j] && bound === Infinity ? Math.max(0, lower[j]) + NEAR : bound)),
  };
  const attempt = begin(boxed, subtask(task, { settings: {} }), solve);
  if (accepts(quick, attempt)) yield* runQuick(attempt);
  if (attempt.known.x) known.offer(attempt.known.x, quick.name);
  return undefined;
}

function* runToEnd(attempt: Attempt, engine: Engine): Steps<Stop | undefined> {
  const claim = yield* consult(attempt, engine);
  return claim?.stop === "abort" && attempt.known.x && !isQp(attempt) ? "abort" : stopOf(claim);
}

/** In order, until the judge is satisfied or one of them stops the solve. */
const STAGES: Stage[] = [
  { when: ({ task }) => task.engines.backend, run: (it) => askBackend(it, it.task.engines.backend as Engine) },
  { when: startsQuick, run: (it) => runQuick(it, searches(it) ? FIRST_LOOK_SECONDS : Infinity) },
  { when: ({ judge, known }) => judge.isDiscrete && !known.x, run: refuteByDivisibility },
  { when: searches, run: startSearch },
  { when: (it) => searches(it) && it.sessions.has(quick), run: (it) => runQuick(it) },
  { when: (it) => !it.known.x && hasUnboundedIntegers(it.problem), run: searchNearZero },
  // Where a ray exists an engine may call a MIP or a QP anything, and nothing would show it wrong.
  { when: (it) => isQp(it) || (it.judge.isDiscrete && it.known.bound().value === -Infinity), run: seekRay },
  { when: (it) => isQp(it) && !wantsHighs(it), run: (it) => runToEnd(it, interior(it)) },
  {
    when: (it) => it.task.engines.highs && !wantsHighs(it) && !it.task.isNarrowed && isWide(it.problem),
    run: solveWide,
  },
  { when: (it) => isQp(it), run: seekFeasibility },
  { when: ({ task }) => task.engines.highs, run: (it) => runToEnd(it, it.task.engines.highs as Engine) },
  { when: (it) => isQp(it) && wantsHighs(it), run: (it) => runToEnd(it, interior(it)) },
  { when: ({ judge }) => !judge.isDiscrete, run: seekRay },
  { when: ({ judge }) => !judge.isDiscrete && judge.suspectsInfeasible(), run: seekFarkas },
  { when: ({ judge, known }) => !judge.isDiscrete && judge.farkas && known.x, run: admitIncumbent },
];

/** Gives the problem, as it stands, to each stage in turn. Returns why it was left unsettled, if a limit did that. */
export function* runPortfolio(attempt: Attempt): Steps<Stop | undefined> {
  const { problem, judge, known, task, solve, sessions } = attempt;
  // The stages change the budget as they go, and may leave the search for later.
  const run: Run = { problem, task, known, judge, solve, sessions, sharing: undefined };
  for (const stage of STAGES) {
    if (judge.isSettled()) return undefined;
    if (!stage.when(run)) continue;
    const stop = remaining(run.task.budget) > 0 ? yield* stage.run(run) : "time";
    if (stop === "memory" && run.sharing) yield* run.sharing.finish();
    if (known.hasEnoughSolutions()) return "nodes or solutions";
    if (stop) return stop;
  }
  // Without HiGHS, what is left undecided needed more than this server's time cap allows.
  return task.engines.highs ? undefined : "time";
}
