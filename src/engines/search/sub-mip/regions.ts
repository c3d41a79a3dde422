// The large neighbourhoods that are solved as sub-MIPs. Each ranks the variables: those that come first are freed, and
// the other integers keep the values of a centre.

import type { WorkClock } from "../../../linalg/clock.ts";
import { activityOf, rowOf } from "../../../model/problem.ts";
import { CONTINUOUS } from "../../../propagate/constraints.ts";
import { SLACK } from "../layout.ts";
import type { SearchState } from "../state.ts";
import { spread } from "./spread.ts";

/** The relaxation agrees with a value that it is this near. */
const AGREEMENT = 0.05;

export interface Ranking {
  centre: Float64Array;
  order: Int32Array;
}

export interface Region {
  /** `visits` is how often it has been searched. */
  suits(state: SearchState, visits: number): boolean;
  rank(state: SearchState, clock: WorkClock, visits: number): Ranking;
  /** The part of the integers that is freed at first. */
  share: number;
  /** A factor on the work that it may take. Default: 1. */
  effort?: number;
  /** Whether continuous variables are ranked like the integers. Otherwise all are free. */
  isLocal?: boolean;
  /** Whether binaries at 0 stay free where a clique may rule them out. */
  keepsZerosFree?: boolean;
}

function patch({ layout, random, best }: SearchState, clock: WorkClock): Int32Array {
  const { n, kind, lower, columnStart, row } = layout;
  const seeds: number[] = [];
  for (let count = 1 + random.below(2); count > 0; count--) {
    let j = random.below(n);
    for (let tries = 0; tries < 200 && (kind[j] === CONTINUOUS || best[j] === lower[j]); tries++) j = random.below(n);
    const length = columnStart[j + 1] - columnStart[j];
    if (length > 0) seeds.push(row[columnStart[j] + random.below(length)]);
  }
  return spread(layout, seeds, 1 + random.below(4), random, clock);
}

function shuffled({ layout, random }: SearchState): Int32Array {
  const order = layout.columnId.slice();
  random.shuffle(order, order.length);
  return order;
}

/** Those on which the centre and the relaxation disagree go first. */
function byDisagreement(state: SearchState, centre: Float64Array, clock: WorkClock): Ranking {
  const { relaxed, random } = state;
  const near = patch(state, clock);
  if (!relaxed) return { centre, order: near };
  const differs = (j: number) => Math.abs(relaxed.x[j] - centre[j]) > AGREEMENT;
  const [first, rest] = [near.filter(differs), near.filter((j) => !differs(j))];
  if (random.next() < 0.5) {
    // The rest follow by how little the relaxation would mind changing them.
    const price = relaxed.reducedCost.map((r) => Math.abs(r) * (0.5 + random.next()));
    rest.sort((a, b) => price[a] - price[b]);
    clock.operations += 10 * rest.length * Math.log2(rest.length + 1);
  }
  near.set(first);
  near.set(rest, first.length);
  return { centre, order: near };
}

const around = (state: SearchState, order: Int32Array): Ranking => ({ centre: state.current.x.slice(), order });

export const REGIONS: Record<string, Region> = {
  mutation: {
    suits: ({ hasSolution }) => hasSolution,
    rank: (state) => around(state, shuffled(state)),
    share: 0.3,
  },
  /** All integers at their upper bounds, with every line and plant on; and then all at their lower ones. */
  extremes: {
    suits: ({ hasSolution, continuousShare }, visits) => !hasSolution && continuousShare > 0 && visits < 2,
    rank(state, _, visits) {
      const { lower, upper } = state.problem;
      const centre = (visits === 0 ? upper : lower).map((bound) => (Number.isFinite(bound) ? bound : 0));
      return { centre, order: shuffled(state) };
    },
    share: 0,
    effort: 10,
  },
  /** Danna, Rothberg and Le Pape, 2005. */
  RINS: {
    suits: ({ hasSolution, relaxed }) => hasSolution && relaxed !== undefined,
    rank: (state, clock) => byDisagreement(state, state.current.x.slice(), clock),
    share: 0.2,
  },
  patch: {
    suits: ({ hasSolution }) => hasSolution,
    rank: (state, clock) => around(state, patch(state, clock)),
    share: 0.2,
  },
  "local patch": {
    suits: ({ hasSolution, continuousShare }) => hasSolution && continuousShare > 0.2,
    rank: (state, clock) => around(state, patch(state, clock)),
    share: 0.1,
    isLocal: true,
  },
  release: {
    suits: ({ hasSolution, cliqueShare }) => hasSolution && cliqueShare > 0.3,
    rank: (state, clock) => around(state, state.random.next() < 0.7 ? patch(state, clock) : shuffled(state)),
    share: 0.15,
    keepsZerosFree: true,
  },
  /** Around the rounded relaxation (Berthold, 2014). */
  RENS: {
    suits: ({ hasSolution, relaxed }) => !hasSolution && relaxed !== undefined,
    rank: (state, clock) => byDisagreement(state, (state.relaxed?.x ?? state.best).map(Math.round), clock),
    share: 0.3,
  },
  /** Around the rows that local search has not been able to mend. */
  repair: {
    suits: ({ hasSolution, nearest }) => !hasSolution && nearest !== undefined,
    rank({ nearest, best, problem, layout, random }, clock) {
      const centre = (nearest?.x ?? best).slice();
      const broken = layout.rowId.filter((i) => {
        const row = rowOf(problem, i);
        const activity = activityOf(row, centre);
        return activity < row.lower - SLACK || activity > row.upper + SLACK;
      });
      clock.operations += 60 * layout.m + layout.index.length;
      return { centre, order: spread(layout, [...broken], 1 + random.below(3), random, clock) };
    },
    share: 0.2,
  },
};
