import { doubles, ints } from "../linalg/arrays.ts";
import { PreciseSum } from "../linalg/precise.ts";
import type { Symmetric } from "../linalg/symmetric.ts";
import { symmetricFrom } from "../linalg/symmetric.ts";

/** Σ coefficient[k] · x[first[k]] · x[second[k]], with no factor ½. */
export interface Products {
  first: ArrayLike<number>;
  second: ArrayLike<number>;
  coefficient: ArrayLike<number>;
}

/** The entries `value[k]` at the places `index[k]`. */
export interface SparseVector {
  index: ArrayLike<number>;
  value: ArrayLike<number>;
}

/** lower ≤ Σ value[k] · x[index[k]] ≤ upper. */
export interface Row extends SparseVector {
  lower: number;
  upper: number;
}

/** What an engine sees: minimise offset + cost·x + quadratic, with rowLower ≤ A·x ≤ rowUpper and A stored by rows. */
export interface Problem {
  offset: number;
  cost: Float64Array;
  quadratic: Products | undefined;
  lower: Float64Array;
  upper: Float64Array;
  integer: Uint8Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  rowStart: Int32Array;
  index: Int32Array;
  value: Float64Array;
}

/** The bounds of the variables. */
export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

export interface Column {
  lower: number;
  upper: number;
  cost: number;
  integer: boolean;
}

export const hasIntegers = (problem: Problem): boolean => problem.integer.includes(1);

export const hasUnboundedIntegers = ({ integer, lower, upper }: Problem): boolean =>
  integer.some((flag, j) => flag && upper[j] - lower[j] === Infinity);

export function countIntegers({ integer }: Problem): number {
  let count = 0;
  for (let j = 0; j < integer.length; j++) count += integer[j];
  return count;
}

export const isBinary = (problem: Problem, j: number): boolean =>
  problem.integer[j] === 1 && problem.lower[j] >= 0 && problem.upper[j] <= 1;

/** Columns, rows and terms together: what one pass over the problem costs. */
export const sizeOf = (problem: Problem): number =>
  problem.cost.length + problem.rowLower.length + problem.index.length + (problem.quadratic?.first.length ?? 0);

/** A point as a hint. */
export const asSparse = (x: Float64Array): SparseVector => ({
  index: new Int32Array(x.length).map((_, j) => j),
  value: x,
});

/** A hint as a point, with 0 for what it leaves out. */
export function asDense({ index, value }: SparseVector, length: number): Float64Array {
  const x = new Float64Array(length);
  for (let k = 0; k < index.length; k++) if (index[k] < length) x[index[k]] = value[k];
  return x;
}

export function rowOf(problem: Problem, i: number): Row {
  const [start, end] = [problem.rowStart[i], problem.rowStart[i + 1]];
  return {
    index: problem.index.subarray(start, end),
    value: problem.value.subarray(start, end),
    lower: problem.rowLower[i],
    upper: problem.rowUpper[i],
  };
}

export function activityOf({ index, value }: SparseVector, x: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < index.length; k++) sum += value[k] * x[index[k]];
  return sum;
}

/** An objective this small beside its terms is summed precisely. */
const HEAVY_CANCELLATION = 1e-6;
export const NO_PRODUCTS: Products = { first: [], second: [], coefficient: [] };

export function objectiveAt({ offset, cost, quadratic }: Problem, x: Float64Array): number {
  const { first, second, coefficient } = quadratic ?? NO_PRODUCTS;
  let [sum, terms] = [0, 0];
  for (let k = 0; k < first.length; k++) {
    const term = coefficient[k] * x[first[k]] * x[second[k]];
    sum += term;
    terms += Math.abs(term);
  }
  for (let j = 0; j < cost.length; j++) {
    sum += cost[j] * x[j];
    terms += Math.abs(cost[j] * x[j]);
  }
  if (!(Math.abs(sum + offset) < HEAVY_CANCELLATION * terms)) return sum + offset;
  const precise = new PreciseSum().restart(offset);
  for (let k = 0; k < first.length; k++) precise.addTriple(coefficient[k], x[first[k]], x[second[k]]);
  for (let j = 0; j < cost.length; j++) precise.add(cost[j], x[j]);
  return precise.value;
}

export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

export function withoutObjective<P extends Problem>(problem: P): P {
  return { ...problem, offset: 0, cost: new Float64Array(problem.cost.length), quadratic: undefined };
}

export function relaxed<P extends Problem>(problem: P): P {
  return { ...problem, integer: new Uint8Array(problem.cost.length) };
}

export function withoutRows<P extends Problem>(problem: P): P {
  const none = new Float64Array();
  return {
    ...problem,
    rowLower: none,
    rowUpper: none,
    rowStart: new Int32Array(1),
    index: new Int32Array(),
    value: none,
  };
}

function grown<T extends Float64Array | Int32Array | Uint8Array>(array: T, more: ArrayLike<number>, spare = 0): T {
  const longer = new (array.constructor as new (length: number) => T)(array.length + more.length + spare);
  longer.set(array);
  longer.set(more, array.length);
  return longer;
}

/** A copy of the problem with more columns and rows at the end. */
export function extended<P extends Problem>(problem: P, columns: Column[], rows: Row[]): P {
  let end = problem.index.length;
  const ends = rows.map((row) => {
    end += row.index.length;
    return end;
  });
  const rowStart = grown(problem.rowStart, ends);
  const index = grown(problem.index, [], end - problem.index.length);
  const value = grown(problem.value, [], end - problem.index.length);
  rows.forEach((row, k) => {
    index.set(row.index, ends[k] - row.index.length);
    value.set(row.value, ends[k] - row.index.length);
  });
  return {
    ...problem,
    cost: grown(
      problem.cost,
      columns.map((column) => column.cost),
    ),
    lower: grown(
      problem.lower,
      columns.map((column) => column.lower),
    ),
    upper: grown(
      problem.upper,
      columns.map((column) => column.upper),
    ),
    integer: grown(
      problem.integer,
      columns.map((column) => Number(column.integer)),
    ),
    rowLower: grown(
      problem.rowLower,
      rows.map((row) => row.lower),
    ),
    rowUpper: grown(
      problem.rowUpper,
      rows.map((row) => row.upper),
    ),
    rowStart,
    index,
    value,
  };
}

export interface ByColumns {
  columnStart: Int32Array;
  row: Int32Array;
  value: Float64Array;
}

/** The matrix stored by columns. */
export function byColumns(problem: Pick<Problem, "cost" | "rowStart" | "index" | "value">): ByColumns {
  const { rowStart, index } = problem;
  const n = problem.cost.length;
  const columnStart = ints(n + 2);
  for (let k = 0; k < index.length; k++) columnStart[index[k] + 2]++;
  for (let j = 2; j <= n; j++) columnStart[j + 1] += columnStart[j];
  const row = ints(index.length);
  const value = doubles(index.length);
  for (let i = 0; i + 1 < rowStart.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const at = columnStart[index[k] + 1]++;
      row[at] = i;
      value[at] = problem.value[k];
    }
  }
  return { columnStart: columnStart.subarray(0, n + 1), row, value };
}

/** The symmetric matrix Q with quadratic = ½ xᵀQx. */
export function hessianOf({ first, second, coefficient }: Products, size: number): Symmetric {
  const doubled = Float64Array.from(coefficient, (q, k) => (first[k] === second[k] ? 2 * q : q));
  return symmetricFrom(size, first, second, doubled);
}

/** The problem without the columns that `valueFor` fixes, and the ways between its points and the original's. */
export function withColumnsFixed(original: Problem, valueFor: (j: number) => number | undefined) {
  const { rowStart, index, value } = original;
  const free: number[] = [];
  const place = new Int32Array(original.cost.length).fill(-1);
  const fixed = original.cost.map((_, j) => {
    const at = valueFor(j);
    if (at === undefined) place[j] = free.push(j) - 1;
    return at ?? 0;
  });
  const narrow = (values: ArrayLike<number>) => Float64Array.from(free, (j) => values[j]);
  const widen = (x: Float64Array) => fixed.map((at, j) => (place[j] < 0 ? at : x[place[j]]));
  let terms = 0;
  for (let k = 0; k < index.length; k++) if (place[index[k]] >= 0) terms++;
  const problem: Problem = {
    offset: objectiveAt(original, fixed),
    cost: narrow(original.cost),
    quadratic: undefined,
    lower: narrow(original.lower),
    upper: narrow(original.upper),
    integer: Uint8Array.from(free, (j) => original.integer[j]),
    rowLower: original.rowLower.slice(),
    rowUpper: original.rowUpper.slice(),
    rowStart: new Int32Array(rowStart.length),
    index: new Int32Array(terms),
    value: new Float64Array(terms),
  };
  for (let i = 0, at = 0; i + 1 < rowStart.length; i++) {
    let taken = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      if (place[index[k]] < 0) taken += value[k] * fixed[index[k]];
      else {
        problem.index[at] = place[index[k]];
        problem.value[at++] = value[k];
      }
    }
    problem.rowLower[i] -= taken;
    problem.rowUpper[i] -= taken;
    problem.rowStart[i + 1] = at;
  }
  return { problem, narrow, widen };
}
