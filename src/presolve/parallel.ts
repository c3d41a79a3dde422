// Finds the rows, or the columns, that are multiples of each other, by hashing.

import { doubles, ints } from "../linalg/arrays.ts";
import type { WorkClock } from "../linalg/clock.ts";
import type { SparseLines } from "../linalg/lines.ts";

/** Entries are multiples of each other if they differ from that by no more than this part: a few roundings. */
const ROUNDING = 4 * Number.EPSILON;
/** A line is compared with at most so many that have its hash. */
const COMPARISONS = 8;

const mixed = (k: number): number => Math.imul(k ^ (k >>> 15), 0x2c1b3c6d) ^ (Math.imul(k, 0x297a2d39) >>> 7);

/**
 * Calls `merge` for each line that is `ratio` times an earlier one. That returns the line that is left to stand for
 * both, or −1 if both stay.
 */
export function forEachParallel(
  lines: SparseLines,
  [count, width]: [number, number],
  clock: WorkClock,
  merge: (earlier: number, line: number, ratio: number) => number,
): void {
  const { start, end, index, value } = lines;
  const mask = 2 ** Math.ceil(Math.log2(count + 1)) - 1;
  const [first, next, hashes, standing] = [ints(mask + 1).fill(-1), ints(count), ints(count), ints(count)];
  const spread = doubles(width);

  function hashOf(line: number): number {
    let lead = start[line];
    for (let k = lead + 1; k < end[line]; k++) if (index[k] < index[lead]) lead = k;
    const scale = 4093.7 / value[lead];
    let hash = 0;
    for (let k = start[line]; k < end[line]; k++)
      hash = (hash + mixed(mixed(index[k] + 1) + ((value[k] * scale) | 0))) | 0;
    return hash;
  }

  /** 0 if it is no multiple. */
  function ratioOf(line: number, other: number): number {
    if (lines.length(line) !== lines.length(other)) return 0;
    for (let k = start[other]; k < end[other]; k++) spread[index[k]] = value[k];
    let ratio = value[start[line]] / spread[index[start[line]]];
    for (let k = start[line]; k < end[line] && ratio !== 0; k++)
      if (!(Math.abs(value[k] - ratio * spread[index[k]]) <= ROUNDING * Math.abs(value[k]))) ratio = 0;
    for (let k = start[other]; k < end[other]; k++) spread[index[k]] = 0;
    clock.operations += 20 + 5 * lines.length(line);
    return ratio;
  }

  for (let line = 0; line < count; line++) {
    if (lines.length(line) === 0) continue;
    const hash = hashOf(line);
    clock.operations += 20 + 5 * lines.length(line);
    let left = -1;
    for (let at = first[hash & mask], tries = 0; at >= 0 && left < 0 && tries < COMPARISONS; at = next[at], tries++) {
      const ratio = hashes[at] === hash ? ratioOf(line, standing[at]) : 0;
      if (ratio !== 0) left = merge(standing[at], line, ratio);
      if (left >= 0) standing[at] = left;
    }
    if (left >= 0) continue;
    hashes[line] = hash;
    standing[line] = line;
    next[line] = first[hash & mask];
    first[hash & mask] = line;
  }
}
