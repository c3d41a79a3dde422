// Rounding cuts on sums of the problem's rows. On flow balances these are the flow covers and cut-set inequalities of
// fixed-charge networks (Marchand and Wolsey, 2001).

import { Aggregation, TIGHT } from "../cuts/aggregation.ts";
import { roundingCut } from "../cuts/rounding.ts";
import type { Separation, Separator } from "../cuts/separator.ts";

/** Each sum of up to `tried` rows is rounded. A longer one is only where it ends: at a whole cut-set of a network. */
const ROWS = { tried: 6, most: 60 };
const BOTH_SIGNS = [1, -1];

export const mixedIntegerRounding: Separator = (separation) => {
  const { lp, knapsack, ownRows, hasTime } = separation;
  const { rowLower, rowUpper } = lp.problem;
  const aggregation = new Aggregation(separation);
  const isInLongSum = new Uint8Array(ownRows);
  for (let first = 0; first < ownRows && hasTime(); first++) {
    if (!aggregation.start(first)) continue;
    const tightSide = rowUpper[first] - knapsack.point[lp.x.length + first] <= TIGHT ? 1 : -1;
    let isFound = round(separation, rowLower[first] === rowUpper[first] ? BOTH_SIGNS : [tightSide]);
    for (let rows = 1; !isFound && rows < (isInLongSum[first] ? ROWS.tried : ROWS.most); rows++) {
      const added = aggregation.extend();
      if (added < 0 && rows > ROWS.tried) round(separation, BOTH_SIGNS);
      if (added < 0) break;
      if (rows >= ROWS.tried) isInLongSum[added] = 1;
      else isFound = round(separation, BOTH_SIGNS);
    }
  }
};

/** Offers the cuts of the sum, with each of these signs. Returns whether one was taken. */
function round({ knapsack, clock, offer }: Separation, signs: number[]): boolean {
  const tryWith = (sign: number, demand = 0) => {
    const cut = knapsack.load(sign, demand) && roundingCut(knapsack, clock);
    return cut && offer(cut);
  };
  const found = signs.filter((sign) => {
    const demand = knapsack.demand(sign);
    return (demand > 0 && tryWith(sign, demand)) || tryWith(sign);
  });
  return found.length > 0;
}
