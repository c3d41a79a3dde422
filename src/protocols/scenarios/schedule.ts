// Shares one time limit among the base and its scenarios, so that a hard one can't starve the rest. The base goes
// first. Then come rounds, in which each open case gets an equal share of the time left, and passes on what it spares.

import { type Budget, remaining, SECONDS_PER_ENTRY } from "../../model/budget.ts";
import type { Steps } from "../../model/steps.ts";

export interface Contender {
  /** Whether more time could improve its answer. */
  isOpen: boolean;
  /** An LP has nothing to show for a turn that it doesn't finish in. */
  isLp: boolean;
  /** What it has had so far. */
  seconds: number;
  turns: number;
}

export interface Turn {
  seconds: number;
  /** A proof is out of reach, so all of the turn goes to the search for solutions. */
  searchesOnly: boolean;
}

/** All scenarios start from the base, so it may have this part of the time. */
const BASE_SHARE = { lp: 0.7, other: 1 / 3 };
/** An LP may have what the base took, beyond its share, if that is no more than this part of the time left. */
const MOST_BORROWED = 1 / 8;
/** What a turn costs that has no time to search in: planning, checking the known solutions, and writing the answer. */
const LEAST_TURN = { seconds: 1e-4, passes: 40 };
/** A turn is worth starting from this many times that, and worth spending on a proof from this many. */
const WORTH = { turn: 10, proof: 100 };
/** Where the base was hard to prove, a scenario may yet be easy. Finding that out gets this part of the time. */
const PROOF_SHARE = 0.25;
/** The last look at each case may keep back this part of the time. */
const MOST_RESERVED = 0.2;
/** It may also use this share of the grace after the limit. If a turn has overrun that, it still gets a moment. */
const OVERTIME = { share: 0.5, seconds: 0.005, ofLimit: 0.05 };

/** The base is the first contender. `size` is that of its model. */
export function* shareTime<T extends Contender>(
  contenders: T[],
  budget: Budget,
  size: number,
  give: (contender: T, turn: Turn) => Steps<void>,
): Steps<void> {
  const [base, ...scenarios] = contenders;
  const part = Math.max(1 / contenders.length, BASE_SHARE[base.isLp ? "lp" : "other"]);
  yield* give(base, { seconds: part * remaining(budget), searchesOnly: false });
  const least = LEAST_TURN.seconds + LEAST_TURN.passes * SECONDS_PER_ENTRY * size;
  const reserve = base.isLp ? 0 : Math.min(MOST_RESERVED * remaining(budget), least * contenders.length);
  const left = () => Math.max(0, remaining(budget) - reserve);

  function* round(due: T[], searchesOnly: boolean, part = 1): Steps<void> {
    const kept = (1 - part) * left();
    for (const [k, one] of due.entries()) {
      if (remaining(budget) === 0) return;
      const borrowed = base.isLp && one.turns === 0 ? Math.min(base.seconds, MOST_BORROWED * left()) : 0;
      yield* give(one, { seconds: Math.max(borrowed, (left() - kept) / (due.length - k)), searchesOnly });
      yield;
    }
  }

  const share = left() / scenarios.length;
  const isHard = !base.isLp && (base.isOpen || base.seconds > share);
  if (!isHard) yield* round(scenarios, false);
  else if (PROOF_SHARE * share > WORTH.proof * least) yield* round(scenarios, false, PROOF_SHARE);
  else yield* round(scenarios, true);
  for (let searchesOnly = isHard; ; searchesOnly = false) {
    // An LP starts anew, so it needs more than it has had.
    const due = contenders.filter((one) => one.isOpen && (!one.isLp || one.seconds < left()));
    if (due.length === 0 || left() < WORTH.turn * least * due.length) break;
    yield* round(due, searchesOnly);
  }
  // The last look solves nothing. It tries the known solutions: first on cases that have had no turn, then on those
  // that a later one may have found a better one for.
  const end = Math.max(
    budget.limit + OVERTIME.share * (budget.hardLimit - budget.limit),
    budget.elapsed() + Math.min(OVERTIME.seconds, OVERTIME.ofLimit * budget.limit),
  );
  for (const one of contenders.filter(({ isOpen }) => isOpen).sort((a, b) => a.turns - b.turns)) {
    if (budget.cancelled() || budget.elapsed() >= end) return;
    yield* give(one, { seconds: 0, searchesOnly: true });
    yield;
  }
}
