// A side of a row that no activity within the bounds can pass says nothing. A row with two such sides goes, and its
// multiplier is 0. The row has been measured.

import type { Workspace } from "../workspace.ts";

export function redundantRow(work: Workspace, i: number): void {
  const { below, above, rowLower, rowUpper } = work;
  if (work.rows.length(i) === 0) work.requireMet(Math.max(rowLower[i], -rowUpper[i]), work.noise(i, 0));
  const isLowerMet = below.least >= rowLower[i] - work.noise(i, below.magnitude);
  const isUpperMet = -above.least <= rowUpper[i] + work.noise(i, above.magnitude);
  if ((isLowerMet && isUpperMet) || work.rows.length(i) === 0) work.removeRow(i);
  // An equation stays one, since it can serve for substitution.
  else if (work.isEquation(i)) return;
  else if (isLowerMet && rowLower[i] > -Infinity) work.setSides(i, -Infinity, rowUpper[i]);
  else if (isUpperMet && rowUpper[i] < Infinity) work.setSides(i, rowLower[i], Infinity);
}
