import type { Budget } from "../model/budget.ts";
import { charge } from "../model/budget.ts";
import type { Box, Problem } from "../model/problem.ts";
import { asSparse, extended, sizeOf } from "../model/problem.ts";
import { dustLevel, FEASIBILITY, ROUNDING } from "./feasibility.ts";

/** A continuous bound is loosened by this part of the terms behind it: more than their rounding, less than the checker allows. */
const SAFETY = 5e-14;
/** An implied bound this close to an integer is that integer. */
const INTEGER_SLACK = 1e-6;
/** Smaller gains than this part of a bound would only creep on for ever. */
const PROGRESS = 1e-3;

/**
 * One pass of bound propagation through the rows, in place. Returns whether any bound moved. Bounds round
 * outwards, an integer's by all the rounding error that the checker allows a row, and none is derived through dust.
 */
export function tightenOnce({ rowStart, index, value, rowLower, rowUpper, lower, upper, integer }: Problem): boolean {
  let moved = false;
  for (let i = 0; i < rowLower.length; i++) {
    for (let sign = -1; sign <= 1; sign += 2) {
      // With sign·a·x ≤ limit, each term is at most the limit less the least that the others can add up to.
      const limit = sign > 0 ? rowUpper[i] : -rowLower[i];
      if (limit === Infinity) continue;
      let least = 0;
      let magnitude = Math.abs(limit);
      let unbounded = 0;
      let largest = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const a = sign * value[k];
        largest = Math.max(largest, Math.abs(a));
        const term = a === 0 ? 0 : a * (a > 0 ? lower[index[k]] : upper[index[k]]);
        if (term === -Infinity) unbounded++;
        else {
          least += term;
          magnitude += Math.abs(term);
        }
      }
      for (let k = rowStart[i]; unbounded <= 1 && k < rowStart[i + 1]; k++) {
        const a = sign * value[k];
        const j = index[k];
        const own = a * (a > 0 ? lower[j] : upper[j]);
        if (Math.abs(a) <= dustLevel(largest) || (unbounded === 1 && own !== -Infinity)) continue;
        let reach =
          (limit - (unbounded === 1 ? least : least - own) + (integer[j] ? ROUNDING : SAFETY) * magnitude) /
          Math.abs(a);
        if (integer[j]) reach = Math.floor(reach + INTEGER_SLACK);
        const current = a > 0 ? upper[j] : -lower[j];
        // Bounds that cross by less than the tolerance only meet.
        const opposite = a > 0 ? lower[j] : -upper[j];
        if (!integer[j] && reach < opposite && opposite - reach <= FEASIBILITY) reach = opposite;
        const width = Math.min(Math.abs(reach), upper[j] - lower[j]);
        if (!(reach + PROGRESS * width < current)) continue;
        if (a > 0) upper[j] = reach;
        else lower[j] = -reach;
        moved = true;
      }
    }
  }
  return moved;
}

/** The incumbent's objective is loosened by this part of its terms before it bounds anything. */
const CUTOFF_SLACK = 1e-6;

/** A copy of the problem, with one more row that keeps a linear objective from being worse than `cutoff`. */
export function withCutoff(problem: Problem, cutoff: number): Problem {
  if (problem.quadratic || cutoff === Infinity) return extended(problem, [], []);
  const slack = CUTOFF_SLACK * Math.max(Math.abs(cutoff), Math.abs(cutoff - problem.offset));
  return extended(
    problem,
    [],
    [{ ...asSparse(problem.cost), lower: -Infinity, upper: cutoff - problem.offset + slack }],
  );
}

export const TIGHTENING_PASSES = 8;

/** The bounds that the rows imply for every point that is no worse than `cutoff`; nothing if they cross. */
export function impliedBounds(problem: Problem, cutoff: number, budget: Budget): Box | undefined {
  const box = withCutoff(problem, cutoff);
  for (let pass = 0, moved = true; moved && pass < TIGHTENING_PASSES; pass++) {
    charge(budget, sizeOf(box), 8);
    moved = tightenOnce(box);
    if (hasCrossedBounds(box)) return undefined;
  }
  return box;
}

/** Whether the bounds of some column or row cross. */
export function hasCrossedBounds({ lower, upper, rowLower, rowUpper }: Problem): boolean {
  for (let j = 0; j < lower.length; j++) if (lower[j] > upper[j]) return true;
  for (let i = 0; i < rowLower.length; i++) if (rowLower[i] > rowUpper[i]) return true;
  return false;
}
