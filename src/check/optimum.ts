// The proof that a point is the optimum of an LP or a convex QP. Its distance from the dual bound is
// Σ r·(x − its bound) + Σ y·(a·x − its side), in which nothing large cancels once each sum is precise.
// A convex objective lies above its tangent at any w, so for a quadratic one r = cost + Q·w − Aᵀy.

import { doubles } from "../linalg/arrays.ts";
import { CANCELLATION } from "../linalg/mend.ts";
import type { Meter } from "../linalg/ordering.ts";
import { PreciseSum } from "../linalg/precise.ts";
import type { Problem } from "../model/problem.ts";
import { objectiveAt, sizeOf } from "../model/problem.ts";
import type { Proof } from "./duality.ts";
import { dualBound, newProof, reachFrom, sideOf } from "./duality.ts";
import type { Multipliers } from "./multipliers.ts";
import { mendedDuals, reducedCostForms } from "./multipliers.ts";

/** The part of its terms by which a sum moves when a vertex, or its duals, are rounded to doubles. */
const GRAIN = 4 * Number.EPSILON;
/** Operations for each entry of the problem. */
const OPERATIONS = { plain: 6, precise: 30 };

/** The objective at x is the dual bound plus `slackness` and `grain`, to within `doubt`. */
export interface Distance {
  slackness: number;
  /** What comes of rows that x misses only because doubles can't meet them. */
  grain: number;
  /** What the reduced costs that were taken for zero could gain within their reach. */
  doubt: number;
  /** How far the objective may move when x is rounded to doubles. */
  objectiveGrain: number;
}

/** Reduced costs up to `dualTolerance` count as zero, for a caller who asked for that. Leaves them all in the proof. */
export function distanceFromBound(
  problem: Problem,
  x: Float64Array,
  { y, remainder, tangentAt = x }: Multipliers,
  proof: Proof,
  dualTolerance = 0,
): Distance {
  const { cost, quadratic, lower, upper, rowStart, index, value } = problem;
  const m = problem.rowLower.length;
  const distance = { slackness: 0, grain: 0, doubt: 0, objectiveGrain: 0 };
  const [sum, rows] = [new PreciseSum(), new PreciseSum()];
  const isInside = (j: number) => x[j] !== lower[j] && x[j] !== upper[j];
  const unknowns = doubles(quadratic ? m + x.length : m);
  for (let i = 0; i < m; i++) {
    const side = sideOf(problem, i, y[i]);
    if (y[i] === 0 || Math.abs(side) === Infinity) continue;
    unknowns[i] = y[i];
    let terms = 0;
    sum.restart(-side);
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      sum.add(value[k], x[index[k]]);
      if (isInside(index[k])) terms += Math.abs(value[k] * x[index[k]]);
    }
    if (Math.abs(sum.value) <= GRAIN * terms) rows.add(y[i], sum.value);
    else distance.slackness += y[i] * sum.value;
  }
  distance.grain = rows.value;

  if (quadratic) {
    unknowns.set(tangentAt, m);
    const apart = x.map((at, j) => at - tangentAt[j]);
    distance.slackness += objectiveAt({ ...problem, offset: 0, cost: doubles(x.length) }, apart);
  }
  const forms = reducedCostForms(problem);
  for (let j = 0; j < x.length; j++) {
    let terms = Math.abs(cost[j]);
    sum.restart(cost[j]);
    for (let k = forms.start[j]; k < forms.start[j + 1]; k++) {
      const i = forms.index[k];
      if (unknowns[i] === 0) continue;
      sum.add(forms.value[k], unknowns[i]);
      if (remainder) sum.add(forms.value[k], remainder[i]);
      terms += Math.abs(forms.value[k] * unknowns[i]);
    }
    const r = sum.value;
    proof.reducedCost[j] = r;
    proof.scale[j] = terms;
    if (isInside(j)) distance.objectiveGrain += GRAIN * Math.abs(cost[j] * x[j]);
    if (Math.abs(r) <= dualTolerance) continue;
    const room = r > 0 ? x[j] - lower[j] : upper[j] - x[j];
    if (Math.abs(r) <= CANCELLATION * terms) distance.doubt += Math.abs(r) * Math.min(room, reachFrom(x[j]));
    else distance.slackness += Math.abs(r) * room;
  }
  return distance;
}

/** What it takes for a point to count as the optimum. */
export interface Standard {
  gap: number;
  dualTolerance: number;
  meter: Meter;
}

/**
 * The optimum, the duals that prove x to be within the gap of it, and how far rounding may move the objective of
 * a point there. Nothing comes back if neither the given duals nor any near them do.
 */
export function provenOptimum(
  problem: Problem,
  x: Float64Array,
  given: Multipliers,
  { gap, dualTolerance, meter }: Standard,
): { objective: number; duals: Float64Array; grain: number } | undefined {
  const objective = objectiveAt(problem, x);
  const proof = newProof(problem);
  const plainly = ({ y }: Multipliers) => {
    if (problem.quadratic) return undefined;
    meter(OPERATIONS.plain * sizeOf(problem));
    const bound = problem.offset + dualBound(problem, y, x, proof);
    // A point below the bound gains from missing rows, and is no more the optimum than one above it.
    return Math.abs(objective - bound) + 2 * proof.error <= gap ? { objective, duals: y, grain: 0 } : undefined;
  };
  const precisely = (multipliers: Multipliers) => {
    meter(OPERATIONS.precise * (sizeOf(problem) + 100));
    const distance = distanceFromBound(problem, x, multipliers, proof, dualTolerance);
    const { slackness, grain, doubt, objectiveGrain } = distance;
    if (!(Math.abs(slackness) + Math.max(0, Math.abs(grain) + doubt - objectiveGrain) <= gap)) return undefined;
    // Where the objective's terms all but cancel, the vertex's own value is nearer the truth than the rounded point's.
    return {
      objective: Math.abs(grain) > gap ? objective - grain : objective,
      duals: multipliers.y,
      grain: objectiveGrain,
    };
  };
  const proven = plainly(given) ?? (given.remainder || dualTolerance > 0 ? precisely(given) : undefined);
  if (proven) return proven;
  const better = mendedDuals(problem, x, given.y, gap, meter);
  return better ? (plainly(better) ?? precisely(better)) : precisely(given);
}

/** What `dualBound` gives, but in twice the precision, and from multipliers that are mended to lose little of `gap`. */
export function preciseBound(
  problem: Problem,
  x: Float64Array,
  given: Multipliers,
  gap: number,
  meter: Meter,
  proof: Proof,
): number {
  const multipliers = given.remainder ? given : (mendedDuals(problem, x, given.y, gap, meter) ?? given);
  meter(OPERATIONS.precise * (sizeOf(problem) + 100));
  const { slackness, grain, doubt } = distanceFromBound(problem, x, multipliers, proof);
  const objective = objectiveAt({ ...problem, offset: 0 }, x);
  const bound = objective - slackness - grain - doubt - GRAIN * (Math.abs(objective) + Math.abs(slackness));
  return bound < Infinity ? bound : -Infinity;
}
