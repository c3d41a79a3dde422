// Spatial branching: where the LP's w is not x·y, the range of a factor is split, which tightens the envelopes.

import type { Box } from "../../model/problem.ts";
import type { Product } from "../../model/quadratic.ts";
import type { Relaxation } from "../relaxation.ts";

/** A product holds to within this part of its size, or of 1. */
const HOLDS = 1e-10;
/** A range is not split once it is this small beside its ends, or beyond the second figure. */
const RANGE = { narrowest: 1e-9, farthest: 1e9 };
/** The split lies this part of the way from the LP's value to the middle, so that neither part is a sliver. */
const TO_MIDDLE = 0.3;

export interface Split {
  variable: number;
  value: number;
  /** Whether both parts keep the value itself, as for a continuous variable. */
  isSpatial: boolean;
}

function splitOf({ lp, domain }: Relaxation, j: number): Split | undefined {
  const [lower, upper] = [domain.lower[j], domain.upper[j]];
  const at = Math.min(upper, Math.max(lower, lp.x[j]));
  const outwards = (bound: number, sign: number) => bound + sign * Math.max(1, Math.abs(bound));
  let value = at;
  if (upper - lower < Infinity) value += TO_MIDDLE * ((lower + upper) / 2 - at);
  else if (lower > -Infinity) value = Math.max(at, outwards(lower, 1));
  else if (upper < Infinity) value = Math.min(at, outwards(upper, -1));
  if (upper - lower <= RANGE.narrowest * (1 + Math.abs(at)) || Math.abs(value) > RANGE.farthest) return undefined;
  if (!lp.problem.integer[j]) return { variable: j, value, isSpatial: true };
  return { variable: j, value: Math.min(upper - 1, Math.floor(value)) + 0.5, isSpatial: false };
}

/** The factor whose products are missed the most, weighted by how much is left of its range at the root. */
export function chooseSplit(relaxation: Relaxation, products: Product[], root: Box): Split | undefined {
  const { lp, domain, clock } = relaxation;
  const scores = new Map<number, number>();
  for (const { w, x, y, notBelow, notAbove } of products) {
    const excess = lp.ray ? lp.ray[w] : lp.x[w] - lp.x[x] * lp.x[y];
    const miss = Math.max(notAbove ? excess : 0, notBelow ? -excess : 0);
    if (miss <= (lp.ray ? 0 : HOLDS * (1 + Math.abs(lp.x[w])))) continue;
    for (const j of [x, y]) {
      const width = domain.upper[j] - domain.lower[j];
      const whole = root.upper[j] - root.lower[j];
      const left = width === Infinity ? 2 : width / (whole < Infinity ? whole : 1 + width + Math.abs(lp.x[j]));
      scores.set(j, (scores.get(j) ?? 0) + miss * (left || 0));
    }
  }
  clock.operations += 10 * products.length + 100 * scores.size;
  for (const [j] of [...scores].sort((a, b) => b[1] - a[1])) {
    const split = splitOf(relaxation, j);
    if (split) return split;
  }
  return undefined;
}
