// Which engines get a problem, and in what order.

import type { Engine } from "../engines/engine.ts";
import { interiorEngine } from "../engines/interior/engine.ts";
import { searchEngine } from "../engines/search/engine.ts";
import { largeness, remaining } from "../model/budget.ts";
import { hasUnboundedIntegers, sizeOf } from "../model/problem.ts";
import type { Stop } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { askBackend } from "./backend.ts";
import { admitIncumbent, refuteByDivisibility, seekFarkas, seekFeasibility, seekRay } from "./certificates.ts";
import { accepts, consult, stopOf, wantsHighs } from "./consult.ts";
import { mayPresolve, solvePresolved } from "./presolving.ts";
import {
  BRANCH_AND_CUT,
  runExactlyAfterDoubles,
  runFirstLook,
  runSimplex,
  searchNearZero,
  takesFirstLook,
  takesQuick,
  takesSimplex,
} from "./quick.ts";
import { TimeShare } from "./sharing.ts";
import type { Attempt } from "./task.ts";
import { isWide, solveWide } from "./wide.ts";

/**
 * In a new isolate the long loops over a large MIP run slowly until V8 has compiled them. Equal requests must do
 * equal work, so each is charged for that: up to these seconds, and this part of the time left.
 */
const COMPILING = { seconds: 0.2, share: 0.2 };

type Run = Attempt & { sharing: TimeShare | undefined };

interface Stage {
  when(attempt: Run): unknown;
  /** Returns a stop if that ends the whole solve. */
  run(attempt: Run): Steps<Stop | undefined>;
}

const isQp = ({ problem }: Attempt) => problem.quadratic !== undefined;
const isMip = ({ judge }: Attempt) => judge.isDiscrete;
const highsOf = ({ task }: Attempt) => task.engines.highs;

const takesSearch = (it: Attempt) => !it.task.skipsSearch && accepts(searchEngine, it);
const takesTree = (it: Attempt) => isMip(it) && takesQuick(it) && !(it.task.searchesOnly && takesSearch(it));

/** The search and our branch and cut run ahead, and then on beside every later stage. */
function* startSharing(attempt: Run): Steps<Stop | undefined> {
  const { budget, engines, searchesOnly, isCompiled, log } = attempt.task;
  const search = takesSearch(attempt) ? searchEngine : undefined;
  const compiling = search && !isCompiled ? COMPILING.seconds * largeness(sizeOf(attempt.problem)) : 0;
  budget.spend(Math.min(compiling, COMPILING.share * remaining(budget)));
  const sharing = new TimeShare(attempt, { search, tree: takesTree(attempt) ? BRANCH_AND_CUT : undefined });
  attempt.sharing = sharing;
  if (searchesOnly) yield* sharing.finish();
  // The log is HiGHS's, so a caller who asked for one would get none if the search settled the problem first.
  else if (!log) yield* sharing.lead();
  const stop = sharing.claim?.stop;
  if (stop === "numerics") yield* runExactlyAfterDoubles(attempt);
  attempt.task = { ...attempt.task, budget: sharing.shared() };
  return engines.highs || stop === "numerics" ? undefined : stop;
}

function* runToEnd(attempt: Attempt, engine: Engine): Steps<Stop | undefined> {
  const claim = yield* consult(attempt, engine);
  return claim?.stop === "abort" && attempt.store.x && !isQp(attempt) ? "abort" : stopOf(claim);
}

const runInterior = (it: Attempt) => runToEnd(it, interiorEngine(it.task.room.factorEntries));

/** In order, until the judge is satisfied or one of them stops the solve. */
const STAGES: Record<string, Stage> = {
  "the back end that the caller named": {
    when: ({ task }) => task.engines.backend,
    run: (it) => askBackend(it, it.task.engines.backend as Engine),
  },
  "a first look at a small problem, as it stands": { when: takesFirstLook, run: runFirstLook },
  "presolve, and all later stages on what it leaves": { when: mayPresolve, run: solvePresolved },
  "our simplex": { when: (it) => !isMip(it) && takesSimplex(it), run: runSimplex },
  "equations with no solution in integers": { when: (it) => isMip(it) && !it.store.x, run: refuteByDivisibility },
  "the search, and our branch and cut": { when: (it) => takesSearch(it) || takesTree(it), run: startSharing },
  "a solution near zero": { when: (it) => !it.store.x && hasUnboundedIntegers(it.problem), run: searchNearZero },
  // Where a ray exists an engine may call a MIP or a QP anything, and nothing would show it wrong.
  "a ray, before any engine's word is taken": {
    when: (it) => isQp(it) || (isMip(it) && it.store.bound().value === -Infinity),
    run: seekRay,
  },
  "the interior-point method": { when: (it) => isQp(it) && !wantsHighs(it), run: runInterior },
  "fixing by reduced cost in a wide MIP": {
    when: (it) => highsOf(it) && !wantsHighs(it) && !it.task.isNarrowed && isWide(it.problem),
    run: solveWide,
  },
  "any feasible point of a QP": { when: isQp, run: seekFeasibility },
  HiGHS: { when: highsOf, run: (it) => runToEnd(it, highsOf(it) as Engine) },
  "the interior-point method, after HiGHS": { when: (it) => isQp(it) && wantsHighs(it), run: runInterior },
  "a proof of unboundedness": { when: (it) => !isMip(it), run: seekRay },
  "a proof of infeasibility": { when: (it) => !isMip(it) && it.judge.suspectsInfeasible(), run: seekFarkas },
  "the optimum of an LP that only the tolerance makes feasible": {
    when: (it) => !isMip(it) && it.judge.farkas && it.store.x,
    run: admitIncumbent,
  },
};
const IN_ORDER = Object.values(STAGES);

/** Gives the problem, as it stands, to each stage in turn. Returns why it was left unsettled, if a limit did that. */
export function* runPortfolio(attempt: Attempt): Steps<Stop | undefined> {
  const { problem, judge, store, task, solve, sessions } = attempt;
  // The stages change the budget as they go, and may leave the search for later.
  const run: Run = { problem, task, store, judge, solve, sessions, sharing: undefined };
  for (const stage of IN_ORDER) {
    if (judge.isSettled()) return undefined;
    if (!stage.when(run)) continue;
    const stop = remaining(run.task.budget) > 0 ? yield* stage.run(run) : "time";
    if (stop === "memory" && run.sharing) yield* run.sharing.finish();
    if (store.hasEnoughSolutions()) return "nodes or solutions";
    if (stop) return stop;
  }
  if (task.engines.highs) return undefined;
  // Without HiGHS, what is left undecided needed more than this server's time cap allows.
  if (run.sharing) yield* run.sharing.finish();
  return "time";
}
