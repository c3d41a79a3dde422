import { doubles, ints } from "../linalg/arrays.ts";
import type { Problem } from "../model/problem.ts";
import type { Workspace } from "./workspace.ts";

/** A MIP's sides are widened by their rounding error from this size on, as nothing checks its bound afterwards. */
const VISIBLE_ERROR = 1e-10;

/** A problem, and the number that each of its columns and rows has in the workspace. */
export interface Extracted {
  problem: Problem;
  columns: Int32Array;
  rows: Int32Array;
}

/** What is left in the workspace, or only these rows and the columns that they are made of. */
export function extract(
  work: Workspace,
  columns = work.remaining(work.isColumnGone, work.n),
  rows = work.remaining(work.isRowGone, work.m),
  place = ints(work.n),
): Extracted {
  const { start, end, index, value } = work.rows;
  const [n, m] = [columns.length, rows.length];
  const rowStart = ints(m + 1);
  for (let at = 0; at < m; at++) rowStart[at + 1] = rowStart[at] + work.rows.length(rows[at]);
  const problem: Problem = {
    offset: work.offset,
    cost: doubles(n),
    quadratic: undefined,
    lower: doubles(n),
    upper: doubles(n),
    integer: new Uint8Array(n),
    rowLower: doubles(m),
    rowUpper: doubles(m),
    rowStart,
    index: ints(rowStart[m]),
    value: doubles(rowStart[m]),
  };
  for (let at = 0; at < n; at++) {
    const j = columns[at];
    place[j] = at;
    problem.cost[at] = work.cost[j];
    problem.lower[at] = work.lower[j];
    problem.upper[at] = work.upper[j];
    problem.integer[at] = work.integer[j];
  }
  for (let at = 0; at < m; at++) {
    const i = rows[at];
    const error = work.isMip && work.sideError[i] > VISIBLE_ERROR ? work.sideError[i] : 0;
    problem.rowLower[at] = work.rowLower[i] - error;
    problem.rowUpper[at] = work.rowUpper[i] + error;
    for (let k = start[i], to = rowStart[at]; k < end[i]; k++, to++) {
      problem.index[to] = place[index[k]];
      problem.value[to] = value[k];
    }
  }
  work.clock.operations += 500 + 6 * (n + m) + 3 * rowStart[m];
  return { problem, columns, rows };
}
