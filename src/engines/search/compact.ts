// A problem without its fixed columns and the rows that always hold, and with each big-M cut to what the bounds need.
import { doubles, ints } from "../../linalg/arrays.ts";
import type { Box, Problem } from "../../model/problem.ts";
import { isBinary } from "../../model/problem.ts";
import { SLACK } from "./layout.ts";

type Source = Pick<Problem, "cost" | "rowStart" | "index" | "value" | "rowLower" | "rowUpper">;

export interface Compacted {
  /** Its offset is the cost of the fixed columns. */
  problem: Problem;
  /** Each column's and row's number in the source. */
  columns: Int32Array;
  rows: Int32Array;
}

/**
 * In a·x + M·z ≤ u with a binary z, where the row can pass u by at most e < |M|, the row is slack at one value of z.
 * M can shrink to e without changing the row at the other. `sign` turns a row with a lower bound round.
 */
function tightenCoefficients(problem: Problem, i: number, sign: number, excess: number): void {
  const { rowStart, index, value } = problem;
  const side = sign > 0 ? problem.rowUpper : problem.rowLower;
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    const a = sign * value[k];
    if (Math.abs(a) <= excess * (1 + SLACK) || !isBinary(problem, index[k])) continue;
    if (a > 0) side[i] -= sign * (a - excess);
    value[k] = Math.sign(value[k]) * excess;
  }
}

/** The first `n` columns and `m` rows of the source, within `box`. */
export function compact(source: Source, n: number, m: number, box: Box, isInteger: (j: number) => boolean): Compacted {
  const { rowStart, index, value } = source;
  const { lower, upper } = box;
  const [place, columns, rows] = [ints(n), ints(n), ints(m)];
  let [width, height, terms, offset] = [0, 0, 0, 0];
  for (let j = 0; j < n; j++) {
    place[j] = lower[j] < upper[j] ? width : -1;
    if (place[j] >= 0) columns[width++] = j;
    else offset += source.cost[j] * lower[j];
  }
  const problem: Problem = {
    offset,
    quadratic: undefined,
    cost: doubles(width),
    lower: doubles(width),
    upper: doubles(width),
    integer: new Uint8Array(width),
    rowLower: doubles(m),
    rowUpper: doubles(m),
    rowStart: ints(m + 1),
    index: ints(rowStart[m]),
    value: doubles(rowStart[m]),
  };
  for (let at = 0; at < width; at++) {
    const j = columns[at];
    problem.cost[at] = source.cost[j];
    problem.lower[at] = lower[j];
    problem.upper[at] = upper[j];
    problem.integer[at] = Number(isInteger(j));
  }
  for (let i = 0; i < m; i++) {
    const from = terms;
    let taken = 0;
    let least = 0;
    let most = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = index[k];
      const a = value[k];
      if (place[j] < 0) taken += a * lower[j];
      else if (a !== 0) {
        least += a * (a > 0 ? lower[j] : upper[j]);
        most += a * (a > 0 ? upper[j] : lower[j]);
        problem.index[terms] = place[j];
        problem.value[terms++] = a;
      }
    }
    const below = source.rowLower[i] - taken - least;
    const above = most - (source.rowUpper[i] - taken);
    if (!(below > SLACK || above > SLACK)) {
      terms = from;
      continue;
    }
    const isEquation = source.rowLower[i] === source.rowUpper[i];
    problem.rowLower[height] = below > SLACK || isEquation ? source.rowLower[i] - taken : -Infinity;
    problem.rowUpper[height] = above > SLACK || isEquation ? source.rowUpper[i] - taken : Infinity;
    problem.rowStart[height + 1] = terms;
    if (problem.rowLower[height] === -Infinity) tightenCoefficients(problem, height, 1, above);
    else if (problem.rowUpper[height] === Infinity) tightenCoefficients(problem, height, -1, below);
    rows[height++] = i;
  }
  problem.rowLower = problem.rowLower.subarray(0, height);
  problem.rowUpper = problem.rowUpper.subarray(0, height);
  problem.rowStart = problem.rowStart.subarray(0, height + 1);
  problem.index = problem.index.subarray(0, terms);
  problem.value = problem.value.subarray(0, terms);
  return { problem, columns: columns.subarray(0, width), rows: rows.subarray(0, height) };
}
