/** Σ coefficient[k] · x[first[k]] · x[second[k]], with no factor ½. */
export interface Products {
  first: ArrayLike<number>;
  second: ArrayLike<number>;
  coefficient: ArrayLike<number>;
}

export interface Terms {
  index: ArrayLike<number>;
  value: ArrayLike<number>;
}

export interface Row extends Terms {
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
  problem.cost.length + problem.rowLower.length + problem.index.length;

export function rowOf(problem: Problem, i: number): Row {
  const [start, end] = [problem.rowStart[i], problem.rowStart[i + 1]];
  return {
    index: problem.index.subarray(start, end),
    value: problem.value.subarray(start, end),
    lower: problem.rowLower[i],
    upper: problem.rowUpper[i],
  };
}

export function activityOf({ index, value }: Terms, x: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < index.length; k++) sum += value[k] * x[index[k]];
  return sum;
}

function productsAt({ first, second, coefficient }: Products, x: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < first.length; k++) sum += coefficient[k] * x[first[k]] * x[second[k]];
  return sum;
}

export function objectiveAt(problem: Problem, x: Float64Array): number {
  const { cost, quadratic } = problem;
  let sum = quadratic ? productsAt(quadratic, x) : 0;
  for (let j = 0; j < cost.length; j++) sum += cost[j] * x[j];
  return sum + problem.offset;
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

export function byColumns(problem: Problem): ByColumns {
  const { rowStart, index } = problem;
  const n = problem.cost.length;
  const columnStart = new Int32Array(n + 2);
  for (let k = 0; k < index.length; k++) columnStart[index[k] + 2]++;
  for (let j = 2; j <= n; j++) columnStart[j + 1] += columnStart[j];
  const row = new Int32Array(index.length);
  const value = new Float64Array(index.length);
  for (let i = 0; i + 1 < rowStart.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const at = columnStart[index[k] + 1]++;
      row[at] = i;
      value[at] = problem.value[k];
    }
  }
  return { columnStart: columnStart.subarray(0, n + 1), row, value };
}

/** The symmetric matrix Q with quadratic = ½ xᵀQx, as one map of entries per variable that appears. */
export function hessianOf({ first, second, coefficient }: Products): Map<number, Map<number, number>> {
  const hessian = new Map<number, Map<number, number>>();
  const add = (i: number, j: number, amount: number) => {
    const entries = hessian.get(i) ?? new Map<number, number>();
    hessian.set(i, entries.set(j, (entries.get(j) ?? 0) + amount));
  };
  for (let k = 0; k < first.length; k++) {
    add(first[k], second[k], coefficient[k]);
    add(second[k], first[k], coefficient[k]);
  }
  return hessian;
}
