// l ≤ a·x ≤ u  on one variable is a pair of bounds on it. In the dual, what the variable's reduced cost d owes to
// such a bound goes back to the row:  y = d / a.

import type { Workspace } from "../workspace.ts";
import { AMPLE } from "./forcing-row.ts";

export function singletonRow(work: Workspace, i: number): void {
  const { rows, archive, tolerance } = work;
  if (rows.length(i) !== 1) return;
  const j = rows.index[rows.start[i]];
  const a = rows.value[rows.start[i]];
  const size = Math.abs(a);
  const noise = work.sideError[i];
  let lower = -work.side(i, -Math.sign(a)) / size;
  let upper = work.side(i, Math.sign(a)) / size;
  if (work.integer[j]) {
    // The checker would pass a whole number that misses the row by its tolerance.
    const slack = (tolerance * Math.min(1, size) + noise) / size;
    lower = Math.ceil(lower - slack - 4 * Number.EPSILON * Math.abs(lower));
    upper = Math.floor(upper + slack + 4 * Number.EPSILON * Math.abs(upper));
    if (lower > upper) work.requireMet(Infinity, 0);
  } else if (work.isMip && noise > size * tolerance * 1e-3) return;
  const [ownLower, ownUpper] = [work.lower[j], work.upper[j]];
  const miss = Math.max(lower - ownUpper, ownLower - upper);
  if (miss > 0) work.requireMet(miss * size, work.noise(i, size * Math.abs(lower > ownUpper ? lower : upper)));

  const [setsLower, setsUpper] = [lower > ownLower, upper < ownUpper];
  work.removeRow(i);
  if (!setsLower && !setsUpper) return;
  const within = (bound: number) => Math.min(ownUpper, Math.max(ownLower, bound));
  work.setBounds(j, within(lower), within(upper));
  if (work.isMip) return;
  const column = archive.save(work.columns, j, i, work.cost[j]);
  const factor = work.lower[j] === work.upper[j] ? AMPLE : 1;
  work.steps.push({
    undo({ y }) {
      const d = y ? archive.remainder(column, y) : 0;
      if (y && (d > 0 ? setsLower : setsUpper)) y[i] = (factor * d) / a;
    },
  });
}
