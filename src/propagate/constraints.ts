import type { ByColumns } from "../linalg/factors.ts";
import type { Problem } from "../model/problem.ts";
import { byColumns, isBinary } from "../model/problem.ts";

/** The kinds of variable. */
export const BINARY = 0;
export const INTEGER = 1;
export const CONTINUOUS = 2;

/** A problem with its matrix stored both by rows and by columns. Arrays may be longer than `n` and `m`. */
export interface Constraints {
  n: number;
  m: number;
  cost: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  kind: Uint8Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  rowStart: Int32Array;
  index: Int32Array;
  value: Float64Array;
  columnStart: Int32Array;
  row: Int32Array;
  columnValue: Float64Array;
}

export function constraintsOf(problem: Problem, columns: ByColumns = byColumns(problem)): Constraints {
  const { cost, lower, upper, rowLower, rowUpper, rowStart, index, value } = problem;
  const kind = new Uint8Array(cost.length);
  for (let j = 0; j < kind.length; j++)
    kind[j] = !problem.integer[j] ? CONTINUOUS : isBinary(problem, j) ? BINARY : INTEGER;
  const { columnStart, row, value: columnValue } = columns;
  const [n, m] = [cost.length, rowLower.length];
  return { n, m, cost, lower, upper, kind, rowLower, rowUpper, rowStart, index, value, columnStart, row, columnValue };
}
