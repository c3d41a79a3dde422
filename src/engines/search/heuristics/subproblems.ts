// The ways of searching a neighbourhood, once its variables have been chosen.

import { isBinary, type Problem, sizeOf } from "../../../model/problem.ts";
import type { Goal } from "../../../simplex/branching.ts";
import { BranchAndBound } from "../../../simplex/branching.ts";
import { DualSimplex } from "../../../simplex/simplex.ts";
import { compact } from "../compact.ts";
import { roundedPoint } from "../completion.ts";
import type { FreeSet } from "../free-set.ts";
import { CONTINUOUS } from "../layout.ts";
import type { Part } from "../part.ts";
import type { SearchState } from "../state.ts";

/** What a search of a neighbourhood came to. */
export interface Visit {
  /** Whether it saw every point, so that the next may be larger. */
  isExhausted: boolean;
  /** Whether it moved the current solution. */
  hasMoved: boolean;
}

export interface Subsolver {
  /** Looks for a point at most `allowance` worse than the current one, in which the selection's kick has changed. */
  visit(selection: FreeSet, allowance: number): Visit;
}

/** What one visit may take. Neighbourhoods grow or shrink until about half of the visits end within it. */
const EFFORT = { conflicts: 30, diveOperations: 1e6, lpOperations: 3e5, wholeLpOperationsPerEntry: 150 };

const NOTHING: Visit = { isExhausted: true, hasMoved: false };

/** Loads the selection into the part and the domain. Returns false if propagation leaves no point. */
function load(part: Part, { state, free, kick }: FreeSet, allowance: number): boolean {
  const { domain, current } = state;
  part.load(free, current);
  state.operations += part.operations;
  part.operations = 0;
  let cutoff = allowance;
  let kicked = -1;
  for (let j = 0; j < part.n; j++) {
    cutoff += part.cost[j] * part.start[j];
    if (part.columnId[j] === kick) kicked = j;
  }
  if (kicked >= 0) part.lower[kicked] = part.upper[kicked] = 1 - part.start[kicked];
  domain.load(part, cutoff);
  return domain.propagate();
}

/** Depth-first search with propagation. */
export function byPropagation(state: SearchState, part: Part): Subsolver {
  const { dive, current, random } = state;
  return {
    visit(selection, allowance) {
      selection.complete(false);
      if (!load(part, selection, allowance)) return NOTHING;
      const policy = {
        guide: random.next() < 0.5 ? part.start : undefined,
        obeys: false,
        noise: 0.5 * random.next(),
        isOrdered: false,
        maxConflicts: EFFORT.conflicts,
        improves: true,
        usesLp: false,
      };
      dive.run(policy, state.gain, EFFORT.diveOperations);
      if (dive.found)
        for (let j = 0; j < part.n; j++)
          if (dive.point[j] !== part.start[j]) current.set(part.columnId[j], dive.point[j]);
      return { isExhausted: dive.isExhausted, hasMoved: dive.found };
    },
  };
}

/** Takes the simplex at its word, and keeps the best point. */
class TrustingGoal implements Goal {
  cutoff: number;
  readonly acceptable = -Infinity;
  point: Float64Array | undefined;
  private readonly lp: DualSimplex;
  private readonly problem: Problem;
  private readonly gain: number;

  constructor(lp: DualSimplex, problem: Problem, cutoff: number, gain: number) {
    this.lp = lp;
    this.problem = problem;
    this.cutoff = cutoff;
    this.gain = gain;
  }

  offer(): void {
    const { lp } = this;
    const point = lp.objective <= this.cutoff && roundedPoint(lp, this.problem);
    if (!point) return;
    this.point = point;
    this.cutoff = lp.objective - this.gain;
  }

  bound = () => this.lp.objective;
  reducedCost = (j: number) => this.lp.reduced[j];
  isEmpty = () => true;
}

/** Branch and bound on the LP of the neighbourhood alone. */
export function bySmallLp(state: SearchState, part: Part): Subsolver {
  const { domain, current, random } = state;
  return {
    visit(selection, allowance) {
      selection.complete(true);
      if (!load(part, selection, allowance)) return NOTHING;
      const { problem, columns } = compact(part, part.n, part.m, domain, (j) => part.kind[j] !== CONTINUOUS);
      const blur = 1e-4 * state.gain;
      for (let j = 0; j < columns.length; j++) if (isBinary(problem, j)) problem.cost[j] += blur * random.next();
      const lp = new DualSimplex(problem);
      const goal = new TrustingGoal(lp, problem, domain.cutoff - problem.offset, state.gain);
      const ending = new BranchAndBound(lp, problem.integer, goal).search(() => EFFORT.lpOperations);
      state.operations += lp.operations + 20 * (part.n + part.rowStart[part.m]) + 5000;
      const { point } = goal;
      if (point) {
        for (let at = 0; at < columns.length; at++) domain.lower[columns[at]] = point[at];
        for (let j = 0; j < part.n; j++)
          if (domain.lower[j] !== part.start[j]) current.set(part.columnId[j], domain.lower[j]);
      }
      return { isExhausted: ending === "closed", hasMoved: point !== undefined };
    },
  };
}

/** Branch and bound on an LP of the whole problem, which stays warm from one neighbourhood to the next. All continuous variables are free. */
export function byWholeLp(state: SearchState): Subsolver {
  const { layout, current, problem } = state;
  let lp: DualSimplex | undefined;
  let isWarm = false;
  return {
    visit(selection, allowance) {
      const { free, kick } = selection;
      selection.complete(false);
      const before = lp?.operations ?? 0;
      lp ??= new DualSimplex(problem, state.columns);
      for (let j = 0; j < layout.n; j++) {
        if (layout.kind[j] === CONTINUOUS) continue;
        const fixed = j === kick ? 1 - current.x[j] : current.x[j];
        const isFree = isWarm && free.has(j) && j !== kick;
        const [lower, upper] = isFree ? [problem.lower[j], problem.upper[j]] : [fixed, fixed];
        if (lp.lower[j] !== lower || lp.upper[j] !== upper) lp.setBounds(j, lower, upper);
      }
      const goal = new TrustingGoal(lp, problem, current.objective + allowance, state.gain);
      const search = new BranchAndBound(lp, problem.integer, goal);
      const limit = before + state.allow(EFFORT.wholeLpOperationsPerEntry * (sizeOf(problem) + 1000));
      const ending = search.search(() => limit);
      isWarm ||= ending === "closed";
      state.operations += lp.operations - before + 10 * layout.n;
      const { point } = goal;
      if (point) current.setAll(point);
      return { isExhausted: ending === "closed", hasMoved: point !== undefined };
    },
  };
}
