import type { Neighbourhood } from "../free-set.ts";

/** Decisions at random. */
export const scattered: Neighbourhood = {
  suits: () => true,
  select(selection, size) {
    for (let tries = 0; selection.size < size && tries < 2 * size; tries++) selection.release(selection.anyDecision());
  },
};
