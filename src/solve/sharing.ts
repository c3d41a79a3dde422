// Shares the time between the search and the engines that can prove an optimum. The search goes first for as
// long as it gains fast. HiGHS can't return half-way, so from then on the search takes its turns from within HiGHS's meter.

import type { Session } from "../engines/engine.ts";
import { STEP_SECONDS } from "../engines/engine.ts";
import { searchEngine, turnSeconds } from "../engines/search/engine.ts";
import type { Budget } from "../model/budget.ts";
import { remaining, workSlice } from "../model/budget.ts";
import { sizeOf } from "../model/problem.ts";
import type { Steps } from "../model/steps.ts";
import { runAtOnce } from "../model/steps.ts";
import type { Attempt } from "./task.ts";
import { sessionOf } from "./task.ts";

/** The search's first turns: this long for each entry of the problem, and this long in any case; so many times that without a solution. */
const FIRST_TURNS = { perEntry: 9e-7, seconds: 0.00225, timesUnsolved: 3 };
/** It keeps the lead while the later half of its time gained this part of the objective, up to this part of the limit. */
const LEAD = { gain: 0.01, share: 0.25 };
/** Seconds of search for each second of the others: at the least and the most, and while there is no solution. */
const RATIO = { least: 0.135, most: 13.5, unsolved: 4.5 };
/** The ratio rises by 1 for each such gain of the search in the later half of its time. */
const GAIN_PER_RATIO = 0.0022;
/** And by 1 for each such relative gap that is still open when a proof has become unlikely. */
const GAP_PER_RATIO = 0.018;
/** A proof is taken to be unlikely once the others have had this many seconds, or this part of the limit has gone. */
const PATIENCE = { seconds: 8, share: 0.3 };

/** Until then, the search's gains count for as little as this. */
const EARLY_WEIGHT = 0.07;

export class TimeShare {
  private readonly attempt: Attempt;
  private readonly session: Session;
  private readonly budget: Budget;
  private readonly began: number;
  private readonly turnSeconds: number;
  /** The search's own seconds so far, and at each of its improvements, with what those gained. */
  private searched = 0;
  private readonly gains: { at: number; gain: number }[] = [];
  private credit = 0;
  private others = 0;
  private hasFailed = false;
  private isOver = false;

  constructor(attempt: Attempt) {
    const { store, judge, task } = attempt;
    this.attempt = attempt;
    this.session = sessionOf(attempt, searchEngine);
    this.began = task.budget.work();
    this.turnSeconds = turnSeconds(attempt.problem);
    this.budget = { ...task.budget, cancelled: () => this.isOver || task.budget.cancelled() };
    let before = store.objective;
    store.listen((news) => {
      this.isOver = judge.isSettled() || store.hasEnoughSolutions();
      if (news !== "incumbent") return;
      const gain = before < Infinity ? this.relative(before - store.objective) : 1;
      if (store.engine === searchEngine.name) this.gains.push({ at: this.searched + this.turnSeconds / 2, gain });
      before = store.objective;
    });
  }

  /** The budget for the other engines, within which the search goes on. */
  shared(): Budget {
    return { ...this.budget, meanwhile: () => this.catchUp() };
  }

  /** Lets the search run ahead. */
  *lead(): Steps<void> {
    const { problem, store } = this.attempt;
    const first = FIRST_TURNS.seconds + FIRST_TURNS.perEntry * sizeOf(problem);
    const until = this.budget.elapsed() + LEAD.share * remaining(this.budget);
    const isGaining = () =>
      store.x ? this.recentGain() >= LEAD.gain : this.searched < FIRST_TURNS.timesUnsolved * first;
    yield* this.runWhile(() => this.budget.elapsed() < until && (this.searched < first || isGaining()));
  }

  /** Gives the search all the time that is left. */
  finish(): Steps<void> {
    return this.runWhile(() => true);
  }

  private *runWhile(isDue: () => boolean): Steps<void> {
    for (let paused = this.searched; isDue() && this.takeTurn(); ) {
      if (this.searched - paused < STEP_SECONDS) continue;
      paused = this.searched;
      yield;
    }
  }

  private catchUp(): void {
    const others = this.budget.work() - this.began - this.searched;
    this.credit += (others - this.others) * this.ratio();
    this.others = others;
    for (let before = this.searched; this.credit > 0 && this.takeTurn(); before = this.searched)
      this.credit -= this.searched - before;
  }

  /** Returns false if the search can't go on. */
  private takeTurn(): boolean {
    const { budget } = this;
    if (this.hasFailed || remaining(budget) === 0) return false;
    const before = budget.work();
    this.hasFailed = runAtOnce(this.session.run(workSlice(budget, this.turnSeconds))) !== undefined;
    this.searched += budget.work() - before;
    return !this.hasFailed;
  }

  private relative(difference: number): number {
    const { objective } = this.attempt.store;
    return Math.min(
      1,
      difference / Math.max(Math.abs(objective), Math.abs(objective + difference), Number.MIN_VALUE) || 1,
    );
  }

  private recentGain(): number {
    let sum = 0;
    for (let k = this.gains.length - 1; k >= 0 && this.gains[k].at > this.searched / 2; k--) sum += this.gains[k].gain;
    return sum;
  }

  private ratio(): number {
    const { store } = this.attempt;
    const { budget } = this;
    const urgency = Math.min(
      1,
      Math.max(this.others / PATIENCE.seconds, budget.elapsed() / (PATIENCE.share * budget.limit)),
    );
    const weight = EARLY_WEIGHT + (1 - EARLY_WEIGHT) * urgency ** 2;
    if (!store.x) return weight * RATIO.unsolved;
    const gap = this.relative(store.objective - store.bound().value);
    return Math.min(
      RATIO.most,
      RATIO.least + (weight * Math.min(this.recentGain(), gap)) / GAIN_PER_RATIO + (urgency ** 2 * gap) / GAP_PER_RATIO,
    );
  }
}
