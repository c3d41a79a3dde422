// Equations and thin strips in wide integers have few solutions, far apart, and branching on the variables finds none.
// With x = U·z for a whole matrix U whose inverse is whole too, z is integer exactly when x is. Lattice reduction picks
// U so that the columns of A·U are short and nearly orthogonal, with each row weighted by how thin it is. Equations then
// come out triangular, and fall to the other reductions (Aardal, Hurkens and Lenstra, 2000). x's bounds become rows.

import { reducedBasis } from "../../linalg/lll.ts";
import { PreciseSum } from "../../linalg/precise.ts";
import type { Workspace } from "../workspace.ts";

/** An integer with at least this many values is wide. */
const WIDE = 50;
const LARGEST = { columns: 24, rows: 40, number: 2 ** 40 };
/** A row or a bound weighs this much divided by its width, which counts as at most this. */
const WEIGHT = 2 ** 20;
/** An equation weighs so much more that no other row can make up for it. */
const EQUATION_WEIGHT = 1n << 90n;
/** An inequality is thin if it has fewer values than this part of its largest coefficient. */
const THIN = 0.1;
/** Smaller coefficients than this leave solutions close enough together for branching. */
const LEAST_COEFFICIENT = 5;

export function lattice(work: Workspace): void {
  const { rows, columns, lower, upper } = work;
  const isWide = (j: number) => work.integer[j] === 1 && upper[j] - lower[j] >= WIDE;
  const chosen = new Set<number>();
  for (let i = 0; i < work.m; i++) {
    const entries = rows.length(i) < 2 || rows.length(i) > 2 * LARGEST.columns ? [] : wideEntries(work, i, isWide);
    const largest = Math.max(...entries.map((k) => Math.abs(rows.value[k])));
    if (entries.length < 2 || largest < LEAST_COEFFICIENT || widthOf(work, i) > THIN * largest) continue;
    for (const k of entries) chosen.add(rows.index[k]);
  }
  const variables = [...chosen];
  if (variables.length < 2 || variables.length > LARGEST.columns) return;
  const touched = [...new Set(variables.flatMap((j) => [...columns.index.subarray(columns.start[j], columns.end[j])]))];
  if (touched.length > LARGEST.rows) return;
  const matrix = touched.map((i) =>
    variables.map((j) => (work.matrix.find(i, j) < 0 ? 0 : rows.value[work.matrix.find(i, j)])),
  );
  if (!matrix.every((row) => row.every((a) => Number.isInteger(a) && Math.abs(a) <= LARGEST.number))) return;

  const weightOf = (width: number) =>
    width === 0 ? EQUATION_WEIGHT : BigInt(Math.ceil(WEIGHT / Math.min(WEIGHT, Math.max(1, width))));
  const weights = touched.map((i) => weightOf(widthOf(work, i)));
  const vectors = variables.map((j, c) => [
    ...matrix.map((row, r) => BigInt(row[c]) * weights[r]),
    ...variables.map((other) => (other === j ? weightOf(upper[j] - lower[j]) : 0n)),
  ]);
  const change = reducedBasis(vectors, work.clock, work.until);
  if (change) transform(work, variables, touched, matrix, change);
}

function wideEntries({ rows, integer, clock }: Workspace, i: number, isWide: (j: number) => boolean): number[] {
  const entries: number[] = [];
  clock.operations += 4 * rows.length(i);
  for (let k = rows.start[i]; k < rows.end[i]; k++) {
    if (!integer[rows.index[k]]) return [];
    if (isWide(rows.index[k])) entries.push(k);
  }
  return entries;
}

/** The distance between a row's sides. One with a single side is as thin as can be if the objective presses it there. */
function widthOf({ rows, cost, rowLower, rowUpper }: Workspace, i: number): number {
  if (rowUpper[i] - rowLower[i] < Infinity) return rowUpper[i] - rowLower[i];
  const price = cost[rows.index[rows.start[i]]] / rows.value[rows.start[i]];
  for (let k = rows.start[i]; k < rows.end[i]; k++)
    if (!(Math.abs(cost[rows.index[k]] - price * rows.value[k]) < 1e-9 * Math.abs(price))) return Infinity;
  return price > 0 === rowLower[i] > -Infinity ? 1 : Infinity;
}

/** Column c of U is `combinations[c]`, and row c of its inverse is `inverse[c]`. Nothing is done if numbers would grow too large. */
function transform(
  work: Workspace,
  variables: number[],
  touched: number[],
  matrix: number[][],
  { combinations, inverse }: { combinations: bigint[][]; inverse: bigint[][] },
): void {
  const [u, back] = [combinations, inverse].map((vectors) => vectors.map((vector) => vector.map(Number)));
  const times = (row: number[], vector: number[]) => {
    const sum = new PreciseSum();
    for (const [k, entry] of row.entries()) sum.add(entry, vector[k]);
    return sum.value;
  };
  const entries = matrix.map((row) => u.map((column) => times(row, column)));
  const isUnchanged = u.every((column) => column.filter(Boolean).length === 1);
  if (isUnchanged || [u, back, entries].flat(2).some((entry) => Math.abs(entry) > LARGEST.number)) return;

  const [cost, lower, upper] = [work.cost, work.lower, work.upper].map((values) => variables.map((j) => values[j]));
  for (const [c, j] of variables.entries()) {
    for (const [r, i] of touched.entries())
      if (entries[r][c] !== matrix[r][c]) work.addToEntry(i, j, entries[r][c] - matrix[r][c]);
    work.cost[j] = times(cost, u[c]);
    work.setBounds(j, -Infinity, Infinity);
  }
  for (const c of variables.keys())
    if (Number.isFinite(lower[c]) || Number.isFinite(upper[c]))
      work.addRow({ index: variables, value: u.map((column) => column[c]), lower: lower[c], upper: upper[c] });
  const apply = (rows: number[][], x: Float64Array) => {
    const before = variables.map((j) => x[j]);
    for (const [c, j] of variables.entries()) x[j] = times(rows[c], before);
  };
  const forth = variables.map((_, r) => u.map((column) => column[r]));
  work.steps.push({ undo: ({ x }) => apply(forth, x), redo: (x) => apply(back, x) });
}
