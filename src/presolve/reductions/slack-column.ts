// A continuous variable with no cost, in one row alone, is that row's slack:  l ≤ a·x + Σ b·z ≤ u  can be met exactly
// when  l − max(a·x) ≤ Σ b·z ≤ u − min(a·x).  The row's multiplier stays as it is.

import type { Workspace } from "../workspace.ts";
import { LONG_ROW } from "../workspace.ts";

export function slackColumn(work: Workspace, j: number): void {
  const { columns, archive } = work;
  if (columns.length(j) !== 1 || work.cost[j] !== 0 || work.integer[j]) return;
  const [i, a] = [columns.index[columns.start[j]], columns.value[columns.start[j]]];
  // Each slack keeps a copy of its row, and a long row may have many.
  if (work.rows.length(i) > LONG_ROW && !work.isEquation(i)) return;
  const [lower, upper, rowLower, rowUpper] = [work.lower[j], work.upper[j], work.rowLower[i], work.rowUpper[i]];
  const row = archive.save(work.rows, i, j, 0);
  work.clock.operations += 4 * work.rows.length(i);
  work.removeColumn(j, 0);
  const [least, most] = a > 0 ? [a * lower, a * upper] : [a * upper, a * lower];
  work.setSides(i, rowLower - most, rowUpper - least);
  for (const term of [least, most])
    if (Number.isFinite(term) && !Number.isInteger(term)) work.sideError[i] += 2 * Number.EPSILON * Math.abs(term);
  work.steps.push({
    undo({ x }) {
      const rest = archive.remainder(row, x);
      const resting = Math.min(most, Math.max(least, 0));
      const term = Math.min(rowUpper + rest, Math.max(rowLower + rest, resting));
      x[j] = Math.min(upper, Math.max(lower, term / a));
    },
  });
}
