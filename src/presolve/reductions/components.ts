// Variables that share no row, directly or through others, are separate problems, whose optima add up. Searched
// together, their trees would multiply. So each small one is solved by itself, and its variables are fixed.

import { ints } from "../../linalg/arrays.ts";
import type { Problem } from "../../model/problem.ts";
import { extract } from "../extract.ts";
import type { Workspace } from "../workspace.ts";

/** Finds a proven optimum on presolve's clock, or gives up. */
export type ComponentSolver = (problem: Problem) => Float64Array | undefined;

const LARGEST = { columns: 500, failures: 2 };

export function components(work: Workspace, solve: ComponentSolver): void {
  const { rows, columns } = work;
  // Each component's columns, and its rows, stand together in these lists.
  const [columnList, rowList] = [ints(work.n), ints(work.m)];
  const [isColumnSeen, isRowSeen] = [work.isColumnGone.slice(), work.isRowGone.slice()];
  const parts: { columns: Int32Array; rows: Int32Array }[] = [];
  let [columnCount, rowCount] = [0, 0];
  for (let first = 0; first < work.n; first++) {
    if (isColumnSeen[first]) continue;
    const [columnsFrom, rowsFrom] = [columnCount, rowCount];
    isColumnSeen[first] = 1;
    columnList[columnCount++] = first;
    for (let at = columnsFrom; at < columnCount; at++) {
      for (let k = columns.start[columnList[at]]; k < columns.end[columnList[at]]; k++) {
        const i = columns.index[k];
        if (isRowSeen[i]) continue;
        isRowSeen[i] = 1;
        rowList[rowCount++] = i;
        for (let p = rows.start[i]; p < rows.end[i]; p++) {
          if (!isColumnSeen[rows.index[p]]) columnList[columnCount++] = rows.index[p];
          isColumnSeen[rows.index[p]] = 1;
        }
      }
    }
    parts.push({ columns: columnList.subarray(columnsFrom, columnCount), rows: rowList.subarray(rowsFrom, rowCount) });
  }
  work.clock.operations += 5 * work.size;

  // The largest is left to the engines.
  parts.sort((a, b) => a.columns.length - b.columns.length).pop();
  const place = ints(work.n);
  let failures = 0;
  for (const part of parts) {
    if (part.columns.length > LARGEST.columns || failures === LARGEST.failures || !work.hasTime()) return;
    const x = solve({ ...extract(work, part.columns, part.rows, place).problem, offset: 0 });
    if (!x) failures++;
    for (let at = 0; x && at < part.rows.length; at++) work.removeRow(part.rows[at]);
    for (let at = 0; x && at < x.length; at++) work.removeColumn(part.columns[at], x[at]);
  }
}
