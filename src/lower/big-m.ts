// Turns implications into rows, with each M taken from real bounds. One that has no safe M is left
// out and named, so that the search can branch on its binary instead.

import type { Budget } from "../model/budget.ts";
import { charge } from "../model/budget.ts";
import type { Box } from "../model/problem.ts";
import { extended, largestMagnitude, type Problem, type Row, sizeOf } from "../model/problem.ts";
import { leastActivity } from "../propagate/activity.ts";
import { impliedBounds } from "../propagate/implied.ts";
import type { Lowered } from "./lower.ts";
import { atLeast, atMost, type Implication, sumOf } from "./lowering.ts";

/** A smaller M than this part of the row's coefficients is raised to it: it stays valid, and in the engines' range. */
const SMALLEST_M = 1e-3;
/** What turning one implication into rows costs, in passes over an entry. */
const PASSES_PER_IMPLICATION = 700;
const PASSES_PER_TERM = 120;
/** How often the bounds that general constraints imply, and those that rows do, take turns. */
const RULE_PASSES = 8;

export interface Relaxation {
  problem: Problem;
  /** If this is empty, the problem is exact. */
  deferred: Implication[];
}

/** Bounds on every point of the problem that is no worse than `cutoff`; nothing if they cross. */
function impliedBox(problem: Problem, { rules }: Lowered, cutoff: number, budget: Budget): Box | undefined {
  let box: Box | undefined = { lower: problem.lower.slice(), upper: problem.upper.slice() };
  for (let pass = 0; box && pass < RULE_PASSES; pass++) {
    const [lower, upper] = [box.lower.slice(), box.upper.slice()];
    for (const rule of rules) rule(box.lower, box.upper);
    const hasMoved =
      box.lower.some((bound, j) => bound !== lower[j]) || box.upper.some((bound, j) => bound !== upper[j]);
    if (pass > 0 && !hasMoved) break;
    box = impliedBounds({ ...problem, ...box }, cutoff, budget);
  }
  return box;
}

/** The problem within `box`, or nothing if no point there can match `cutoff`. */
export function relax(lowered: Lowered, box: Box, cutoff: number, budget: Budget): Relaxation | undefined {
  const { implications } = lowered;
  const terms = implications.reduce((sum, { row }) => sum + row.index.length, 0);
  charge(budget, implications.length * PASSES_PER_IMPLICATION + terms * PASSES_PER_TERM);
  charge(budget, sizeOf(lowered.problem), 10);
  const isOpen = ({ binary }: Implication) => box.lower[binary] < box.upper[binary];
  const inForce = implications.filter((one) => !isOpen(one) && box.lower[one.binary] === one.value);
  const base = extended(
    { ...lowered.problem, lower: box.lower, upper: box.upper },
    [],
    inForce.map(({ row }) => row),
  );
  const implied = impliedBox(base, lowered, cutoff, budget);
  if (!implied && cutoff < Infinity) return undefined;

  const bounds = implied ?? box;
  const rows: Row[] = [];
  const deferred: Implication[] = [];
  for (const implication of implications.filter(isOpen)) {
    const { binary, value, row, otherwise } = implication;
    const unit = largestMagnitude(row.value) || 1;
    for (const sign of [1, -1]) {
      const limit = sign > 0 ? row.upper : row.lower;
      if (!Number.isFinite(limit)) continue;
      const reach = Math.min(
        -leastActivity(row, -sign, bounds),
        otherwise ? -leastActivity(otherwise, -sign, bounds) : Infinity,
      );
      const excess = reach - sign * limit;
      if (!(excess <= implication.largestM * unit)) {
        if (deferred.at(-1) !== implication) deferred.push(implication);
        continue;
      }
      // z = 1 ⇒ a·x ≤ u  becomes  a·x + M·z ≤ u + M,  and  z = 0 ⇒ a·x ≤ u  becomes  a·x − M·z ≤ u,  with M = max(a·x) − u.
      const m = excess <= 0 ? 0 : sign * Math.max(excess, SMALLEST_M * unit);
      const sum = sumOf(row);
      sum.push([binary, value === 1 ? m : -m]);
      rows.push((sign > 0 ? atMost : atLeast)(sum, value === 1 ? limit + m : limit));
    }
  }
  return { problem: extended(base, [], rows), deferred };
}
