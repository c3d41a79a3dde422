// The LP relaxation of the whole problem. It guides other heuristics, and dives and neighbourhoods run on it warm.

import { Simplex } from "../../../lp/simplex.ts";
import { typicalMagnitude } from "../../../model/magnitudes.ts";
import { MAX_TERMS, maxFill } from "../footprint.ts";
import type { SearchState } from "../state.ts";

/** Costs are moved by up to this part of a typical one, or the simplex would stall on the ties of a planning model. */
const PERTURBATION = 1e-5;

export class RootLp {
  readonly state: SearchState;
  status: "unsolved" | "solved" | "given up" = "unsolved";
  private simplex: Simplex | undefined;

  constructor(state: SearchState) {
    this.state = state;
    if (state.layout.index.length > MAX_TERMS.rootLp) this.status = "given up";
  }

  get lp(): Simplex {
    const { problem, random } = this.state;
    if (this.simplex) return this.simplex;
    const typical = PERTURBATION * (typicalMagnitude(problem.cost) || 1);
    const cost = problem.cost.map((c, j) =>
      problem.integer[j]
        ? c + (typical * (0.5 + random.next()) * (c < 0 ? -1 : 1)) / Math.min(1e9, problem.upper[j] - problem.lower[j])
        : c,
    );
    this.simplex = new Simplex({ ...problem, cost }, this.state);
    this.simplex.maxFactorEntries = maxFill(problem);
    return this.simplex;
  }

  /** Goes on with the root LP. */
  advance(until: number): void {
    const { lp, state } = this;
    const status = lp.solve(Infinity, Math.max(until, state.operations + 1));
    if (status === "paused") return;
    this.status = status === "optimal" ? "solved" : "given up";
    if (status !== "optimal") return;
    state.relaxed = { x: lp.x.slice(), reducedCost: lp.x.map((_, j) => lp.reducedCost(j)), isExact: true };
    state.offerDuals(lp.duals(), lp.x);
  }
}
