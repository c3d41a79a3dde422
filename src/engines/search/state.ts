// What the heuristics share: the problem, the best and the current solution, and the working space.

import type { SolutionStore } from "../../check/store.ts";
import { doubles } from "../../linalg/arrays.ts";
import { WorkClock } from "../../linalg/clock.ts";
import { Random } from "../../linalg/random.ts";
import type { Problem } from "../../model/problem.ts";
import { asDense, countIntegers } from "../../model/problem.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Restriction } from "../../presolve/restriction.ts";
import { restrictedTo } from "../../presolve/restriction.ts";
import { Domain } from "../../propagate/domain.ts";
import { Dive } from "./dive.ts";
import type { Grant } from "./footprint.ts";
import type { Layout } from "./layout.ts";
import { cliqueShareOf, layoutOf, PROPAGATION, SLACK } from "./layout.ts";
import { Solution } from "./solution.ts";

/** Without a step between the objective's values, an improvement counts from this part of the gap allowed. */
const GAIN_SHARE = 0.05;
/** A nearest point that stands for long gives way to worse ones, so that repairs don't all start from the same. */
const NEAREST_AGEING = 1.01;

export class SearchState extends WorkClock {
  readonly store: SolutionStore;
  /** The problem without its fixed columns. Objectives in the search are its own, without any offset. */
  readonly problem: Problem;
  readonly layout: Layout;
  readonly grant: Grant;
  readonly random: Random;
  readonly domain: Domain<Layout>;
  readonly dive: Dive;
  /** The solution that neighbourhoods are cut from. It may be worse than the best. */
  readonly current: Solution;
  readonly best: Float64Array;
  bestObjective = Infinity;
  /** Counts changes of the best solution. */
  version = 0;
  /** The relaxation's solution and reduced costs, once they are known. */
  relaxed: { x: Float64Array; reducedCost: Float64Array; isExact: boolean } | undefined;
  /** The hint, with NaN for what it leaves out. */
  readonly hint: Float64Array | undefined;
  /** A point that a dive gave up on, for local search to repair. */
  unfinished: Float64Array | undefined;
  /** While there is no solution: a point of local search that breaks few rows, and how many. */
  nearest: { x: Float64Array; broken: number } | undefined;
  /** The fewest rows that local search has left broken, and the work done when that last fell by a tenth. */
  readonly approach = { broken: Infinity, at: 0 };
  /** The part of the variables that is continuous, and the part of the integers that is in cliques. */
  readonly continuousShare: number;
  readonly cliqueShare: number;
  private readonly origin: Restriction;
  private readonly rowFactor: Float64Array;
  private seen = 0;
  private seenRelaxation: SolutionStore["relaxation"];

  /** Nothing comes back if the fixed columns break a row. */
  static of(store: SolutionStore, grant: Grant): SearchState | undefined {
    const origin = restrictedTo(store.problem, store.problem, SLACK);
    const { rowStart, rowLower } = origin.problem;
    return rowLower.some((_, i) => rowStart[i] === rowStart[i + 1]) ? undefined : new SearchState(store, origin, grant);
  }

  private constructor(store: SolutionStore, origin: Restriction, grant: Grant) {
    super();
    const { layout, rowFactor } = layoutOf(origin.problem);
    this.store = store;
    this.origin = origin;
    this.grant = grant;
    this.problem = origin.problem;
    this.layout = layout;
    this.rowFactor = rowFactor;
    this.random = new Random(store.settings.seed ?? 0);
    this.domain = this.newDomain();
    this.dive = new Dive(layout, this.domain, this.random);
    this.current = new Solution(layout);
    this.best = doubles(layout.n);
    this.continuousShare = 1 - countIntegers(origin.problem) / layout.n;
    this.cliqueShare = cliqueShareOf(layout);
    if (store.hint && !store.x) this.hint = origin.project(asDense(store.hint, store.problem.cost.length, Number.NaN));
  }

  newDomain(): Domain<Layout> {
    return new Domain(this.layout, this, PROPAGATION);
  }

  get hasSolution(): boolean {
    return this.bestObjective < Infinity;
  }

  get incumbent(): Float64Array | undefined {
    return this.hasSolution ? this.best : undefined;
  }

  /** The least improvement that is worth finding. */
  get gain(): number {
    const { store } = this;
    return store.x ? Math.max(store.leastGain(), GAIN_SHARE * store.gap(store.objective, {})) : 0;
  }

  /** A point is worth finding if its objective is at most this. */
  get ceiling(): number {
    return this.bestObjective - this.gain;
  }

  /** Offers a point that is better than the best. Returns whether the checker took it. */
  submit(x: Float64Array): boolean {
    const { store } = this;
    if (store.hasEnoughSolutions()) return false;
    const isTaken = store.offer(this.origin.postsolve(x), ENGINE_NAME.search) !== undefined;
    this.follow();
    return isTaken;
  }

  /** Takes up a new incumbent or relaxation, whoever found it. */
  follow(): void {
    const { store, best, origin } = this;
    const { relaxation } = store;
    if (typeof relaxation === "object" && relaxation !== this.seenRelaxation) {
      this.seenRelaxation = relaxation;
      const [x, reducedCost] = [relaxation.x, relaxation.reducedCost].map(origin.project);
      this.relaxed = { x, reducedCost, isExact: true };
      this.operations += 4 * best.length;
    }
    if (store.solutions === this.seen || !store.x) return;
    this.seen = store.solutions;
    for (let at = 0; at < best.length; at++) best[at] = store.x[origin.columns[at]];
    this.backToBest();
    this.bestObjective = this.current.objective;
    this.version++;
  }

  /** Local search stands at a point that breaks so many rows. If that is now the nearest, this is where to write it. */
  nearer(broken: number): Float64Array | undefined {
    const { approach } = this;
    if (broken < 0.9 * approach.broken) [approach.broken, approach.at] = [broken, this.operations];
    this.nearest ??= { x: doubles(this.layout.n), broken };
    this.nearest.broken *= NEAREST_AGEING;
    if (broken > this.nearest.broken) return undefined;
    this.nearest.broken = broken;
    return this.nearest.x;
  }

  backToBest(): void {
    this.current.setAll(this.best);
    this.operations += 5 * this.layout.n + this.layout.m + this.layout.index.length / 4;
  }

  /** Hands the relaxation's duals to the store, which checks what bound they prove. */
  offerDuals(y: Float64Array, x?: Float64Array): void {
    const { store, origin, rowFactor } = this;
    const duals = new Float64Array(store.problem.rowLower.length);
    for (let i = 0; i < origin.rows.length; i++) duals[origin.rows[i]] = rowFactor[i] * y[i];
    store.offerDuals(duals, x && this.origin.postsolve(x));
  }
}

/** One way of finding solutions, which the bandit gives time to. */
export interface Heuristic {
  /** Whether it has anything to do now. */
  isReady(): boolean;
  /** The part of the work that it now gets, whatever it has gained so far. Default: none. */
  sureShare?(): number;
  /** Works until `state.operations` reaches `until`, or not much longer. */
  run(until: number): void;
}
