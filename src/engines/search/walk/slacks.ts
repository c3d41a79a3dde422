// A variable that stands in one row only, and would rest on a bound if it could, is that row's slack. Local
// search never moves it: the row may be missed by as much as the slack can make up, at the slack's cost.

import { doubles, ints } from "../../../linalg/arrays.ts";
import { CONTINUOUS } from "../../../propagate/constraints.ts";
import type { Layout } from "../layout.ts";
import { EXACTLY_ONE } from "../layout.ts";

export interface Slacks {
  /** For each row: the slack that can raise its activity at 2i, the one that can lower it at 2i + 1; or −1. */
  variable: Int32Array;
  /** In the same places: what a unit of the slack adds to the activity, in size. */
  size: Float64Array;
  isSlack: Uint8Array;
}

/** Whether row i's activity and its distance from either side are always whole. */
function isWhole({ rowStart, index, value, kind, rowLower, rowUpper }: Layout, i: number): boolean {
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
    if (kind[index[k]] === CONTINUOUS || !Number.isInteger(value[k])) return false;
  return Number.isInteger(rowLower[i]) && Number.isInteger(rowUpper[i]);
}

export function slacksOf(layout: Layout): Slacks {
  const { n, m, cost, kind, columnStart, row, columnValue, rowLower, rowUpper, rowKind, lower } = layout;
  const isWholeRow = rowKind.map((_, i) => Number(isWhole(layout, i)));
  const slacks = { variable: ints(2 * m).fill(-1), size: doubles(2 * m), isSlack: new Uint8Array(n) };
  for (let j = 0; j < n; j++) {
    if (columnStart[j + 1] - columnStart[j] !== 1 || cost[j] < 0 || (cost[j] === 0 && lower[j] !== 0)) continue;
    const [i, a] = [row[columnStart[j]], columnValue[columnStart[j]]];
    const at = 2 * i + Number(a < 0);
    // A whole slack can't make an equation's two sides meet unless all its terms move in ones.
    const fits =
      kind[j] === CONTINUOUS || (Math.abs(a) === 1 && isWholeRow[i] === 1) || rowUpper[i] - rowLower[i] >= Math.abs(a);
    if (!fits || rowKind[i] === EXACTLY_ONE || (a > 0 ? rowLower[i] === -Infinity : rowUpper[i] === Infinity)) continue;
    const rival = slacks.variable[at];
    if (rival >= 0 && cost[rival] / slacks.size[at] <= cost[j] / Math.abs(a)) continue;
    if (rival >= 0) slacks.isSlack[rival] = 0;
    slacks.variable[at] = j;
    slacks.size[at] = Math.abs(a);
    slacks.isSlack[j] = 1;
  }
  return slacks;
}
