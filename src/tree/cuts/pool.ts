// The cuts of one round: each is cleaned of the numbers that would harm the LP, and the deepest are chosen from among
// those that are not nearly parallel.

import { doubles, ints } from "../../linalg/arrays.ts";
import type { WorkClock } from "../../linalg/clock.ts";
import { powerOfTwo } from "../../model/magnitudes.ts";
import type { Box, Row } from "../../model/problem.ts";
import { largestMagnitude } from "../../model/problem.ts";

/** No coefficient may be smaller than this part of the largest. Up to the second figure it is mere cancellation. */
const SMALL = { coefficient: 1e-6, cancellation: 1e-14 };
/** A cut may have this many terms, and this part of the columns. */
const DENSEST = { terms: 50, share: 0.08 };
/** The distance from the point to a cut must be at least this. */
const LEAST_DEPTH = 1e-5;
/** The cosine above which two cuts count as parallel. */
const PARALLEL = 0.7;

interface Cut extends Row {
  norm: number;
  score: number;
}

export class CutPool {
  private readonly cuts: Cut[] = [];
  private readonly box: Box;
  private readonly x: Float64Array;
  private readonly clock: WorkClock;

  constructor(box: Box, x: Float64Array, clock: WorkClock) {
    this.box = box;
    this.x = x;
    this.clock = clock;
  }

  /** Returns the cut as it has been taken, if it has. */
  add(raw: Row): Row | undefined {
    const { x } = this;
    const { lower, upper } = this.box;
    const scale = powerOfTwo(1 / largestMagnitude(raw.value));
    const [index, value] = [ints(raw.index.length), doubles(raw.index.length)];
    let [count, side, activity, norm, insideNorm] = [0, scale * raw.upper, 0, 0, 0];
    this.clock.operations += 150 + 10 * index.length;
    for (let k = 0; k < index.length; k++) {
      const j = raw.index[k];
      let a = scale * raw.value[k];
      const [near, far] = a > 0 ? [lower[j], upper[j]] : [upper[j], lower[j]];
      if (Math.abs(a) < SMALL.coefficient || near === far) {
        // A term is dropped at its least, or else grows to a safe size from its most.
        const kept = Number.isFinite(near) || Math.abs(a) < SMALL.cancellation ? 0 : Math.sign(a) * SMALL.coefficient;
        if (Number.isFinite(near)) side -= a * near;
        else if (kept !== 0) side += (kept - a) * far;
        a = kept;
      }
      if (a === 0) continue;
      index[count] = j;
      value[count++] = a;
      activity += a * x[j];
      norm += a * a;
      if (x[j] > lower[j] + LEAST_DEPTH && x[j] < upper[j] - LEAST_DEPTH) insideNorm += a * a;
    }
    const depth = (activity - side) / Math.sqrt(norm);
    if (!(depth > LEAST_DEPTH && depth < Infinity) || count > DENSEST.terms + DENSEST.share * x.length)
      return undefined;
    const cut = {
      index: index.subarray(0, count),
      value: value.subarray(0, count),
      lower: -Infinity,
      upper: side,
      norm: Math.sqrt(norm),
      // Variables on their bounds mostly stay there, so the others count for more. Long cuts slow every pivot.
      score: (activity - side) / Math.sqrt(0.9 * insideNorm + 0.1 * norm) / count ** 0.25,
    };
    this.cuts.push(cut);
    return cut;
  }

  /** The best cuts, up to so many and with so many terms in all. */
  select(most: number, terms: number): Row[] {
    const { clock } = this;
    const chosen: Cut[] = [];
    /** For each column, the chosen cuts that have it, each followed by its coefficient over its norm. */
    const columns = new Map<number, number[]>();
    const products = doubles(this.cuts.length);
    let taken = 0;
    for (const cut of this.cuts.sort((a, b) => b.score - a.score)) {
      if (chosen.length >= most || taken > terms || clock.operations > clock.deadline) break;
      const { index, value, norm } = cut;
      const met: number[] = [];
      for (let k = 0; k < index.length; k++) {
        const column = columns.get(index[k]) ?? [];
        for (let p = 0; p < column.length; p += 2) {
          if (products[column[p]] === 0) met.push(column[p]);
          products[column[p]] += column[p + 1] * value[k];
        }
        clock.operations += 15 + column.length;
      }
      const isParallel = met.some((other) => products[other] > PARALLEL * norm);
      for (const other of met) products[other] = 0;
      clock.operations += 100 + 4 * met.length;
      if (isParallel) continue;
      for (let k = 0; k < index.length; k++) {
        if (!columns.has(index[k])) columns.set(index[k], []);
        columns.get(index[k])?.push(chosen.length, value[k] / norm);
      }
      chosen.push(cut);
      taken += index.length;
    }
    return chosen;
  }
}
