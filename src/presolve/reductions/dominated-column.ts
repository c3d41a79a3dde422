// If lowering a variable can break no row and raises no cost, some optimum has it at its lower bound; and the same
// upwards. Where that bound is infinite and there is no cost, the variable can meet all its rows by itself.

import type { Workspace } from "../workspace.ts";
import { Verdict } from "../workspace.ts";

/** Whether some row stands in the way of moving column j in this direction. */
function isLocked(work: Workspace, j: number, direction: number): boolean {
  const { start, end, index, value } = work.columns;
  for (let k = start[j]; k < end[j]; k++) {
    work.clock.operations += 3;
    if (work.side(index[k], direction * value[k]) < Infinity) return true;
  }
  return false;
}

export function dominatedColumn(work: Workspace, j: number): void {
  const { cost, lower, upper } = work;
  const direction = cost[j] >= 0 && !isLocked(work, j, -1) ? -1 : cost[j] <= 0 && !isLocked(work, j, 1) ? 1 : 0;
  if (direction === 0) return;
  const bound = direction > 0 ? upper[j] : lower[j];
  if (Number.isFinite(bound)) work.removeColumn(j, bound);
  else if (cost[j] === 0) removeWithRows(work, j, direction);
  else throw new Verdict(false);
}

function removeWithRows(work: Workspace, j: number, direction: number): void {
  const { columns, archive } = work;
  const rows = columns.index.slice(columns.start[j], columns.end[j]);
  const coefficients = columns.value.slice(columns.start[j], columns.end[j]);
  const copies = rows.map((i, k) =>
    archive.save(work.rows, i, j, direction * coefficients[k] > 0 ? work.rowLower[i] : work.rowUpper[i]),
  );
  const [from, isInteger, { tolerance }] = [
    Math.max(0, direction > 0 ? work.lower[j] : -work.upper[j]),
    work.integer[j],
    work,
  ];
  for (const i of rows) work.removeRow(i);
  work.removeColumn(j, 0);
  work.steps.push({
    undo({ x }) {
      let far = from;
      for (let k = 0; k < copies.length; k++) {
        const needed = (direction * archive.remainder(copies[k], x)) / coefficients[k];
        // A row with neither side needs nothing.
        if (Number.isFinite(needed)) far = Math.max(far, isInteger ? Math.ceil(needed - 1e-6 * tolerance) : needed);
      }
      x[j] = direction * far + 0;
    },
  });
}
