import { CONTINUOUS } from "../../../propagate/constraints.ts";
import type { Neighbourhood } from "../free-set.ts";
import { CLIQUE } from "../layout.ts";

/** How many rows of a decision are tried in search of one that is not its own choice. */
const TRIES = 6;

/** The decisions that share a few rows with others: what is in one bin, or on one shift. */
export const sameRows: Neighbourhood = {
  suits: ({ state }) => state.current.active.size > 0,
  select(selection, size) {
    const { columnStart, row, rowStart, index, rowKind, kind } = selection.layout;
    const { random, current } = selection.state;
    for (let round = 0; selection.size < size && round < 2 * size; round++) {
      const j = selection.anyDecision();
      selection.release(j);
      const length = columnStart[j + 1] - columnStart[j];
      if (length === 0) continue;
      // A row is as good as it is long, unless it has room for one decision only.
      let best = -1;
      for (let tries = 0, longest = 0; tries < TRIES; tries++) {
        const i = row[columnStart[j] + random.below(length)];
        const worth = rowKind[i] & CLIQUE ? 0 : (rowStart[i + 1] - rowStart[i]) * random.next();
        if (worth <= longest) continue;
        best = i;
        longest = worth;
      }
      if (best < 0) continue;
      const count = rowStart[best + 1] - rowStart[best];
      for (let c = 0, from = random.below(count); c < count && selection.size < 1.5 * size; c++) {
        const other = index[rowStart[best] + ((from + c) % count)];
        if (kind[other] !== CONTINUOUS && current.x[other] !== 0) selection.release(other);
      }
      selection.state.operations += 4 * count + 50;
    }
  },
};
