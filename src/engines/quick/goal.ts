// The simplex only proposes. A node is closed by a bound or a Farkas proof computed from the original data.

import type { Proof } from "../../check/duality.ts";
import { dualBound, newProof, provenReducedCost } from "../../check/duality.ts";
import type { Known } from "../../check/known.ts";
import { farkasProof } from "../../check/multipliers.ts";
import { preciseBound } from "../../check/optimum.ts";
import type { Meter } from "../../linalg/ordering.ts";
import type { Problem } from "../../model/problem.ts";
import { sizeOf } from "../../model/problem.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Goal } from "../../simplex/branching.ts";
import type { Lp } from "../../simplex/lp.ts";

/** The part of the gap that the search closes to: if one was asked for, and if not, as exactness costs a small model little. */
const GAP_SHARE = { asked: 0.5, unasked: 1e-5 };

/** Mending one certificate may take this many operations for each entry of the problem. */
const MENDING_PER_ENTRY = 200;

/** Counts the work of a proof on the simplex's clock. */
export function proofMeter(lp: Lp, problem: Problem): Meter {
  const until = lp.operations + MENDING_PER_ENTRY * (sizeOf(problem) + 100);
  return (operations) => {
    lp.count(operations);
    return lp.operations < until;
  };
}

/** The goal of proving an optimum. */
export class VerifiedGoal implements Goal {
  cutoff = Infinity;
  acceptable = Infinity;
  private readonly known: Known;
  private readonly lp: Lp;
  /** The problem with the bounds of the node being visited. */
  private readonly node: Problem;
  private readonly proof: Proof;
  private readonly proofOperations: number;

  constructor(known: Known, lp: Lp) {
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

  bound(wanted: number): number {
    const { lp, node, proof } = this;
    lp.count(this.proofOperations);
    const y = lp.duals();
    const bound = dualBound(node, y, lp.x, proof);
    if (bound >= wanted || !(lp.objective > wanted)) return bound;
    const multipliers = { y, remainder: lp.remainder };
    const gap = Math.min(lp.objective - wanted, this.known.gap(lp.objective));
    return preciseBound(node, lp.x.subarray(0, lp.n), multipliers, gap, proofMeter(lp, node), proof);
  }

  reducedCost(j: number): number {
    return provenReducedCost(this.proof, j);
  }

  isEmpty(): boolean {
    const { lp, node } = this;
    lp.count(this.proofOperations);
    return farkasProof(node, lp.y, this.known.tolerance, proofMeter(lp, node), this.proof) !== undefined;
  }
}
