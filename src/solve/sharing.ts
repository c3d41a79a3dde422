// Shares the time of one MIP among the search, our branch and cut, and HiGHS. Each has a weight, and the one that is
// furthest behind its share goes next (stride scheduling). HiGHS can't return and go on, so once it has started, the
// others take their turns from within it.

import type { Engine, Session } from "../engines/engine.ts";
import { STEP_SECONDS } from "../engines/engine.ts";
import { turnSeconds } from "../engines/search/engine.ts";
import type { Budget } from "../model/budget.ts";
import { remaining, workSlice } from "../model/budget.ts";
import { countIntegers, sizeOf } from "../model/problem.ts";
import type { Claim } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { runAtOnce } from "../model/steps.ts";
import type { Attempt } from "./task.ts";
import { sessionOf } from "./task.ts";
import type { Standing } from "./weights.ts";
import { ENDING, Progress, proverWeight, searchWeight } from "./weights.ts";

/** The search goes first, for this long for each entry of the problem, and this long in any case. */
const FIRST_TURNS = { perEntry: 9e-7, seconds: 0.00225 };
/** A turn of the tree is this long, so that its data is worth bringing back into the caches. */
const TREE_TURN_SECONDS = 0.004;
/** Each prover is favoured for this part of the time limit, and for this long at most, whatever its progress. */
const GRACE = { share: 0.06, seconds: 3 };
/**
 * HiGHS would solve the root LP again. So it waits until our tree has, for this long at most, and then starts only if
 * so many times that work is still to come.
 */
const ROOT = { seconds: 5, times: 8 };

interface Sharer {
  name: string;
  session: Session;
  progress: Progress;
  /** Its seconds, each divided by its weight at the time. */
  pass: number;
}

export class TimeShare {
  /** What our branch and cut has ended with, if it has. */
  claim: Claim | undefined;
  private readonly attempt: Attempt;
  private readonly budget: Budget;
  private readonly continuousShare: number;
  private search: Sharer | undefined;
  private tree: Sharer | undefined;
  private highs: Sharer | undefined;
  private rootSeconds = Infinity;
  /** The work done when the last turn ended. */
  private seen = 0;
  private isOver = false;

  constructor(attempt: Attempt, engines: { search?: Engine | undefined; tree?: Engine | undefined }) {
    const { problem, store, judge, task } = attempt;
    this.attempt = attempt;
    this.budget = { ...task.budget, cancelled: () => this.isOver || task.budget.cancelled() };
    this.continuousShare = 1 - countIntegers(problem) / problem.cost.length;
    this.search = engines.search && this.join(engines.search, 0);
    this.tree = engines.tree && this.join(engines.tree, 0);
    let before = store.objective;
    store.listen((news) => {
      this.isOver = judge.isSettled() || store.hasEnoughSolutions();
      if (news !== "incumbent") return;
      for (const sharer of [this.search, this.tree, this.highs])
        if (sharer?.name === store.engine) sharer.progress.gain(before - store.objective);
      before = store.objective;
    });
  }

  /** Runs our own engines until it is time for HiGHS. */
  *lead(): Steps<void> {
    const first = FIRST_TURNS.seconds + FIRST_TURNS.perEntry * sizeOf(this.attempt.problem);
    yield* this.runWhile(() => (this.search && this.search.progress.seconds < first ? this.search : undefined));
    if (this.search) this.search.pass = 0;
    yield* this.runWhile(() => (this.isTimeForHighs() ? undefined : this.next()));
  }

  /** Gives our own engines all the time that is left. */
  finish(): Steps<void> {
    return this.runWhile(() => this.next());
  }

  /** The budget for the later stages, within which our own engines go on. */
  shared(): Budget {
    const { highs } = this.attempt.task.engines;
    this.highs = highs && this.join(highs, this.next()?.pass ?? 0);
    this.seen = this.budget.work();
    return { ...this.budget, meanwhile: () => this.catchUp() };
  }

  private join(engine: Engine, pass: number): Sharer {
    return { name: engine.name, session: sessionOf(this.attempt, engine), progress: new Progress(), pass };
  }

  private isTimeForHighs(): boolean {
    const { tree, rootSeconds, budget } = this;
    if (!tree) return true;
    const { seconds } = tree.progress;
    if (!this.attempt.task.engines.highs || seconds < this.grace()) return false;
    return seconds > ROOT.seconds || ROOT.times * rootSeconds < remaining(budget);
  }

  private grace(): number {
    return Math.min(GRACE.seconds, GRACE.share * this.budget.limit);
  }

  private next(): Sharer | undefined {
    const { search, tree } = this;
    return search && tree ? (search.pass <= tree.pass ? search : tree) : (search ?? tree);
  }

  private *runWhile(due: () => Sharer | undefined): Steps<void> {
    const { budget } = this;
    for (let paused = budget.work(), sharer = due(); sharer && remaining(budget) > 0; sharer = due()) {
      this.takeTurn(sharer);
      if (budget.work() - paused < STEP_SECONDS) continue;
      paused = budget.work();
      yield;
    }
  }

  private catchUp(): void {
    const { highs, budget } = this;
    if (!highs) return;
    this.charge(highs, budget.work() - this.seen);
    for (let next = this.next(); next && next.pass < highs.pass && remaining(budget) > 0; next = this.next())
      this.takeTurn(next);
    this.seen = budget.work();
  }

  private takeTurn(sharer: Sharer): void {
    const { budget, attempt } = this;
    const before = budget.work();
    const seconds = sharer === this.search ? turnSeconds(attempt.problem) : TREE_TURN_SECONDS;
    const claim = runAtOnce(sharer.session.run(workSlice(budget, seconds)));
    this.charge(sharer, budget.work() - before);
    if (sharer === this.tree && typeof attempt.store.relaxation === "object")
      this.rootSeconds = Math.min(this.rootSeconds, sharer.progress.seconds);
    if (!claim) return;
    if (sharer === this.search) this.search = undefined;
    else {
      this.tree = undefined;
      this.claim = claim;
      this.isOver ||= attempt.judge.hear(claim);
    }
  }

  private charge(sharer: Sharer, seconds: number): void {
    const { store } = this.attempt;
    const bound = store.bound().value;
    const root = typeof store.relaxation === "object" ? store.relaxation.cold.bound : bound;
    const searched = this.search?.progress;
    const standing: Standing = {
      objective: store.objective,
      gap: store.objective - bound,
      stamina: ENDING.stamina[sharer === this.highs ? "highs" : "tree"],
      closed: Math.max(0, (bound - root) / (store.objective - root)) || 0,
      stagnation: searched ? 1 - searched.lastGainAt / searched.seconds || 0 : 1,
      grace: this.grace(),
      remaining: remaining(this.budget),
      awaitsRoot: sharer === this.tree && this.rootSeconds === Infinity,
      continuousShare: this.continuousShare,
    };
    sharer.progress.advance(seconds, sharer.session.bound?.() ?? bound);
    sharer.pass += seconds / (sharer === this.search ? searchWeight : proverWeight)(sharer.progress, standing);
  }
}
