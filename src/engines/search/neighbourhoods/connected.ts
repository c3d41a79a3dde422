import { CONTINUOUS, INTEGER } from "../../../propagate/constraints.ts";
import type { Neighbourhood } from "../free-set.ts";

/** Each variable reached brings in about this many from its rows. */
const BREADTH = 6;

/** A patch of the constraint graph, grown from one decision mostly through short rows and rows that are tight. */
export const connected: Neighbourhood = {
  suits: () => true,
  select(selection, size) {
    const { seenColumns: reached, layout, state } = selection;
    const { columnStart, row, rowStart, index, rowLower, rowUpper, kind } = layout;
    const { random, current } = state;
    const prefersTight = random.next() < 0.5;
    for (let round = 0; selection.size < size && round < 30 * size; round++) {
      if (round % (10 * size) === 0) reached.add(selection.anyDecision());
      const from = reached.items[random.below(reached.size)];
      const length = columnStart[from + 1] - columnStart[from];
      if (kind[from] !== CONTINUOUS) selection.release(from);
      if (length === 0) continue;
      let i = row[columnStart[from] + random.below(length)];
      for (let tries = 0; tries < Math.min(length, BREADTH); tries++) {
        const rival = row[columnStart[from] + random.below(length)];
        const isBetter = prefersTight
          ? Math.min(current.activity[rival] - rowLower[rival], rowUpper[rival] - current.activity[rival]) <
            Math.min(current.activity[i] - rowLower[i], rowUpper[i] - current.activity[i])
          : tries === 0 && rowStart[rival + 1] - rowStart[rival] < rowStart[i + 1] - rowStart[i];
        if (isBetter) i = rival;
      }
      const count = rowStart[i + 1] - rowStart[i];
      for (let c = 0; c < Math.min(count, BREADTH / 2); c++) {
        let other = index[rowStart[i] + (count <= BREADTH / 2 ? c : random.below(count))];
        for (let tries = 0; count > BREADTH && tries < BREADTH && current.x[other] === 0; tries++)
          other = index[rowStart[i] + random.below(count)];
        if (reached.add(other) && (kind[other] !== INTEGER || !selection.isDependent[other])) selection.release(other);
      }
      state.operations += 120;
    }
  },
};
