import { BINARY } from "../../../propagate/constraints.ts";
import type { Neighbourhood } from "../free-set.ts";

/** A row this short is taken to relate a few quantities, as a precedence does. */
const SHORT_ROW = 6;

/** The decisions among quantities of about the same value: a window in time on a schedule, or a stretch of a route. */
export const valueWindow: Neighbourhood = {
  suits: ({ quantities, decisions, layout }) => quantities.length > 2 && layout.kind[decisions[0]] === BINARY,
  select(selection, size) {
    const { quantities, seenColumns: inside, layout, state } = selection;
    const { columnStart, row, rowStart, index, kind } = layout;
    const { x } = state.current;
    const from = state.random.below(quantities.length);
    const centre = x[quantities[from]];
    // The nearest are found among a bounded number, from a place at random.
    const nearest = Int32Array.from(
      { length: Math.min(quantities.length, 20 * size + 200) },
      (_, c) => quantities[(from + c) % quantities.length],
    );
    nearest.sort((a, b) => Math.abs(x[a] - centre) - Math.abs(x[b] - centre));
    state.operations += 80 * nearest.length;
    for (let at = 0; at < nearest.length && selection.size < size; at++) {
      const quantity = nearest[at];
      inside.add(quantity);
      for (let p = columnStart[quantity]; p < columnStart[quantity + 1]; p++) {
        const [start, end] = [rowStart[row[p]], rowStart[row[p] + 1]];
        let isWithin = end - start <= SHORT_ROW;
        for (let k = start; k < end && isWithin; k++) isWithin = kind[index[k]] === BINARY || inside.has(index[k]);
        for (let k = start; k < end && isWithin; k++) if (kind[index[k]] === BINARY) selection.release(index[k]);
      }
      state.operations += 12 * (columnStart[quantity + 1] - columnStart[quantity]);
    }
  },
};
