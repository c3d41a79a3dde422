// How much memory the search takes, as measured on covering models of many shapes.

import type { Problem } from "../../model/problem.ts";

/** The most terms that a part may have, and a problem whose whole LP is solved. */
export const MAX_TERMS = { subproblem: 150_000, subMip: 400_000, rootLp: 400_000 };

/** The entries that a factorisation of the whole problem's LP may hold while it is made. */
export const maxFill = ({ index }: Problem): number => Math.max(1_000_000, 10 * index.length);

/** Without the heuristics that solve LPs of the whole problem. */
const leanBytes = ({ cost, rowLower, index }: Problem): number =>
  1_300_000 +
  430 * cost.length +
  350 * rowLower.length +
  24 * (index.length + Math.min(index.length, MAX_TERMS.subproblem));

export function fullBytes(problem: Problem): number {
  const { cost, rowLower, index } = problem;
  const factors = index.length > MAX_TERMS.rootLp ? 0 : 48 * index.length;
  return leanBytes(problem) + 380 * cost.length + 150 * rowLower.length + factors;
}

/** What the search takes within `room`: all that it can use, or the lean search's need, or 0 if it can't run. */
export const searchBytes = (problem: Problem, room: number): number =>
  [fullBytes(problem), leanBytes(problem)].find((bytes) => bytes <= room) ?? 0;
