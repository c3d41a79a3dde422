// The table of heuristics, and whose turn it is.
import { type Problem, sizeOf } from "../../model/problem.ts";
import { CONTINUOUS } from "../../propagate/constraints.ts";
import { Bandit } from "./bandit.ts";
import { FreeSet } from "./free-set.ts";
import { construct } from "./heuristics/construct.ts";
import { firstOrderDive } from "./heuristics/first-order-dive.ts";
import { largeNeighbourhood } from "./heuristics/large-neighbourhood.ts";
import { lpDive } from "./heuristics/lp-dive.ts";
import { RootLp } from "./heuristics/root-lp.ts";
import { byPropagation, bySmallLp, byWholeLp } from "./heuristics/subsolvers.ts";
import type { Heuristic, SearchState } from "./state.ts";
import { Subproblem } from "./subproblem.ts";
import { ALTERNATING, OSCILLATING, PATIENT } from "./walk/styles.ts";
import { walk } from "./walk/walk.ts";

const TURN_OPERATIONS = { least: 400_000, perEntry: 25, most: 1_800_000 };
/** What choosing a heuristic and starting it costs, however little it then does. */
const TURN_OVERHEAD = 500;

/** One turn of a heuristic that improves. It grows with the problem, as handing in a better point reads all of that. */
export const turnOperations = (problem: Problem): number =>
  Math.min(TURN_OPERATIONS.most, Math.max(TURN_OPERATIONS.least, TURN_OPERATIONS.perEntry * sizeOf(problem)));

function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** The heuristics, each with the weight of its share of the time. None takes memory before its first turn. */
function heuristicsFor(state: SearchState, isLean: boolean): [Heuristic, number][] {
  const selection = lazily(() => new FreeSet(state));
  const subproblem = lazily(() => new Subproblem(state.layout));
  const hasContinuous = state.layout.kind.includes(CONTINUOUS);
  return [
    [construct(state), 1],
    [walk(state, PATIENT), 1],
    [walk(state, ALTERNATING), 1],
    [walk(state, OSCILLATING), 1],
    [largeNeighbourhood(state, selection, () => byPropagation(state, subproblem())), 1],
    [firstOrderDive(state), isLean ? 0 : 0.5],
    [lpDive(state, new RootLp(state)), isLean ? 0 : 0.5],
    [largeNeighbourhood(state, selection, () => bySmallLp(state, subproblem())), 1],
    [largeNeighbourhood(state, selection, () => byWholeLp(state)), hasContinuous && !isLean ? 1 : 0],
  ];
}

/** Returns a function that gives one heuristic a turn of about so many operations at most, and says how many it took. */
export function schedule(state: SearchState, isLean: boolean): (operations: number) => number {
  const heuristics = heuristicsFor(state, isLean);
  const bandit = new Bandit(
    heuristics.map(([, weight]) => weight),
    { floor: 0.1, memory: 0.9 },
  );
  let usualGain = 0;

  /** A gain counts by its size beside the recent ones, so that a heuristic of many tiny steps doesn't crowd out the rest. */
  function rewardFor(gain: number): number {
    if (gain === Infinity) return 1;
    usualGain = usualGain === 0 ? gain : 0.8 * usualGain + 0.2 * gain;
    return gain / usualGain;
  }

  return (operations) => {
    const began = state.operations;
    state.follow();
    const owed = heuristics.findIndex(([heuristic, weight]) => weight > 0 && heuristic.isOwed?.());
    const arm = owed >= 0 ? owed : bandit.choose((k) => heuristics[k][1] > 0 && heuristics[k][0].isReady());
    if (arm < 0) return operations;
    const before = state.bestObjective;
    const turn = state.hasSolution ? turnOperations(state.problem) : TURN_OPERATIONS.least;
    heuristics[arm][0].run(state.operations + Math.min(turn, operations));
    const taken = state.operations - began + TURN_OVERHEAD;
    if (state.bestObjective < before) bandit.record(arm, taken, rewardFor(before - state.bestObjective));
    else if (owed < 0) bandit.record(arm, taken, 0);
    return taken;
  };
}
