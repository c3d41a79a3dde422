// Depth-first branch and bound. The simplex only proposes: a node is closed by a bound or a Farkas
// proof computed from the original data, and anything that doesn't verify ends the search.
import { CANCELLATION, dualBound, newProof, provesInfeasible } from "../../model/duality.ts";
import { largestMagnitude, type Problem } from "../../model/problem.ts";
import type { Incumbent } from "../../solve/incumbent.ts";
import { ENGINE_NAME } from "../../version.ts";
import { allowedGap, type Task } from "../engine.ts";
import type { DualSimplex } from "./simplex.ts";

const INTEGRALITY = 1e-7;
/** With no gap asked for, the search closes to this part of the objective. */
const EXACT = 1e-9;
/** The simplex goes this much past the cutoff, so that the verified bound clears it too. */
const CUTOFF_MARGIN = 1e-10;
/** Deeper than this, a dive over unbounded integers is unlikely to end. */
const MAX_DEPTH = 1000;
/** Keeps one side's zero gain from hiding the other's in the product score. */
const LEAST_GAIN = 1e-6;

/** Rounding up settles more of a typical model than rounding down, so it is tried first from here on. */
const UP_FROM = 0.2;
/** What visiting a node costs besides its loops. */
const STEPS_PER_NODE = 100;

export interface Allowance {
  /** The step count at which to give up, given the share of the tree that is closed. */
  maxSteps(closed: number): number;
}

/** The step between the objective's possible values, if only integers have costs and those are whole. */
function objectiveStep({ cost, integer }: Problem): number {
  let step = 0;
  for (let j = 0; j < cost.length; j++) {
    if (cost[j] === 0) continue;
    if (!integer[j] || !Number.isSafeInteger(cost[j])) return 0;
    for (let rest = Math.abs(cost[j]); rest > 0; ) [step, rest] = [rest, step % rest];
  }
  return step;
}

/** Returns whether the tree was closed, and a bound on the objective either way. */
export function branchAndBound(
  problem: Problem,
  task: Task,
  lp: DualSimplex,
  incumbent: Incumbent,
  allowance: Allowance,
) {
  const { n, x, lower, upper } = lp;
  const node: Problem = { ...problem, lower: lower.subarray(0, n), upper: upper.subarray(0, n) };
  const integers: number[] = [];
  for (let j = 0; j < n; j++) if (problem.integer[j]) integers.push(j);
  const proof = newProof(problem);
  const proofSteps = problem.index.length + 3 * n + 3 * lp.m;
  const step = objectiveStep(problem);
  const largestCost = largestMagnitude(problem.cost);
  const gaps = { mip_rel_gap: EXACT, mip_abs_gap: EXACT * Math.min(1, largestCost || 1), ...task.options };
  /** Gain per unit moved, and how often it was seen: down at 2j, up at 2j + 1. */
  const gain = new Float64Array(2 * n);
  const seen = new Float64Array(2 * n);
  let [totalGain, totalSeen] = [0, 0];
  /** Bounds to put back: index, lower, upper. */
  const trail: number[] = [];
  let closed = 0;
  let rootBound = -Infinity;
  let cutoff = Infinity;
  /** What closing every node at the cutoff proves. */
  let provenBound = Infinity;

  function updateCutoff(): void {
    if (!incumbent.x) return;
    const best = incumbent.objective - problem.offset;
    const gap = allowedGap(gaps, incumbent.objective, largestCost);
    const nextBetter = step > 0 ? best - step * (1 - INTEGRALITY) + EXACT * Math.abs(best) : best;
    cutoff = Math.min(best - gap, nextBetter);
    provenBound =
      cutoff === nextBetter || gap <= 2 * EXACT * Math.max(1, Math.abs(incumbent.objective))
        ? incumbent.objective
        : incumbent.objective - gap;
  }

  function verifiedBound(): number {
    lp.steps += proofSteps;
    return dualBound(node, problem.cost, lp.duals(), CANCELLATION, proof);
  }

  function restrict(j: number, newLower: number, newUpper: number): void {
    trail.push(j, lower[j], upper[j]);
    lp.setBounds(j, newLower, newUpper);
  }

  function undo(mark: number): void {
    for (let at = trail.length - 3; at >= mark; at -= 3) lp.setBounds(trail[at], trail[at + 1], trail[at + 2]);
    trail.length = mark;
  }

  /** Moving an integer k steps off its bound raises the verified bound by k·|r|, which limits k. */
  function fixByReducedCost(bound: number): void {
    for (const j of integers) {
      const r = proof.reducedCost[j];
      if (Math.abs(r) <= CANCELLATION * proof.scale[j]) continue;
      const room = Math.floor((cutoff - bound) / Math.abs(r) + INTEGRALITY);
      if (room >= upper[j] - lower[j]) continue;
      if (r > 0) restrict(j, lower[j], lower[j] + room);
      else restrict(j, upper[j] - room, upper[j]);
    }
  }

  function branchingVariable(): number {
    const average = totalSeen > 0 ? totalGain / totalSeen : 1;
    let [best, bestScore] = [-1, -1];
    for (const j of integers) {
      const part = x[j] - Math.floor(x[j]);
      if (part < INTEGRALITY || part > 1 - INTEGRALITY) continue;
      const down = part * (seen[2 * j] > 0 ? gain[2 * j] / seen[2 * j] : average);
      const up = (1 - part) * (seen[2 * j + 1] > 0 ? gain[2 * j + 1] / seen[2 * j + 1] : average);
      const score = Math.max(down, LEAST_GAIN * part) * Math.max(up, LEAST_GAIN * (1 - part));
      if (score > bestScore) [best, bestScore] = [j, score];
    }
    lp.steps += 3 * integers.length;
    return best;
  }

  function learn(side: number, perUnit: number): void {
    gain[side] += perUnit;
    seen[side]++;
    totalGain += perUnit;
    totalSeen++;
  }

  /** False when the node could not be closed with certainty. */
  function explore(depth: number, side: number, distance: number, parentObjective: number): boolean {
    lp.steps += STEPS_PER_NODE;
    const result = lp.solve(cutoff + CUTOFF_MARGIN * Math.abs(cutoff), allowance.maxSteps(closed));
    if (result === "gave up" || depth > MAX_DEPTH) return false;
    if (depth > 0 && result !== "infeasible") learn(side, Math.max(0, lp.objective - parentObjective) / distance);
    const j = result === "optimal" ? branchingVariable() : -1;
    if (j < 0) {
      closed += 2 ** -depth;
      lp.steps += proofSteps;
      if (result === "infeasible") return provesInfeasible(node, lp.y, task.tolerance, proof);
      if (result === "optimal") {
        lp.refresh();
        incumbent.offer(x, ENGINE_NAME.quick);
        updateCutoff();
      }
      return verifiedBound() >= cutoff;
    }

    const [value, objective, mark] = [x[j], lp.objective, trail.length];
    const bound = incumbent.x || depth === 0 ? verifiedBound() : -Infinity;
    if (depth === 0) rootBound = bound;
    if (incumbent.x && bound > -Infinity && bound < cutoff) fixByReducedCost(bound);
    const floor = Math.floor(value);
    const upFirst = value - floor >= UP_FROM;
    for (let child = 0; child < 2; child++) {
      if (Math.max(bound, rootBound) >= cutoff) {
        closed += (2 - child) * 2 ** -(depth + 1);
        break;
      }
      const up = upFirst === (child === 0);
      const childMark = trail.length;
      const [from, to] = up ? [Math.max(lower[j], floor + 1), upper[j]] : [lower[j], Math.min(upper[j], floor)];
      if (from > to) continue;
      restrict(j, from, to);
      if (!explore(depth + 1, 2 * j + Number(up), up ? floor + 1 - value : value - floor, objective)) return false;
      undo(childMark);
    }
    undo(mark);
    return true;
  }

  updateCutoff();
  const isClosed = explore(0, 0, 1, 0);
  return { isClosed, bound: isClosed ? provenBound : rootBound + problem.offset };
}
