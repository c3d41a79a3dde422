// Which engines get a problem, and in what order.

import type { Engine } from "../engines/engine.ts";
import { interiorEngine } from "../engines/interior/engine.ts";
import { quickEngine } from "../engines/quick/engine.ts";
import { searchEngine } from "../engines/search/engine.ts";
import { remaining, share, workSlice } from "../model/budget.ts";
import { hasUnboundedIntegers } from "../model/problem.ts";
import type { Stop } from "../model/result.ts";
import { GAPS, setsOnly } from "../model/settings.ts";
import type { Steps } from "../model/steps.ts";
import { askBackend } from "./backend.ts";
import { seekFarkas, seekFeasibility, seekRay } from "./certificates.ts";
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

const [quick, patientQuick] = [quickEngine(false), quickEngine(true)];

type Run = Attempt & { sharing: TimeShare | undefined };

interface Stage {
  when(attempt: Run): unknown;
  /** Returns a stop if that ends the whole solve. */
  run(attempt: Run): Steps<Stop | undefined>;
}

const accepts = (engine: Engine, { problem, task }: Attempt) => engine.accepts(problem, task.settings, task);
const interior = ({ task }: Attempt) => interiorEngine(task.room.factorEntries);
const isQp = ({ problem }: Attempt) => problem.quadratic !== undefined;
const isPlain = ({ task }: Attempt) => setsOnly(task.settings, GAPS) && !task.log;

const searches = (it: Attempt) => !it.task.skipsSearch && accepts(searchEngine, it);

function* runQuick(attempt: Attempt, seconds = Infinity): Steps<undefined> {
  const { budget, engines } = attempt.task;
  if (engines.highs)
    yield* consult(attempt, quick, workSlice(budget, Math.min(seconds, QUICK_SHARE.beforeHighs * remaining(budget))));
  else yield* consult(attempt, patientQuick, share(budget, searches(attempt) ? QUICK_SHARE.beforeSearch : 1));
  return undefined;
}

/** The search runs ahead, and then on beside every later stage. */
function* startSearch(attempt: Run): Steps<Stop | undefined> {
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
  { when: (it) => accepts(quick, it), run: (it) => runQuick(it, searches(it) ? FIRST_LOOK_SECONDS : Infinity) },
  { when: searches, run: startSearch },
  { when: (it) => searches(it) && it.sessions.has(quick), run: (it) => runQuick(it) },
  { when: (it) => !it.known.x && hasUnboundedIntegers(it.problem), run: searchNearZero },
  // Where a ray exists an engine may call a MIP or a QP anything, and nothing would show it wrong.
  { when: (it) => isQp(it) || (it.judge.isDiscrete && it.known.bound().value === -Infinity), run: seekRay },
  { when: (it) => isQp(it) && isPlain(it), run: (it) => runToEnd(it, interior(it)) },
  { when: (it) => it.task.engines.highs && isPlain(it) && !it.task.isNarrowed && isWide(it.problem), run: solveWide },
  { when: (it) => isQp(it), run: seekFeasibility },
  { when: ({ task }) => task.engines.highs, run: (it) => runToEnd(it, it.task.engines.highs as Engine) },
  { when: (it) => isQp(it) && !isPlain(it), run: (it) => runToEnd(it, interior(it)) },
  { when: ({ judge }) => !judge.isDiscrete, run: seekRay },
  { when: ({ judge }) => !judge.isDiscrete && judge.suspectsInfeasible(), run: seekFarkas },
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
