// If a row has only integers, and its coefficients are whole multiples of some g, then so is its activity. The row is
// divided by g, and its sides are rounded inwards. An equation whose side is no multiple of g has no solution.

import { commonDivisor } from "../../linalg/divisors.ts";
import type { Workspace } from "../workspace.ts";

export function integerRow(work: Workspace, i: number): void {
  const { rows, integer, rowLower, rowUpper } = work;
  const [from, to] = [rows.start[i], rows.end[i]];
  if (!work.isMip || from === to) return;
  for (let k = from; k < to; k++) if (!integer[rows.index[k]]) return;
  work.clock.operations += 20 + 4 * (to - from);
  const divisor = commonDivisor(rows.value, from, to);
  if (divisor === 0) return;
  // A multiple that misses the side by no more than the checker allows stays inside.
  const slack = (side: number) => work.tolerance * Math.min(1, work.below.largest) + work.noise(i, Math.abs(side));
  const lower = Math.ceil((rowLower[i] - slack(rowLower[i])) / divisor);
  const upper = Math.floor((rowUpper[i] + slack(rowUpper[i])) / divisor);
  // With steps as fine as the tolerance, rounding would only widen the row.
  if (4 * Math.min(slack(rowLower[i]), slack(rowUpper[i])) > divisor) return;
  if (lower > upper) work.requireMet(Infinity, 0);
  work.sideError[i] = 0;
  if (divisor === 1 && lower === rowLower[i] && upper === rowUpper[i]) return;
  for (let k = from; k < to; k++) work.matrix.set(k, Math.round(rows.value[k] / divisor));
  work.setSides(i, lower, upper);
}
