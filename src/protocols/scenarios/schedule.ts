// Shares one time limit among the base and its scenarios, so that a hard one can't starve the rest. The base goes
// first. Then come rounds, in which each open case gets an equal share of the time left, and passes on what it spares.

import { type Budget, remaining, SECONDS_PER_ENTRY } from "../../model/budget.ts";
import type { Steps } from "../../model/steps.ts";

export interface Contender {
  /** Whether more time could improve its answer. */
  isOpen: boolean;
  hasSolution: boolean;
  /** Without integers, it has little to show for a turn that it doesn't finish in. */
  isContinuous: boolean;
  /** What it has had so far. */
  seconds: number;
  turns: number;
}

export interface Turn {
  seconds: number;
  /** It ends after this long if it has a solution by then. Default: it goes on. */
  secondsIfSolved?: number;
  /** A proof is out of reach, so all of the turn goes to the search for solutions. */
  searchesOnly: boolean;
}

/** All scenarios start from the base, so it may have this part of the time: more until it has anything to give them. */
const BASE_SHARE = { solved: 1 / 3, unsolved: 0.7 };
/**
 * In its first turn a case may borrow from those after it: one that is continuous to finish, and any other to find a
 * first solution. Each of those is guaranteed a part of its equal share.
 */
const BORROWED = { timesBase: 2, timesShare: 3 };
const GUARANTEED = 0.25;
/** What a look costs, which is a turn with no time to solve: planning, trying the known solutions, and writing the answer. */
const LOOK = { seconds: 1e-4, passes: 40 };
/** A turn is worth starting from this many times that, and worth spending on a proof from this many. */
const WORTH = { turn: 10, proof: 100 };
/** Where the base was hard to prove, a scenario may yet be easy. Finding that out gets this part of the time. */
const PROOF_SHARE = 0.25;
/** The last look at each case may keep back this part of the time. */
const MOST_RESERVED = 0.2;
/** It may also use this share of the grace after the limit. If a turn has overrun that, or the call is cancelled, it still gets a moment. */
const OVERTIME = { share: 0.5, seconds: 0.005, ofLimit: 0.05 };

type Give<T> = (contender: T, turn: Turn) => Steps<void>;

/** Tries the known solutions on each open case, first on those that have had no turn. */
function* look<T extends Contender>(contenders: T[], budget: Budget, end: number, give: Give<T>): Steps<void> {
  const moment = budget.elapsed() + Math.min(OVERTIME.seconds, OVERTIME.ofLimit * budget.limit);
  for (const one of contenders.filter(({ isOpen }) => isOpen).sort((a, b) => a.turns - b.turns)) {
    if (budget.elapsed() >= (budget.cancelled() ? moment : Math.max(moment, end))) return;
    yield* give(one, { seconds: 0, searchesOnly: true });
    yield;
  }
}

/** Who is in a round that has room for `count` turns. If not all, those without a solution; or else the base, whose gains pass on. */
function dueOf<T extends Contender>(open: T[], count: number): T[] {
  if (open.length <= count) return open;
  const needy = open.filter(({ hasSolution }) => !hasSolution);
  return (needy.length > 0 ? needy : open.slice(0, 1)).slice(0, count);
}

/** How long a first turn may need to be, given the case's equal share. An unfinished LP says nothing of that. */
function neededAtFirst(base: Contender, equal: number): number {
  if (!base.isContinuous) return BORROWED.timesShare * equal;
  return base.isOpen ? 0 : BORROWED.timesBase * base.seconds;
}

/** The base is the first contender. `size` is that of its model. */
export function* shareTime<T extends Contender>(
  contenders: T[],
  budget: Budget,
  size: number,
  give: Give<T>,
): Steps<void> {
  const [base, ...scenarios] = contenders;
  const [seconds, secondsIfSolved] = [BASE_SHARE.unsolved, BASE_SHARE.solved].map(
    (part) => Math.max(1 / contenders.length, part) * remaining(budget),
  );
  yield* give(base, { seconds, searchesOnly: false, ...(!base.isContinuous && { secondsIfSolved }) });
  const perLook = LOOK.seconds + LOOK.passes * SECONDS_PER_ENTRY * size;
  const reserve = base.isContinuous ? 0 : Math.min(MOST_RESERVED * remaining(budget), perLook * contenders.length);
  const left = () => Math.max(0, remaining(budget) - reserve);
  const share = left() / Math.max(1, scenarios.length);

  function* round(due: T[], searchesOnly: boolean, part = 1): Steps<void> {
    const kept = (1 - part) * left();
    for (const [k, one] of due.entries()) {
      if (remaining(budget) === 0) return;
      const equal = Math.max(0, left() - kept) / (due.length - k);
      const spare = left() - kept - GUARANTEED * part * share * (due.length - k - 1);
      const seconds = Math.max(equal, one.turns === 0 ? Math.min(neededAtFirst(base, equal), spare) : 0);
      yield* give(one, { seconds, searchesOnly, ...(!base.isContinuous && { secondsIfSolved: equal }) });
      yield;
    }
  }

  const isHard = !base.isContinuous && (base.isOpen || base.seconds > share);
  if (!isHard) yield* round(scenarios, false);
  else if (PROOF_SHARE * share > WORTH.proof * perLook) yield* round(scenarios, false, PROOF_SHARE);
  else if (share > WORTH.turn * perLook) yield* round(scenarios, true);
  else yield* look(scenarios, budget, budget.limit, give);
  for (let searchesOnly = isHard; ; searchesOnly = false) {
    // One that is continuous starts anew, so it needs more than it has had.
    const open = contenders.filter((one) => one.isOpen && (!one.isContinuous || one.seconds < left()));
    const due = dueOf(open, Math.floor(left() / (WORTH.turn * perLook)));
    if (due.length === 0) break;
    yield* round(due, searchesOnly);
  }
  // A later case may have found a better solution for an earlier one.
  yield* look(contenders, budget, budget.limit + OVERTIME.share * (budget.hardLimit - budget.limit), give);
}
