// Large-neighbourhood search with simulated annealing. Each visit either looks for a better point, or
// forces one variable to change and accepts a point that is a little worse.

import { Bandit } from "../bandit.ts";
import type { FreeSet, Neighbourhood } from "../free-set.ts";
import { connected } from "../neighbourhoods/connected.ts";
import { consecutive } from "../neighbourhoods/consecutive.ts";
import { disagreement } from "../neighbourhoods/disagreement.ts";
import { ejection } from "../neighbourhoods/ejection.ts";
import { sameRows } from "../neighbourhoods/same-rows.ts";
import { scattered } from "../neighbourhoods/scattered.ts";
import { valueWindow } from "../neighbourhoods/window.ts";
import type { Heuristic, SearchState } from "../state.ts";
import type { Subsolver } from "./subsolvers.ts";

const NEIGHBOURHOODS: Neighbourhood[] = [
  ejection,
  sameRows,
  connected,
  scattered,
  consecutive,
  valueWindow,
  disagreement,
];

const FIRST_SIZE = 6;
const LEAST_SIZE = 2;
/** A size grows by the first factor after a visit that saw every point, and shrinks by the second after one that didn't. */
const RESIZE = { up: 1.05, down: 0.95 };
/** The share of visits that force a change, once plain ones have stopped gaining. */
const KICK_SHARE = 0.4;
/** The temperature, as a part of what one variable in use costs on average. */
const TEMPERATURE = 0.1;
/** After this many visits without a new best solution, it goes back to that, at another temperature. */
const PATIENCE = 2000;
/** The reward for a move that is no improvement, beside 1 for one that is. */
const SIDEWAYS_REWARD = 0.05;

export function largeNeighbourhood(
  state: SearchState,
  selection: () => FreeSet,
  subsolver: () => Subsolver,
): Heuristic {
  const { current, random } = state;
  const sizes = NEIGHBOURHOODS.map(() => FIRST_SIZE);
  const bandit = new Bandit(
    NEIGHBOURHOODS.map(() => 1),
    { floor: 0.05, memory: 0.99 },
  );
  let solver: Subsolver | undefined;
  let version = 0;
  let stale = 0;
  let heat = 1;

  const isAhead = () => current.objective < state.bestObjective - state.gain / 2;

  function visit(arm: number, chosen: FreeSet): number {
    chosen.clear();
    NEIGHBOURHOODS[arm].select(chosen, Math.round(sizes[arm] * (0.7 + 0.6 * random.next())));
    const { free } = chosen;
    if (free.size === 0) return 0;
    if (random.next() >= KICK_SHARE || stale < 10) chosen.kick = -1;
    else if (chosen.kick < 0) chosen.kick = chosen.easiestFlip();

    const before = current.objective;
    const temperature = (heat * TEMPERATURE * Math.abs(before)) / Math.max(30, current.active.size);
    const allowance = chosen.kick < 0 ? -state.gain : state.gain * 1e-3 - temperature * Math.log(1 - random.next());
    solver ??= subsolver();
    const { isExhausted, hasMoved } = solver.visit(chosen, allowance);
    sizes[arm] = Math.min(
      chosen.decisions.length,
      Math.max(LEAST_SIZE, sizes[arm] * (isExhausted ? RESIZE.up : RESIZE.down)),
    );
    if (!hasMoved) return 0;
    const isBetter = current.objective < before - state.gain / 2;
    return isBetter ? 1 : SIDEWAYS_REWARD;
  }

  return {
    isReady: () => state.hasSolution,
    run(until) {
      const chosen = selection();
      while (state.operations < until && chosen.decisions.length > 0) {
        // While it is fresh there are no kicks, so a point that is ahead can only get better.
        if (version !== state.version || isAhead()) [version, stale] = [state.version, 0];
        if (++stale % PATIENCE === 0) {
          state.backToBest();
          heat = 4 ** (2 * random.next() - 1);
        }
        const began = state.operations;
        const arm = bandit.choose((k) => NEIGHBOURHOODS[k].suits(chosen));
        const reward = visit(arm, chosen);
        state.operations += 500;
        bandit.record(arm, state.operations - began, reward);
      }
      // A run of improvements is handed in at its end only, as checking one takes a pass over the problem.
      if (isAhead() && !state.submit(current.x)) state.backToBest();
      if (chosen.decisions.length === 0) state.operations += Math.max(0, until - state.operations);
    },
  };
}
