// Scaling by powers of two brings a matrix's entries near 1, and loses no digits.

import { doubles } from "../linalg/arrays.ts";
import { powerOfTwo } from "./magnitudes.ts";
import type { Problem } from "./problem.ts";

/** x = column · x′, and each row is multiplied by its factor. */
export interface Scaling {
  column: Float64Array;
  row: Float64Array;
}

export const noScaling = ({ cost, rowLower }: Problem): Scaling => ({
  column: doubles(cost.length).fill(1),
  row: doubles(rowLower.length).fill(1),
});

/** The size that a row or a column is divided by, given its least and its largest entry. */
export type Norm = (least: number, largest: number) => number;

export const GEOMETRIC_MEAN: Norm = (least, largest) => Math.sqrt(least * largest);
export const LARGEST_ENTRY: Norm = (_, largest) => largest;

/** Divides each row by its norm. Returns the least entry before that. */
export function scaleRows({ rowStart, index, value }: Problem, { column, row }: Scaling, norm: Norm): number {
  let leastOfAll = Infinity;
  for (let i = 0; i < row.length; i++) {
    let [least, largest] = [Infinity, 0];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const size = Math.abs(value[k]) * column[index[k]];
      if (size < least && size > 0) least = size;
      if (size > largest) largest = size;
    }
    leastOfAll = Math.min(leastOfAll, least * row[i]);
    if (largest > 0) row[i] = powerOfTwo(1 / norm(least, largest));
  }
  return leastOfAll;
}

/** Divides each column by its norm, but for those that are `kept`. */
export function scaleColumns(problem: Problem, { column, row }: Scaling, norm: Norm, kept?: Uint8Array): void {
  const { rowStart, index, value } = problem;
  const least = doubles(column.length).fill(Infinity);
  const largest = doubles(column.length);
  for (let i = 0; i < row.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = index[k];
      const size = Math.abs(value[k]) * row[i];
      if (size < least[j] && size > 0) least[j] = size;
      if (size > largest[j]) largest[j] = size;
    }
  }
  for (let j = 0; j < column.length; j++)
    if (largest[j] > 0 && !kept?.[j]) column[j] = powerOfTwo(1 / norm(least[j], largest[j]));
}

/** The matrix's entries after scaling. */
export function scaledEntries({ rowStart, index, value }: Problem, { column, row }: Scaling): Float64Array {
  const entries = doubles(value.length);
  for (let i = 0; i < row.length; i++)
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) entries[k] = value[k] * row[i] * column[index[k]];
  return entries;
}
