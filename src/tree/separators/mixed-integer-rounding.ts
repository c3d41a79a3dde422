// Rounding cuts on short sums of the problem's rows. A continuous variable that is far from its bounds spoils such a
// cut, so one after another is eliminated with a tight row that has it. Along a chain of flow balances this finds the
// flow covers and path inequalities of fixed-charge networks and lot sizing (Marchand and Wolsey, 2001).

import { ints } from "../../linalg/arrays.ts";
import { roundingCut } from "../cuts/rounding.ts";
import type { Separation, Separator } from "../cuts/separator.ts";

const MAX_ROWS = 6;
/** A row this near a side is tight, and a variable this near a bound is on it. */
const TIGHT = 1e-6;
/** The weights in a sum stay within this factor of 1. */
const WEIGHT_RANGE = 1e4;

export const mixedIntegerRounding: Separator = (separation) => {
  const { lp, knapsack, clock, ownRows, hasTime, offer } = separation;
  const { rowStart, rowLower, rowUpper } = lp.problem;
  const n = lp.x.length;
  /** For each row, the first row of the last sum that it was in, plus one. */
  const usedFor = ints(ownRows);
  for (let first = 0; first < ownRows && hasTime(); first++) {
    if (knapsack.distance(n + first) > TIGHT || isVariableBound(separation, first)) continue;
    knapsack.clearSum();
    knapsack.addRow(first, 1);
    usedFor[first] = first + 1;
    const isEquation = rowLower[first] === rowUpper[first];
    const tightSide = rowUpper[first] - knapsack.point[n + first] <= TIGHT ? 1 : -1;
    for (let rows = 1, isFound = false; !isFound; rows++) {
      for (const sign of rows > 1 || isEquation ? [1, -1] : [tightSide]) {
        const cut = knapsack.load(sign) && roundingCut(knapsack, clock);
        if (cut && offer(cut)) isFound = true;
      }
      if (rows === MAX_ROWS || !eliminateFarthest(separation, usedFor, first + 1)) break;
    }
    clock.operations += rowStart[first + 1] - rowStart[first];
  }
};

function isVariableBound({ lp }: Separation, i: number): boolean {
  const { rowStart, index, integer } = lp.problem;
  return rowStart[i + 1] - rowStart[i] === 2 && integer[index[rowStart[i]]] !== integer[index[rowStart[i] + 1]];
}

/** Adds the shortest tight row that cancels the continuous variable farthest from its bounds. Returns whether there was one. */
function eliminateFarthest(separation: Separation, usedFor: Int32Array, mark: number): boolean {
  const { knapsack, domain, clock } = separation;
  const { sum } = knapsack;
  const { n, rowStart, columnStart, row, columnValue } = domain.constraints;
  let [farthest, best, bestWeight] = [TIGHT, -1, 0];
  for (let k = 0; k < sum.count; k++) {
    const j = sum.index[k];
    if (j >= n || knapsack.isInteger[j] || knapsack.weightOf(j) === 0 || knapsack.distance(j) <= farthest) continue;
    let shortest = Infinity;
    for (let p = columnStart[j]; p < columnStart[j + 1]; p++) {
      const [i, weight] = [row[p], -sum.value[j] / columnValue[p]];
      const length = rowStart[i + 1] - rowStart[i];
      if (usedFor[i] === mark || length >= shortest || knapsack.distance(n + i) > TIGHT) continue;
      if (Math.abs(weight) > WEIGHT_RANGE || Math.abs(weight) < 1 / WEIGHT_RANGE || isVariableBound(separation, i))
        continue;
      [shortest, farthest, best, bestWeight] = [length, knapsack.distance(j), i, weight];
    }
    clock.operations += 8 * (columnStart[j + 1] - columnStart[j]);
  }
  clock.operations += 6 * sum.count;
  if (best < 0) return false;
  usedFor[best] = mark;
  knapsack.addRow(best, bestWeight);
  return true;
}
