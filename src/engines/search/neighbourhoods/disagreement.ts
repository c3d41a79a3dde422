import type { Neighbourhood } from "../free-set.ts";

/** RINS: the integers on which the relaxation and the current solution disagree, or a run of them if they are too many. */
export const disagreement: Neighbourhood = {
  suits: ({ state }) => state.relaxed !== undefined,
  select(selection, size) {
    const { decisions, state } = selection;
    const { current, random, relaxed } = state;
    if (!relaxed) return;
    const count = decisions.length;
    const stride = random.next() < 0.5 || count % 7919 === 0 ? 1 : 7919;
    let c = 0;
    for (let at = random.below(count); c < count && selection.size < size; c++, at = (at + stride) % count)
      if (Math.abs(relaxed.x[decisions[at]] - current.x[decisions[at]]) > 0.1) selection.release(decisions[at]);
    state.operations += 4 * c;
    // Where they agree too well, those that the relaxation would least mind changing make up the number.
    for (let tries = 0; selection.size < size && tries < 2 * size; tries++) {
      let best = decisions[random.below(count)];
      for (let sample = 0; sample < 8; sample++) {
        const other = decisions[random.below(count)];
        if (Math.abs(relaxed.reducedCost[other]) < Math.abs(relaxed.reducedCost[best])) best = other;
      }
      selection.release(best);
      state.operations += 50;
    }
  },
};
