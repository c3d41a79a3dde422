import { BINARY } from "../../../propagate/constraints.ts";
import type { FreeSet, Neighbourhood } from "../free-set.ts";
import { DEMAND, SLACK } from "../layout.ts";

/** An alternative is the cheapest of this many at most. */
const SAMPLES = 12;

/** A cheap binary that shares a row with j and could take its place, or −1. */
function alternativeTo(selection: FreeSet, j: number): number {
  const { columnStart, row, rowStart, index, rowKind, kind, cost } = selection.layout;
  const { random, current, relaxed } = selection.state;
  const length = columnStart[j + 1] - columnStart[j];
  if (length === 0) return -1;
  let at = random.below(length);
  for (let c = 0; c < length && !(rowKind[row[columnStart[j] + at]] & DEMAND); c++) at = (at + 1) % length;
  const i = row[columnStart[j] + at];
  const count = rowStart[i + 1] - rowStart[i];
  const price = relaxed?.reducedCost ?? cost;
  let best = -1;
  const samples = 1 + random.below(Math.min(3 * SAMPLES, count));
  for (let c = 0; c < samples; c++) {
    const other = index[rowStart[i] + random.below(count)];
    if (kind[other] === BINARY && current.x[other] === 0 && (best < 0 || price[other] < price[best])) best = other;
  }
  selection.state.operations += 6 * samples + length;
  return best;
}

/** Releases, from each row that `wanted` would overfill, a decision that is in its way. */
function makeRoom(selection: FreeSet, wanted: number): void {
  const { columnStart, row, columnValue, rowStart, index, value, rowLower, rowUpper, kind } = selection.layout;
  const { random, current } = selection.state;
  const { x, activity } = current;
  for (let p = columnStart[wanted]; p < columnStart[wanted + 1]; p++) {
    const i = row[p];
    const a = columnValue[p];
    if (activity[i] + a <= rowUpper[i] + SLACK && activity[i] + a >= rowLower[i] - SLACK) continue;
    const count = rowStart[i + 1] - rowStart[i];
    let c = 0;
    for (let at = random.below(count); c < count; c++, at = at + 1 === count ? 0 : at + 1) {
      const k = rowStart[i] + at;
      if (kind[index[k]] !== BINARY || x[index[k]] === 0 || value[k] * a < 0) continue;
      selection.release(index[k]);
      break;
    }
    selection.state.operations += 3 * c + 10;
  }
  selection.state.operations += 3 * (columnStart[wanted + 1] - columnStart[wanted]);
}

/** A chain of wishes: a decision would rather be a cheap alternative, which needs others out of its way, and so on. */
export const ejection: Neighbourhood = {
  suits: ({ state, layout, decisions }) => state.current.active.size > 0 && layout.kind[decisions[0]] === BINARY,
  select(selection, size) {
    const { free, state } = selection;
    selection.release(selection.anyDecision());
    for (let round = 0; selection.size < size && round < 4 * size; round++) {
      let from = free.items[state.random.below(free.size)];
      for (let tries = 0; tries < 4 && state.current.x[from] === 0; tries++)
        from = free.items[state.random.below(free.size)];
      const wanted = alternativeTo(selection, from);
      if (wanted < 0) continue;
      if (selection.kick < 0) selection.kick = wanted;
      selection.release(wanted);
      makeRoom(selection, wanted);
    }
  },
};
