// The LP relaxation of the whole problem. It guides other heuristics, and dives and neighbourhoods run on it warm.

import { typicalMagnitude } from "../../../model/magnitudes.ts";
import { sizeOf } from "../../../model/problem.ts";
import { DualSimplex } from "../../../simplex/simplex.ts";
import { MAX_TERMS } from "../footprint.ts";
import type { SearchState } from "../state.ts";

/** Costs are moved by up to this part of a typical one, or the simplex would stall on the ties of a planning model. */
const PERTURBATION = 1e-5;

/** The factors may grow to this many entries for each term of the problem, and this many in any case. */
const MAX_FILL = { perTerm: 4, least: 400_000 };

export class RootLp {
  readonly state: SearchState;
  status: "unsolved" | "solved" | "given up" = "unsolved";
  private simplex: DualSimplex | undefined;
  private counted = 0;

  constructor(state: SearchState) {
    this.state = state;
    if (state.layout.index.length > MAX_TERMS.rootLp) this.status = "given up";
  }

  get lp(): DualSimplex {
    const { problem, columns, random } = this.state;
    if (this.simplex) return this.simplex;
    const typical = PERTURBATION * (typicalMagnitude(problem.cost) || 1);
    const cost = problem.cost.map((c, j) =>
      problem.integer[j]
        ? c + (typical * (0.5 + random.next()) * (c < 0 ? -1 : 1)) / Math.min(1e9, problem.upper[j] - problem.lower[j])
        : c,
    );
    this.simplex = new DualSimplex({ ...problem, cost }, columns);
    this.state.operations += 10 * sizeOf(problem);
    return this.simplex;
  }

  /** Runs `use`, which pivots until the simplex's clock reaches what it is given. */
  timed<T>(until: number, use: (limit: number) => T): T {
    const { lp, state } = this;
    const result = use(lp.operations + Math.max(1, until - state.operations));
    state.operations += lp.operations - this.counted;
    this.counted = lp.operations;
    if (lp.entries > Math.max(MAX_FILL.least, MAX_FILL.perTerm * state.layout.index.length)) this.status = "given up";
    return result;
  }

  /** Goes on with the root LP. */
  advance(until: number): void {
    const { lp, state } = this;
    const ending = this.timed(until, (limit) => lp.solve(Infinity, limit));
    if (ending === "paused") return;
    this.status = ending === "optimal" ? "solved" : "given up";
    if (ending !== "optimal") return;
    state.relaxed = { x: lp.x.slice(0, lp.n), reducedCost: lp.reduced.slice(0, lp.n), isExact: true };
    state.offerDuals(lp.duals(), lp.x);
  }
}
