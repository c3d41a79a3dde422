// Infeasibility that no bounds show, such as 2x + 4y = 1. Adding a whole multiple of one column to another
// keeps the integer solutions, and Euclid's algorithm on the columns leaves each equation with one unknown.

import { commonDivisor } from "../linalg/divisors.ts";
import { abs } from "../linalg/fractions.ts";
import type { Meter } from "../linalg/ordering.ts";
import type { Problem } from "../model/problem.ts";
import { sizeOf } from "../model/problem.ts";
import { ROUNDING } from "./feasibility.ts";

/** Equations are taken together while their matrix has no more entries than this, and their numbers stay under that. */
const SYSTEM = { entries: 2000, largest: 1n << 256n };
/** What a step on one big integer costs, and a look at one entry of the problem. */
const OPERATIONS = { big: 100, perEntry: 10 };

/** Σ value[k] · x[index[k]] is a whole number from `least` to `most`. */
interface WholeRow {
  index: number[];
  value: number[];
  least: number;
  most: number;
}

/** Row i in lowest terms, if all its free variables are integers. Its sides are rounded inwards, but for the tolerance. */
function wholeRow(problem: Problem, i: number, tolerance: number): WholeRow | undefined {
  const { rowStart, index, value, lower, upper, integer, rowLower, rowUpper } = problem;
  const free: number[] = [];
  let [constant, terms] = [0, 0];
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    const j = index[k];
    if (value[k] === 0) continue;
    if (lower[j] === upper[j]) {
      constant += value[k] * lower[j];
      terms += Math.abs(value[k] * lower[j]);
      continue;
    }
    if (!integer[j]) return undefined;
    free.push(k);
  }
  const divisor = commonDivisor(Float64Array.from(free, (k) => value[k]));
  if (divisor === 0) return undefined;
  const room = tolerance + ROUNDING * (terms + Math.abs(rowLower[i]) + Math.abs(rowUpper[i]));
  return {
    index: free.map((k) => index[k]),
    value: free.map((k) => Math.round(value[k] / divisor)),
    least: Math.ceil((rowLower[i] - constant - room) / divisor),
    most: Math.floor((rowUpper[i] - constant + room) / divisor),
  };
}

/** Whether the equations, each with its side last, surely have no solution in integers. It changes them. */
function isUnsolvable(rows: bigint[][], meter: Meter): boolean {
  for (let row = rows.at(-1); row; row = rows.at(-1)) {
    const side = row.length - 1;
    const unknowns = [...row.keys()].filter((j) => j < side && row[j] !== 0n);
    if (unknowns.length === 0) {
      if (row[side] !== 0n) return true;
      rows.pop();
      continue;
    }
    const pivot = unknowns.reduce((best, j) => (abs(row[j]) < abs(row[best]) ? j : best));
    if (row.some((a) => abs(a) > SYSTEM.largest) || !meter(OPERATIONS.big * (side + rows.length * unknowns.length)))
      return false;
    // Reducing the side as one more column shifts the pivot's unknown by a whole number.
    for (const j of [...unknowns, side]) {
      const multiple = row[j] / row[pivot];
      if (j !== pivot) for (const other of rows) other[j] -= multiple * other[pivot];
    }
    if (unknowns.length > 1) continue;
    if (row[side] !== 0n) return true;
    for (const other of rows) other[pivot] = 0n;
  }
  return false;
}

/** Whether the rows over integers alone have no solution, whatever the bounds of those integers. */
export function failsDivisibility(problem: Problem, tolerance: number, meter: Meter): boolean {
  const { rowLower, rowUpper } = problem;
  const equations: WholeRow[] = [];
  const place = new Map<number, number>();
  meter(OPERATIONS.perEntry * sizeOf(problem));
  for (let i = 0; i < rowLower.length; i++) {
    const row = rowUpper[i] - rowLower[i] < Infinity && wholeRow(problem, i, tolerance);
    if (row && row.least > row.most) return true;
    if (!row || row.least < row.most || (equations.length + 1) * (place.size + row.index.length) > SYSTEM.entries)
      continue;
    equations.push(row);
    for (const j of row.index) place.set(j, place.get(j) ?? place.size);
  }
  const dense = equations.map(({ index, value, least }) => {
    const row = new Array<bigint>(place.size + 1).fill(0n);
    for (const [k, j] of index.entries()) row[place.get(j) as number] += BigInt(value[k]);
    return row.with(place.size, BigInt(least));
  });
  return dense.length > 1 && isUnsolvable(dense, meter);
}
