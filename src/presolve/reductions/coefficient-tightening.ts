// Let a·x ≤ u be passed by at most e = max(a·x) − u. If an integer's coefficient is larger than e, the row is slack
// as soon as that integer is one step from its worst bound. The coefficient can shrink to e, with the side moved so
// that nothing changes at that bound. This is what cuts a big-M down to size. The row has been measured.

import type { Workspace } from "../workspace.ts";

/** A coefficient is not made smaller than this part of its row's largest, or for less than this part of itself. */
const WORTHWHILE = 1e-6;

/** What an integer's coefficient a becomes in a row that can be passed by `excess`. */
export const tightenedCoefficient = (a: number, excess: number): number =>
  Math.abs(a) > excess * (1 + WORTHWHILE) ? Math.sign(a) * excess : a;

export function coefficientTightening(work: Workspace, i: number): void {
  const { rows, lower, upper, rowLower, rowUpper } = work;
  if (!work.isMip || (rowLower[i] > -Infinity && rowUpper[i] < Infinity)) return;
  const sign = rowUpper[i] < Infinity ? 1 : -1;
  const activity = sign > 0 ? work.above : work.below;
  const exact = -activity.least - work.side(i, sign);
  const excess = Number.isInteger(exact) && work.sideError[i] === 0 ? exact : exact + work.noise(i, activity.magnitude);
  if (!(excess < activity.largest && excess > WORTHWHILE * Math.min(1, activity.largest))) return;
  let hasChanged = false;
  for (let k = rows.start[i]; k < rows.end[i]; k++) {
    const [j, a] = [rows.index[k], rows.value[k]];
    const tightened = work.integer[j] ? tightenedCoefficient(a, excess) : a;
    if (tightened === a) continue;
    work.matrix.set(k, tightened);
    work.shiftSides(i, (a - tightened) * (sign * a > 0 ? upper[j] : lower[j]));
    hasChanged = true;
  }
  work.clock.operations += 4 * rows.length(i);
  if (hasChanged) work.setSides(i, rowLower[i], rowUpper[i]);
}
