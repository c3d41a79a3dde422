// Diving on the relaxation: round one fractional variable, propagate, solve the LP again, and so on until its point is
// whole. A rounding that fails is turned the other way once; if that fails too, the dive ends.

import { BINARY } from "../../../propagate/constraints.ts";
import { Relaxation } from "../../../tree/relaxation.ts";
import { roundedPoint } from "../completion.ts";
import type { Heuristic, SearchState } from "../state.ts";
import type { RootLp } from "./root-lp.ts";

/** A binary this near 1 is set to it together with each rounding. */
const NEARLY_ONE = 0.02;
/** A dive may turn so many roundings round. One that was cut off by the incumbent counts for this many more. */
const REVERSALS = { most: 30, ofCutoff: 7.5 };
/** The root LP and its first dive gain nothing until they end, so they are sure of this share of the work. */
const FIRST_SHARE = { unsolved: 0.25, solved: 0.1 };
/** But the first turns go to heuristics that give a solution at once. */
const DELAY = 5e5;

/** How a dive picks its roundings: always upwards or to the nearer side, and with how much noise. */
interface Rule {
  isUpward: boolean;
  noise: number;
}

interface Rounding {
  variable: number;
  value: number;
  up: boolean;
  /** The domain's depth before it. */
  depth: number;
}

/** It pauses when the clock reaches what it was last given. */
type Dive = Generator<undefined, void, number>;

/** The fractional variable that is nearest to where the rule would round it. */
function choose({ lp, fractional, fractionalCount, domain }: Relaxation, state: SearchState, rule: Rule): Rounding {
  let [variable, bestScore] = [-1, -Infinity];
  for (const j of fractional.subarray(0, fractionalCount)) {
    const part = lp.x[j] - Math.floor(lp.x[j]);
    const score = (rule.isUpward ? part : Math.abs(part - 0.5)) + rule.noise * state.random.next();
    if (score > bestScore) [variable, bestScore] = [j, score];
  }
  const value = lp.x[variable];
  return { variable, value, up: rule.isUpward || value - Math.floor(value) > 0.5, depth: domain.depth };
}

/** Returns false on a conflict. */
const round = ({ domain }: Relaxation, { variable, value }: Rounding, up: boolean): boolean =>
  up ? domain.restrict(variable, Math.ceil(value), Infinity) : domain.restrict(variable, -Infinity, Math.floor(value));

/** Sets each binary that is nearly 1, unless that is a conflict. It saves an LP for each. */
function settleNearOnes({ lp, domain, integers, clock }: Relaxation): void {
  for (let k = 0; k < integers.length && clock.operations < clock.deadline; k++) {
    const j = integers[k];
    if (lp.x[j] < 1 - NEARLY_ONE || domain.constraints.kind[j] !== BINARY || domain.lower[j] === domain.upper[j])
      continue;
    const { depth } = domain;
    if (!domain.restrict(j, 1, 1)) domain.undo(depth);
  }
  clock.operations += 2 * integers.length;
}

function* dive(relaxation: Relaxation, state: SearchState, rule: Rule): Dive {
  const { lp, domain } = relaxation;
  const cutoff = state.bestObjective - state.gain;
  domain.load(state.layout, Infinity);
  let holds = domain.propagate();
  let last: Rounding | undefined;
  let reversals = 0;
  for (let until = yield; ; ) {
    const status = holds ? relaxation.solve(cutoff, until) : "infeasible";
    if (status === "paused") until = yield;
    else if (status !== "optimal") {
      reversals += 1 + (status === "cut off" ? REVERSALS.ofCutoff : 0);
      if (!last || reversals > REVERSALS.most) return;
      domain.undo(last.depth);
      holds = round(relaxation, last, !last.up);
      last = undefined;
    } else if (relaxation.findFractional() > 0) {
      last = choose(relaxation, state, rule);
      holds = round(relaxation, last, last.up);
      if (holds) settleNearOnes(relaxation);
    } else {
      lp.refine();
      const point = roundedPoint(lp.x, state.problem, state);
      if (point) state.submit(point);
      return;
    }
  }
}

/** Solves the root LP first, and then dives again and again: the first time without noise. */
export function lpDive(state: SearchState, root: RootLp): Heuristic {
  let relaxation: Relaxation | undefined;
  let running: Dive | undefined;
  let dives = 0;
  let spent = 0;

  function advanceDive(until: number): void {
    relaxation ??= new Relaxation(root.lp, state.newDomain());
    if (!running) {
      const noise = dives++ === 0 ? 0 : 0.5 * state.random.next();
      running = dive(relaxation, state, { isUpward: dives % 3 !== 0, noise });
      running.next();
    }
    if (running.next(until).done) running = undefined;
  }

  return {
    isReady: () => root.status !== "given up",
    isOwed: () =>
      root.status !== "given up" &&
      (dives === 0 || (dives === 1 && running !== undefined)) &&
      spent + DELAY < state.operations * (state.hasSolution ? FIRST_SHARE.solved : FIRST_SHARE.unsolved),
    run(until) {
      spent -= state.operations;
      if (root.status === "unsolved") root.advance(until);
      else advanceDive(until);
      spent += state.operations;
    },
  };
}
