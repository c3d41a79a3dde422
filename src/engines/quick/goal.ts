// The simplex only proposes. A node is closed by a bound or a Farkas proof computed from the original data.

import type { Proof } from "../../check/duality.ts";
import { CANCELLATION, dualBound, newProof, provesInfeasible } from "../../check/duality.ts";
import type { Known } from "../../check/known.ts";
import type { Problem } from "../../model/problem.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Goal } from "../../simplex/branching.ts";
import type { DualSimplex } from "../../simplex/simplex.ts";

/** The part of the gap that the search closes to: if one was asked for, and if not, as exactness costs a small model little. */
const GAP_SHARE = { asked: 0.5, unasked: 1e-5 };

/** The goal of proving an optimum. */
export class VerifiedGoal implements Goal {
  cutoff = Infinity;
  acceptable = Infinity;
  private readonly known: Known;
  private readonly lp: DualSimplex;
  /** The problem with the bounds of the node being visited. */
  private readonly node: Problem;
  private readonly proof: Proof;
  private readonly proofOperations: number;

  constructor(known: Known, lp: DualSimplex) {
    const { problem } = known;
    this.known = known;
    this.lp = lp;
    this.node = { ...problem, lower: lp.lower.subarray(0, lp.n), upper: lp.upper.subarray(0, lp.n) };
    this.proof = newProof(problem);
    this.proofOperations = problem.index.length + 5 * lp.n + 5 * lp.m;
  }

  /** Takes the cutoff from the incumbent, whoever found it. */
  follow(): void {
    const { known } = this;
    if (!known.x) return;
    const best = known.objective - known.problem.offset;
    const gap = known.gap();
    this.acceptable = best - gap;
    this.cutoff =
      best -
      Math.max(gap * GAP_SHARE[known.settings.relativeGap === undefined ? "unasked" : "asked"], known.leastGain());
  }

  offer(): void {
    this.known.offer(this.lp.x, ENGINE_NAME.quick);
    this.follow();
  }

  bound(): number {
    const { lp, proof } = this;
    lp.count(this.proofOperations);
    return dualBound(this.node, lp.duals(), lp.x, proof) - proof.error;
  }

  reducedCost(j: number): number {
    const { reducedCost, scale } = this.proof;
    return Math.abs(reducedCost[j]) > CANCELLATION * scale[j] ? reducedCost[j] : 0;
  }

  isEmpty(): boolean {
    this.lp.count(this.proofOperations);
    return provesInfeasible(this.node, this.lp.y, this.known.tolerance, this.proof);
  }
}
