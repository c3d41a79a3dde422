import type { Neighbourhood } from "../free-set.ts";

/** Runs of variables in the order of the model. Its author's loops put those of one person, day or machine together. */
export const consecutive: Neighbourhood = {
  suits: () => true,
  select(selection, size) {
    const { decisions, state } = selection;
    const runs = 1 + state.random.below(3);
    for (let run = 1; run <= runs; run++) {
      const from = state.random.below(decisions.length);
      for (let at = 0; at < decisions.length && selection.size < (size * run) / runs; at++)
        selection.release(decisions[(from + at) % decisions.length]);
    }
  },
};
