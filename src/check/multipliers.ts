// Takes an engine's noise out of its multipliers, so that they can pass a proof that allows for none.
// Nothing here is trusted: what comes back is checked as the engine's own would be.

import { doubles, ints } from "../linalg/arrays.ts";
import type { Forms } from "../linalg/mend.ts";
import { mended } from "../linalg/mend.ts";
import type { Meter } from "../linalg/ordering.ts";
import type { Problem } from "../model/problem.ts";
import { byColumns, hessianOf, sizeOf } from "../model/problem.ts";
import { infeasibilityMargin, newProof, sideOf } from "./duality.ts";

/** Operations in setting the forms up. */
const SETUP = { least: 10_000, perEntry: 8 };

/** Row multipliers, and for a quadratic objective the point whose tangent they bound. */
export interface Multipliers {
  y: Float64Array;
  /** What rounding y to doubles lost, from an engine that knows it. */
  remainder?: Float64Array | undefined;
  tangentAt?: Float64Array | undefined;
}

/** The reduced costs cost − Aᵀy + Q·w, as forms in y and then w. */
export function reducedCostForms(problem: Problem): Omit<Forms, "above" | "below"> {
  const { cost, quadratic, rowLower } = problem;
  const { columnStart, row, value: entry } = byColumns(problem);
  for (let k = 0; k < entry.length; k++) entry[k] = -entry[k];
  if (!quadratic) return { start: columnStart, index: row, value: entry, constant: cost };
  const q = hessianOf(quadratic, cost.length);
  const start = columnStart.map((at, j) => at + q.start[j] + j);
  const [index, value] = [ints(start[cost.length]), doubles(start[cost.length])];
  let at = 0;
  const put = (unknown: number, coefficient: number) => {
    index[at] = unknown;
    value[at++] = coefficient;
  };
  for (let j = 0; j < cost.length; j++) {
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) put(row[k], entry[k]);
    for (let k = q.start[j]; k < q.start[j + 1]; k++) put(rowLower.length + q.index[k], q.value[k]);
    put(rowLower.length + j, q.diagonal[j]);
  }
  return { start, index, value, constant: cost };
}

/** Multipliers near y under which no reduced cost, times the room that its variable has at x, comes to much of `gap`. */
export function mendedDuals(
  problem: Problem,
  x: Float64Array,
  y: Float64Array,
  gap: number,
  meter: Meter,
): Multipliers | undefined {
  const { lower, upper, rowStart, index, value, quadratic } = problem;
  const [n, m] = [lower.length, y.length];
  if (!meter(SETUP.perEntry * sizeOf(problem) + SETUP.least)) return undefined;
  const share = gap / (4 * n);
  const [above, below] = [doubles(n), doubles(n)];
  for (let j = 0; j < n; j++) {
    above[j] = x[j] > lower[j] ? share / (x[j] - lower[j]) : Infinity;
    below[j] = x[j] < upper[j] ? share / (upper[j] - x[j]) : Infinity;
  }
  const unknowns = doubles(quadratic ? m + n : m);
  if (quadratic) unknowns.set(x, m);
  for (let i = 0; i < m; i++) {
    let [activity, terms] = [0, 0];
    for (let k = rowStart[i]; y[i] !== 0 && k < rowStart[i + 1]; k++) {
      activity += value[k] * x[index[k]];
      terms += Math.abs(value[k] * x[index[k]]);
    }
    // A multiplier on a side that is far from binding is noise.
    if (Math.abs(activity - sideOf(problem, i, y[i])) <= 1 + terms) unknowns[i] = y[i];
  }
  const result = mended({ ...reducedCostForms(problem), above, below }, unknowns, meter);
  return result && { y: result.subarray(0, m), tangentAt: quadratic && result.subarray(m) };
}

/** y, or multipliers near it, if they prove the problem infeasible by more than `tolerance` explains. */
export function farkasProof(
  problem: Problem,
  y: Float64Array,
  tolerance: number,
  meter: Meter,
  proof = newProof(problem),
): Float64Array | undefined {
  if (infeasibilityMargin(problem, y, tolerance, proof) > 0) return y;
  if (!meter(SETUP.perEntry * sizeOf(problem) + SETUP.least)) return undefined;
  const room = (bound: number) => (Number.isFinite(bound) ? Infinity : 0);
  const forms = reducedCostForms({ ...problem, cost: doubles(problem.cost.length), quadratic: undefined });
  const result = mended({ ...forms, above: problem.lower.map(room), below: problem.upper.map(room) }, y, meter);
  return result && infeasibilityMargin(problem, result, tolerance, proof) > 0 ? result : undefined;
}
