// Diving on the LP solution of a first-order method, where the simplex is slow: fix the integers that it is surest of,
// propagate, let it settle again, and leave the last few to a dive that can backtrack.
import { doubles, ints } from "../../../linalg/arrays.ts";
import { CONTINUOUS } from "../../../propagate/constraints.ts";
import type { Domain } from "../../../propagate/domain.ts";
import { FirstOrderLp } from "../first-order.ts";
import type { Layout } from "../layout.ts";
import type { Heuristic, SearchState } from "../state.ts";

/** Iterations between restarts. */
const RUN = 32;
/** Each of the first dives begins with so many more runs at the root. */
const ROOT = { runs: 12, dives: 4 };
/** Between two runs, this part of the integers that are off their lower bounds is raised, and all that are nearly at the upper. */
const BATCH = 0.1;
const NEARLY = 0.02;
/** Only the first of a batch is raised by more than this. */
const FARTHEST = 0.4;
/** The simplex has this much work to itself, which is all that a small problem needs. */
const HEAD_START = 2e7;
/** A dive gains nothing until it ends, so the first is sure of this share of the work, and so is any while there is no solution. */
const SURE_SHARE = { unsolved: 0.15, solved: 0.2 };
const FINISH = { isGuideBinding: true, noise: 0, isOrdered: true, maxConflicts: 30, improves: false, usesLp: true };

type Running = Generator<undefined, void>;

export function firstOrderDive(state: SearchState): Heuristic {
  const { layout, random, dive, domain } = state;
  let running: Running | undefined;
  let dives = 0;

  function* settle(lp: FirstOrderLp, runs: number): Running {
    for (let run = 0; run < runs; run++) {
      lp.iterate(RUN);
      state.operations += lp.operations;
      lp.operations = 0;
      yield;
    }
  }

  /** Returns false at a dead end, or if there was nothing left to raise. */
  function raiseBatch(
    { x, free, count: freeCount }: FirstOrderLp,
    box: Domain<Layout>,
    order: Int32Array,
    key: Float64Array,
    noise: number,
  ): boolean {
    const { lower, upper, depth: began } = box;
    const above = (j: number) => Math.ceil(x[j] - NEARLY / 2);
    let count = 0;
    for (let at = 0; at < freeCount; at++) {
      const j = free[at];
      if (layout.kind[j] === CONTINUOUS || above(j) <= lower[j]) continue;
      order[count++] = j;
      key[j] = x[j] - above(j) + noise * random.next();
    }
    order.subarray(0, count).sort((a, b) => key[b] - key[a]);
    state.operations += 2 * freeCount + 10 * count * Math.log2(count + 1);
    for (let at = 0; at < count && (at < BATCH * count || x[order[at]] > upper[order[at]] - NEARLY); at++) {
      const j = order[at];
      const value = above(j);
      if (value <= lower[j] || value > upper[j]) continue;
      if (at > 0 && x[j] < value - FARTHEST) break;
      const depth = box.depth;
      if (box.restrict(j, value, upper[j])) continue;
      box.undo(depth);
      return box.restrict(j, lower[j], value - 1);
    }
    return box.depth > began;
  }

  function finish(guide: Float64Array): void {
    domain.load(layout, Infinity);
    if (!domain.propagate()) return;
    dive.run({ ...FINISH, guide }, 0, 100 * (layout.n + layout.index.length));
    if (dive.found) state.submit(dive.point);
    else if (!state.hasSolution)
      state.unfinished = guide.map((value, j) => (layout.kind[j] === CONTINUOUS ? value : Math.round(value)));
  }

  function* diving(): Running {
    const box = state.newDomain();
    const lp = new FirstOrderLp(layout, box);
    const [order, key] = [ints(layout.n), doubles(layout.n)];
    const root = { x: doubles(layout.n), y: doubles(layout.m), balance: lp.balance };
    for (; ; dives++) {
      box.load(layout, Infinity);
      let goesOn = box.propagate();
      lp.x.set(root.x);
      lp.y.set(root.y);
      lp.balance = root.balance;
      yield* settle(lp, dives < ROOT.dives ? ROOT.runs : 1);
      root.x.set(lp.x);
      root.y.set(lp.y);
      root.balance = lp.balance;
      if (!state.relaxed?.isExact) {
        state.relaxed = { x: root.x, reducedCost: lp.reducedCost.slice(), isExact: false };
        state.offerDuals(lp.y);
      }
      const noise = dives === 0 ? 0 : 0.3 * random.next();
      while (goesOn) {
        goesOn = raiseBatch(lp, box, order, key, noise);
        // Where the fixings have left no point, the duals run away, and would take the balance with them.
        lp.balance = Math.min(lp.balance, 4 * root.balance);
        if (goesOn) yield* settle(lp, 1);
      }
      finish(lp.x);
      yield;
    }
  }

  return {
    isReady: () => state.operations > HEAD_START && (running !== undefined || !state.relaxed),
    sureShare: () =>
      state.relaxed?.isExact ? 0 : !state.hasSolution ? SURE_SHARE.unsolved : dives === 0 ? SURE_SHARE.solved : 0,
    run(until) {
      running ??= diving();
      while (state.operations < until) running.next();
    },
  };
}
