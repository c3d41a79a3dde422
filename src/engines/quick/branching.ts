// Branch and bound over the dual simplex. The simplex only proposes: a node is closed by a bound or a
// Farkas proof computed from the original data, and anything that doesn't verify ends the search.

import { CANCELLATION, dualBound, newProof, provesInfeasible } from "../../check/duality.ts";
import { ROUNDING } from "../../check/feasibility.ts";
import type { Known } from "../../check/known.ts";
import type { Problem } from "../../model/problem.ts";
import type { Claim } from "../../model/result.ts";
import { PROVEN } from "../../model/result.ts";
import type { TreeNode } from "../../model/tree.ts";
import { Tree } from "../../model/tree.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { DualSimplex, Ending } from "./simplex.ts";

const INTEGRALITY = 1e-7;
/** The part of the gap that the search closes to: if one was asked for, and if not, as exactness costs a small model little. */
const GAP_SHARE = { asked: 0.5, unasked: 1e-5 };
/** A better solution is this part of the objective's step away at least, which leaves room for rounding the bound up. */
const STEP_SHARE = 0.997;
/** The simplex goes this much past the cutoff, so that the verified bound clears it too. */
const CUTOFF_MARGIN = 1e-10;
/** Deeper than this, a dive over unbounded integers is unlikely to end. */
const MAX_DEPTH = 1000;
/** Keeps one side's zero gain from hiding the other's in the product score. */
const LEAST_GAIN = 1e-6;
/** Rounding up settles more of a typical model than rounding down, so it is tried first from here on. */
const UP_FROM = 0.2;
/** What visiting a node costs besides its loops. */
const OPERATIONS_PER_NODE = 100;

/** The objective's gain for each unit that a variable was moved by branching: down at 2j, up at 2j + 1. */
function pseudocosts(integers: number[], n: number) {
  const [gain, seen] = [new Float64Array(2 * n), new Float64Array(2 * n)];
  let [totalGain, totalSeen] = [0, 0];
  return {
    learn({ variable, value, up, parentObjective }: TreeNode, objective: number): void {
      const perUnit = Math.max(0, objective - parentObjective) / Math.abs(Math.floor(value) + Number(up) - value);
      gain[2 * variable + Number(up)] += perUnit;
      seen[2 * variable + Number(up)]++;
      totalGain += perUnit;
      totalSeen++;
    },
    /** The fractional integer whose two branches promise the most, or −1. */
    choose(x: Float64Array): number {
      const average = totalSeen > 0 ? totalGain / totalSeen : 1;
      let best = -1;
      let bestScore = -1;
      for (const j of integers) {
        const part = x[j] - Math.floor(x[j]);
        if (part < INTEGRALITY || part > 1 - INTEGRALITY) continue;
        const down = part * (seen[2 * j] > 0 ? gain[2 * j] / seen[2 * j] : average);
        const up = (1 - part) * (seen[2 * j + 1] > 0 ? gain[2 * j + 1] / seen[2 * j + 1] : average);
        const score = Math.max(down, LEAST_GAIN * part) * Math.max(up, LEAST_GAIN * (1 - part));
        if (score <= bestScore) continue;
        best = j;
        bestScore = score;
      }
      return best;
    },
  };
}

/** Returns a function that searches on until the simplex has done as many operations as `until` allows. */
export function branchAndBound(known: Known, lp: DualSimplex) {
  const { problem, settings } = known;
  const { n, x, lower, upper } = lp;
  const engine = ENGINE_NAME.quick;
  const node: Problem = { ...problem, lower: lower.subarray(0, n), upper: upper.subarray(0, n) };
  const integers: number[] = [];
  for (let j = 0; j < n; j++) if (problem.integer[j]) integers.push(j);
  const [tree, costs, proof] = [new Tree(lp), pseudocosts(integers, n), newProof(problem)];
  const proofOperations = problem.index.length + 3 * n + 3 * lp.m;
  const setBound = known.newBound();
  /** Objectives here leave out the offset. A node whose bound reaches the cutoff holds nothing worth finding. */
  let cutoff = Infinity;
  /** The least bound of what reduced costs have cut away. */
  let cutAway = Infinity;

  function updateCutoff(): void {
    if (!known.x) return;
    const best = known.objective - problem.offset;
    const gap = known.gap() * (settings.relativeGap === undefined ? GAP_SHARE.unasked : GAP_SHARE.asked);
    const step = STEP_SHARE * known.step - 4 * ROUNDING * (Math.abs(best) + Math.abs(problem.offset));
    cutoff = best - Math.max(gap, step);
  }

  function verifiedBound(): number {
    lp.operations += proofOperations;
    return dualBound(node, lp.duals(), x, proof) - proof.error;
  }

  /** Moving an integer k steps off its bound raises the verified bound by k·|r|, which limits k. */
  function fixByReducedCost(bound: number): void {
    for (const j of integers) {
      const r = proof.reducedCost[j];
      if (Math.abs(r) <= CANCELLATION * proof.scale[j]) continue;
      const room = Math.floor((cutoff - bound) / Math.abs(r) + INTEGRALITY);
      if (room >= upper[j] - lower[j]) continue;
      cutAway = Math.min(cutAway, bound + (room + 1) * Math.abs(r));
      if (r > 0) tree.restrict(j, lower[j], lower[j] + room);
      else tree.restrict(j, upper[j] - room, upper[j]);
    }
  }

  /** Closes a node on which there is nothing to branch. Returns false if that can't be verified. */
  function closeLeaf(ending: Ending): boolean {
    if (ending === "optimal") {
      lp.refresh();
      known.offer(x, engine);
      updateCutoff();
    }
    lp.operations += proofOperations;
    const isEmpty = ending === "infeasible" && provesInfeasible(node, lp.y, known.tolerance, proof);
    const bound = isEmpty ? Infinity : ending === "infeasible" ? -Infinity : verifiedBound();
    tree.close(bound);
    return isEmpty || bound >= Math.min(cutoff, known.objective - problem.offset - known.gap());
  }

  function branch(at: TreeNode, j: number): void {
    const [value, objective] = [x[j], lp.objective];
    const bound = known.x || at.depth === 0 ? verifiedBound() : -Infinity;
    if (bound > at.bound) at.bound = bound;
    if (known.x && bound > -Infinity && bound < cutoff) fixByReducedCost(bound);
    tree.branch(j, value, value - Math.floor(value) >= UP_FROM, objective);
  }

  function search(until: (closedShare: number) => number): "closed" | "paused" | "in doubt" {
    for (let at = tree.next(cutoff); at; at = tree.next(cutoff)) {
      const ending = lp.solve(cutoff + CUTOFF_MARGIN * Math.abs(cutoff), until(tree.closedShare));
      if (ending === "paused") return "paused";
      if (at.depth > MAX_DEPTH) return "in doubt";
      if (at.depth > 0 && ending !== "infeasible") costs.learn(at, lp.objective);
      const j = ending === "optimal" ? costs.choose(x) : -1;
      lp.operations += OPERATIONS_PER_NODE + 3 * integers.length;
      if (j >= 0) branch(at, j);
      else if (!closeLeaf(ending)) return "in doubt";
    }
    return "closed";
  }

  return (until: (closedShare: number) => number): Claim | undefined => {
    updateCutoff();
    const state = search(until);
    const bound = Math.min(tree.bound(), cutAway) + problem.offset;
    setBound(Math.min(bound, known.objective), 0);
    if (state === "paused") return undefined;
    if (state === "in doubt") return { says: "failed", engine };
    return known.x ? { says: "optimal", engine } : { says: "infeasible", engine, witnesses: PROVEN };
  };
}
