// What the heuristics share: the problem, the best and the current solution, and the working space.

import type { Known } from "../../check/known.ts";
import { hasCrossedBounds, tightenOnce } from "../../check/tighten.ts";
import { doubles } from "../../linalg/arrays.ts";
import type { ByColumns, Problem } from "../../model/problem.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import { SearchClock } from "./clock.ts";
import type { Compacted } from "./compact.ts";
import { compact } from "./compact.ts";
import { Dive } from "./dive.ts";
import { Domain } from "./domain.ts";
import type { Layout } from "./layout.ts";
import { layoutOf, SLACK } from "./layout.ts";
import { Random } from "./random.ts";
import { Solution } from "./solution.ts";

/** Without a step between the objective's values, an improvement counts from this part of the gap allowed. */
const GAIN_SHARE = 0.05;
const PRESOLVE_PASSES = 3;

export class SearchState extends SearchClock {
  readonly known: Known;
  /** The problem after presolve. Objectives in the search are its own, without any offset. */
  readonly problem: Problem;
  readonly layout: Layout;
  readonly columns: ByColumns;
  readonly random: Random;
  readonly domain: Domain;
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
  private readonly origin: Compacted;
  private readonly rowFactor: Float64Array;
  /** A point of the original problem, with the fixed columns set. */
  private readonly full: Float64Array;
  private seen = 0;

  /** Nothing comes back if propagation leaves no point, or nothing to decide. */
  static of(known: Known): SearchState | undefined {
    const { problem } = known;
    const box = { ...problem, lower: problem.lower.slice(), upper: problem.upper.slice() };
    for (let pass = 0; pass < PRESOLVE_PASSES && tightenOnce(box); pass++);
    if (hasCrossedBounds(box)) return undefined;
    // An implied continuous bound is a hair too wide, and solutions would rest on it, so it goes to a whole number.
    for (let j = 0; j < box.lower.length; j++) {
      if (problem.integer[j]) continue;
      box.lower[j] = Math.max(problem.lower[j], Math.floor(box.lower[j] + SLACK));
      box.upper[j] = Math.min(problem.upper[j], Math.ceil(box.upper[j] - SLACK));
      if (box.lower[j] > box.upper[j]) box.upper[j] = box.lower[j] = Math.min(problem.upper[j], box.lower[j]);
    }
    const origin = compact(problem, problem.cost.length, problem.rowLower.length, box, (j) => problem.integer[j] === 1);
    // A row that is left without terms is one that the fixed columns break.
    const { rowStart, rowLower } = origin.problem;
    if (rowLower.some((_, i) => rowStart[i] === rowStart[i + 1])) return undefined;
    return new SearchState(known, origin, box.lower);
  }

  private constructor(known: Known, origin: Compacted, full: Float64Array) {
    super();
    const { layout, columns, rowFactor } = layoutOf(origin.problem);
    this.known = known;
    this.origin = origin;
    this.full = full;
    this.problem = origin.problem;
    this.layout = layout;
    this.columns = columns;
    this.rowFactor = rowFactor;
    this.random = new Random(known.settings.seed ?? 0);
    this.domain = new Domain(layout, this);
    this.dive = new Dive(layout, this.domain, this.random);
    this.current = new Solution(layout);
    this.best = doubles(layout.n);
    if (!known.hint || known.x) return;
    const given = new Float64Array(full.length).fill(Number.NaN);
    for (let k = 0; k < known.hint.index.length; k++) given[known.hint.index[k]] = known.hint.value[k];
    this.hint = Float64Array.from(origin.columns, (j) => given[j]);
  }

  get hasSolution(): boolean {
    return this.bestObjective < Infinity;
  }

  /** The least improvement that is worth finding. */
  get gain(): number {
    const { known } = this;
    return known.x ? Math.max(known.leastGain(), GAIN_SHARE * known.gap(known.objective, {})) : 0;
  }

  /** Offers a point that is better than the best. Returns whether the checker took it. */
  submit(x: Float64Array): boolean {
    const { known } = this;
    if (known.hasEnoughSolutions()) return false;
    const isTaken = known.offer(this.widened(x), ENGINE_NAME.search) !== undefined;
    this.follow();
    return isTaken;
  }

  private widened(x: Float64Array): Float64Array {
    const { full, origin } = this;
    for (let at = 0; at < origin.columns.length; at++) full[origin.columns[at]] = x[at];
    return full;
  }

  /** Takes up a new incumbent, whoever found it. */
  follow(): void {
    const { known, best, origin } = this;
    if (known.solutions === this.seen || !known.x) return;
    this.seen = known.solutions;
    for (let at = 0; at < best.length; at++) best[at] = known.x[origin.columns[at]];
    this.backToBest();
    this.bestObjective = this.current.objective;
    this.version++;
  }

  backToBest(): void {
    this.current.setAll(this.best);
    this.operations += 5 * this.layout.n + this.layout.m + this.layout.index.length / 4;
  }

  /** Hands the relaxation's duals to the store, which checks what bound they prove. */
  offerDuals(y: Float64Array, x?: Float64Array): void {
    const { known, origin, rowFactor } = this;
    const duals = new Float64Array(known.problem.rowLower.length);
    for (let i = 0; i < origin.rows.length; i++) duals[origin.rows[i]] = rowFactor[i] * y[i];
    known.offerDuals(duals, x && this.widened(x));
  }
}

/** One way of finding solutions, which the bandit gives time to. */
export interface Heuristic {
  /** Whether it has anything to do now. */
  isReady(): boolean;
  /** Whether it goes next, whatever it has gained so far. */
  isOwed?(): boolean;
  /** Works until `state.operations` reaches `until`, or not much longer. */
  run(until: number): void;
}
