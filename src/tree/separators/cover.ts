// Lifted cover cuts. In  Σ a·z ≤ b  over binaries, a set C whose weights add up to more than b is a cover: at most
// |C| − 1 of it can be 1. Cap its weights at the ā that makes them add up to b, and let S(h) be the sum of its h
// largest. Then any item heavier than S(h) may count h times (Letchford and Souli, 2019).

import { doubles } from "../../linalg/arrays.ts";
import type { Row } from "../../model/problem.ts";
import type { Knapsack } from "../cuts/knapsack.ts";
import type { Separator } from "../cuts/separator.ts";

/** Weights must pass a sum by this part of the capacity to count as heavier. */
const CLEAR = 1e-7;
const OFF_BOUND = 1e-6;

export const cover: Separator = ({ lp, knapsack, ownRows, clock, hasTime, offer }) => {
  const { rowStart, index, integer, rowLower, rowUpper } = lp.problem;
  for (let i = 0; i < ownRows && hasTime(); i++) {
    let isFractional = false;
    for (let k = rowStart[i]; k < rowStart[i + 1] && !isFractional; k++)
      isFractional = integer[index[k]] === 1 && Math.abs(lp.x[index[k]] - Math.round(lp.x[index[k]])) > OFF_BOUND;
    clock.operations += 3 * (rowStart[i + 1] - rowStart[i]);
    if (!isFractional || rowStart[i + 1] - rowStart[i] < 3) continue;
    knapsack.clearSum();
    knapsack.addRow(i, 1);
    for (const sign of [1, -1]) {
      const cut = Number.isFinite(sign > 0 ? rowUpper[i] : rowLower[i]) && knapsack.load(sign) && coverCut(knapsack);
      clock.operations += 30 * knapsack.count;
      if (cut) offer(cut);
    }
  }
};

function coverCut(knapsack: Knapsack): Row | undefined {
  const { count, integers, coefficient: weight, value, range } = knapsack;
  const items: number[] = [];
  // What is not a binary is put at the bound that leaves the most room.
  let room = 0;
  for (let k = 0; k < count; k++) {
    const isBinary = k < integers && range[k] === 1;
    if (isBinary && weight[k] < 0) knapsack.complement(k);
    if (isBinary) items.push(k);
    else if (weight[k] < 0) room -= weight[k] * range[k];
  }
  const margin = CLEAR * Math.max(1, knapsack.side + room);
  const capacity = knapsack.side + room + 10 * margin;
  if (!(capacity > 0 && capacity < Infinity)) return undefined;

  const members: number[] = [];
  let total = 0;
  const used = items.filter((k) => value[k] > OFF_BOUND && weight[k] > margin);
  for (const k of used.sort(
    (a, b) => (1 - value[a]) * weight[b] - (1 - value[b]) * weight[a] || weight[b] - weight[a],
  )) {
    if (total > capacity + margin) break;
    members.push(k);
    total += weight[k];
  }
  if (total <= capacity + margin) return undefined;
  // It is made minimal, and gives up first those that are furthest from 1.
  const minimal = members
    .sort((a, b) => value[a] - value[b])
    .filter((k) => {
      if (total - weight[k] <= capacity + margin) return true;
      total -= weight[k];
      return false;
    })
    .sort((a, b) => weight[b] - weight[a]);

  let [cap, rest] = [0, total];
  for (let h = 1; h <= minimal.length; h++) {
    rest -= weight[minimal[h - 1]];
    cap = (capacity - rest) / h;
    if (h === minimal.length || cap >= weight[minimal[h]]) break;
  }
  const sums = doubles(minimal.length);
  for (let h = 0; h < sums.length; h++) sums[h] = (h > 0 ? sums[h - 1] : 0) + Math.min(cap, weight[minimal[h]]);
  const cut = doubles(count);
  for (const k of items) while (cut[k] < sums.length && weight[k] > sums[cut[k]] + margin) cut[k]++;
  for (const k of minimal) cut[k] = Math.max(1, cut[k]);
  const activity = used.reduce((sum, k) => sum + cut[k] * value[k], 0);
  return activity > minimal.length - 1 + OFF_BOUND ? knapsack.cutFrom(cut, minimal.length - 1) : undefined;
}
