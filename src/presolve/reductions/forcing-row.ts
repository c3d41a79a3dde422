// If the least that a·x can be is already u, then a·x ≤ u holds only with every variable at the bound that makes it
// least. In the dual, the row's multiplier is made large enough to hold each of them there. The row has been measured.

import type { Workspace } from "../workspace.ts";

/** Any larger multiplier is as good, and this keeps rounding from leaving a reduced cost on the wrong side. */
export const AMPLE = 1 + 8 * Number.EPSILON;
/** Rounding may have left a row this much room, beside its smallest coefficient, and it still counts as forcing. */
const NO_ROOM = 1e-9;

export function forcingRow(work: Workspace, i: number): void {
  for (let sign = -1; sign <= 1 && !work.isRowGone[i]; sign += 2) {
    const activity = sign > 0 ? work.below : work.above;
    const room = work.side(i, sign) - activity.least;
    const noise = work.noise(i, activity.magnitude);
    if (!(room <= noise)) continue;
    work.requireMet(-room, noise);
    force(work, i, sign, noise);
  }
}

function force(work: Workspace, i: number, sign: number, noise: number): void {
  const { rows, archive } = work;
  const variables = rows.index.slice(rows.start[i], rows.end[i]);
  const coefficients = rows.value.slice(rows.start[i], rows.end[i]);
  if (coefficients.some((a) => noise > NO_ROOM * Math.abs(a))) return;
  work.removeRow(i);
  if (!work.isMip) {
    const columns = variables.map((j) => archive.save(work.columns, j, i, work.cost[j]));
    work.steps.push({
      undo({ y }) {
        if (!y) return;
        let multiplier = 0;
        for (let k = 0; k < columns.length; k++)
          multiplier = Math.max(multiplier, (-sign * archive.remainder(columns[k], y)) / coefficients[k]);
        y[i] = 0 - sign * multiplier * AMPLE;
      },
    });
  }
  variables.forEach((j, k) => {
    work.removeColumn(j, sign * coefficients[k] > 0 ? work.lower[j] : work.upper[j]);
  });
}
