// Diving on the relaxation: round one variable, propagate, solve the LP again, and so on until it is integral.

import type { Simplex } from "../../../lp/simplex.ts";
import { BINARY, CONTINUOUS } from "../../../propagate/constraints.ts";
import type { Domain } from "../../../propagate/domain.ts";
import { INTEGRALITY } from "../../../tree/relaxation.ts";
import { roundedPoint } from "../completion.ts";
import type { Layout } from "../layout.ts";
import type { Heuristic, SearchState } from "../state.ts";
import type { RootLp } from "./root-lp.ts";

/** A variable this near a whole number is rounded together with the others that are. */
const NEARLY_WHOLE = 0.02;
const MAX_CONFLICTS = 30;
/** The root LP and its first dive gain nothing until they end, so they are sure of this share of the work. */
const FIRST_SHARE = { unsolved: 0.25, solved: 0.1 };
/** But the first turns go to heuristics that give a solution at once. */
const DELAY = 5e5;

/** Solves the root LP first, and then dives again and again, each time with more noise. */
export function lpDive(state: SearchState, relaxation: RootLp): Heuristic {
  const { layout, random } = state;
  const { n, kind } = layout;
  let domain: Domain<Layout> | undefined;
  let dives = 0;
  let spent = 0;
  let running: Generator<undefined, void, number> | undefined;

  function* descend(box: Domain<Layout>, lp: Simplex): Generator<undefined, void, number> {
    const noise = dives++ === 0 ? 0 : 0.5 * random.next();
    const isUpward = dives % 3 !== 0;
    const cutoff = state.bestObjective - state.gain;
    box.load(layout, Infinity);
    let holds = box.propagate();
    let [j, value, up, depth, conflicts] = [-1, 0, false, 0, 0];
    let until = yield;
    for (;;) {
      if (state.operations >= until) until = yield;
      if (holds) {
        for (let k = 0; k < n; k++)
          if (kind[k] !== CONTINUOUS && (lp.problem.lower[k] !== box.lower[k] || lp.problem.upper[k] !== box.upper[k]))
            lp.setBounds(k, box.lower[k], box.upper[k]);
        state.operations += 6 * n;
        let ending = lp.solve(cutoff, until);
        for (; ending === "paused"; ending = lp.solve(cutoff, until)) until = yield;
        if (ending === "cut off" && j >= 0) conflicts += MAX_CONFLICTS / 4;
        holds = ending === "optimal";
      }
      if (!holds) {
        if (j < 0 || ++conflicts > MAX_CONFLICTS) return;
        box.undo(depth);
        holds = up ? box.restrict(j, box.lower[j], Math.floor(value)) : box.restrict(j, Math.ceil(value), box.upper[j]);
        j = -1;
        continue;
      }
      j = -1;
      let bestScore = -Infinity;
      for (let k = 0; k < n; k++) {
        const part = lp.x[k] - Math.floor(lp.x[k]);
        if (kind[k] === CONTINUOUS || part < INTEGRALITY || part > 1 - INTEGRALITY) continue;
        const score = (isUpward ? part : Math.abs(part - 0.5)) + noise * random.next();
        if (score <= bestScore) continue;
        j = k;
        bestScore = score;
      }
      if (j < 0) {
        lp.refine();
        const point = roundedPoint(lp.x, state.problem, state);
        if (point) state.submit(point);
        return;
      }
      value = lp.x[j];
      up = isUpward || value - Math.floor(value) > 0.5;
      depth = box.depth;
      holds = up ? box.restrict(j, Math.ceil(value), box.upper[j]) : box.restrict(j, box.lower[j], Math.floor(value));
      for (let k = 0; holds && k < n && state.operations < state.deadline; k++) {
        if (kind[k] !== BINARY || box.lower[k] === box.upper[k] || lp.x[k] < 1 - NEARLY_WHOLE) continue;
        const before = box.depth;
        if (!box.restrict(k, 1, 1)) box.undo(before);
      }
    }
  }

  function advanceDive(until: number): void {
    domain ??= state.newDomain();
    if (!running) {
      running = descend(domain, relaxation.lp);
      running.next();
    }
    if (running.next(until).done) running = undefined;
  }

  return {
    isReady: () => relaxation.status !== "given up",
    isOwed: () =>
      relaxation.status !== "given up" &&
      (dives === 0 || (dives === 1 && running !== undefined)) &&
      spent + DELAY < state.operations * (state.hasSolution ? FIRST_SHARE.solved : FIRST_SHARE.unsolved),
    run(until) {
      spent -= state.operations;
      if (relaxation.status === "unsolved") relaxation.advance(until);
      else advanceDive(until);
      spent += state.operations;
    },
  };
}
