// A continuous variable in one row alone, with no upper bound, has a reduced cost c − a·y ≥ 0, which bounds that row's
// multiplier. If those bounds leave another variable's reduced cost positive whatever y is, every optimum has it at
// its lower bound; and the same upwards.

import { doubles } from "../../linalg/arrays.ts";
import { ActivityBound } from "../../propagate/activity.ts";
import type { Workspace } from "../workspace.ts";

/** A reduced cost must be this part of its terms to count as other than zero. */
const CLEAR = 1e-9;

export function dualBounds(work: Workspace): void {
  const { n, m, columns, cost, lower, upper } = work;
  const duals = { lower: doubles(m), upper: doubles(m) };
  for (let i = 0; i < m; i++) {
    duals.lower[i] = work.rowUpper[i] < Infinity ? -Infinity : 0;
    duals.upper[i] = work.rowLower[i] > -Infinity ? Infinity : 0;
  }
  let isBounded = false;
  for (let j = 0; j < n; j++) {
    if (columns.length(j) !== 1 || work.integer[j] || upper[j] - lower[j] < Infinity) continue;
    const [i, a] = [columns.index[columns.start[j]], columns.value[columns.start[j]]];
    if (a > 0 ? upper[j] === Infinity : lower[j] === -Infinity) duals.upper[i] = Math.min(duals.upper[i], cost[j] / a);
    if (a > 0 ? lower[j] === -Infinity : upper[j] === Infinity) duals.lower[i] = Math.max(duals.lower[i], cost[j] / a);
    // Then the problem has no optimum, which is for an engine to show.
    if (duals.lower[i] > duals.upper[i]) return;
    isBounded = true;
  }
  work.clock.operations += 4 * (n + m);
  const activity = new ActivityBound();
  for (let j = 0; j < n && isBounded; j++) {
    for (let sign = -1; sign <= 1 && !work.isColumnGone[j]; sign += 2) {
      const bound = sign > 0 ? lower[j] : upper[j];
      if (!Number.isFinite(bound)) continue;
      // The least of sign·(c − a·y).
      const least = sign * cost[j] + activity.measure(columns, columns.start[j], columns.end[j], -sign, duals).least;
      work.clock.operations += 10 + 3 * columns.length(j);
      if (least > CLEAR * (Math.abs(cost[j]) + activity.magnitude)) work.removeColumn(j, bound);
    }
  }
}
