// A continuous x in  a·x + Σ b·z = s  is a whole number at every solution if all z are integers, and s and all b are
// multiples of a. If that holds for each of its inequalities, and its bounds are whole, it is one at every vertex.
// Marking it lets rows be rounded, and cuts be stronger.

import { ints } from "../../linalg/arrays.ts";
import type { Workspace } from "../workspace.ts";

const isWholeOrInfinite = (value: number): boolean => value === Math.floor(value);

export function impliedIntegers(work: Workspace): void {
  const { rows, columns, integer, lower, upper } = work;
  const continuousCount = ints(work.m);
  const waiting: number[] = [];
  for (let j = 0; j < work.n; j++) {
    if (integer[j] || work.isColumnGone[j]) continue;
    waiting.push(j);
    for (let k = columns.start[j]; k < columns.end[j]; k++) continuousCount[columns.index[k]]++;
  }

  /** Whether the row of entry k is tight only where that entry's variable is whole. */
  function keepsWhole(k: number): boolean {
    const [i, a] = [columns.index[k], columns.value[k]];
    if (continuousCount[i] !== 1 || work.sideError[i] !== 0) return false;
    if (!isWholeOrInfinite(work.rowLower[i] / a) || !isWholeOrInfinite(work.rowUpper[i] / a)) return false;
    work.clock.operations += 4 * rows.length(i);
    for (let p = rows.start[i]; p < rows.end[i]; p++) if (!Number.isSafeInteger(rows.value[p] / a)) return false;
    return true;
  }

  function isImplied(j: number): boolean {
    let isAtEveryVertex = isWholeOrInfinite(lower[j]) && isWholeOrInfinite(upper[j]);
    work.clock.operations += 10 + 4 * columns.length(j);
    for (let k = columns.start[j]; k < columns.end[j]; k++) {
      const isEquation = work.isEquation(columns.index[k]);
      if (!isEquation && !isAtEveryVertex) continue;
      const isWhole = keepsWhole(k);
      if (isWhole && isEquation) return true;
      isAtEveryVertex &&= isWhole;
    }
    return isAtEveryVertex;
  }

  for (let j = waiting.pop(); j !== undefined && work.hasTime(); j = waiting.pop()) {
    const [least, most] = [Math.ceil(lower[j] - work.tolerance), Math.floor(upper[j] + work.tolerance)];
    if (integer[j] || least < lower[j] || most > upper[j] || least > most || !isImplied(j)) continue;
    integer[j] = 1;
    work.setBounds(j, least, most);
    for (let k = columns.start[j]; k < columns.end[j]; k++) {
      const i = columns.index[k];
      if (--continuousCount[i] !== 1) continue;
      for (let p = rows.start[i]; p < rows.end[i]; p++) if (!integer[rows.index[p]]) waiting.push(rows.index[p]);
    }
  }
}
