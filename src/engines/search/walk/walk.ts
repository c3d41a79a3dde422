// Weighted local search. Each step mends a broken row by its best move; the rows that stay broken gain
// weight, until leaving them broken is no longer the cheap way out. The objective is one more such row.

import { doubles } from "../../../linalg/arrays.ts";
import { typicalMagnitude } from "../../../model/magnitudes.ts";
import { CONTINUOUS } from "../../../propagate/constraints.ts";
import { SLACK } from "../layout.ts";
import type { Heuristic, SearchState } from "../state.ts";
import { Landscape } from "./landscape.ts";
import { Mover } from "./moves.ts";
import type { Style } from "./styles.ts";

/** The objective's first weight, and its limits, in units of a row's weight for a typical cost. */
const OBJECTIVE_WEIGHT = { first: 0.5, least: 1e-3, most: 1e9 };

export function walk(state: SearchState, style: Style): Heuristic {
  const { layout, random } = state;
  const { n, rowStart, index, value, cost, kind } = layout;
  let landscape: Landscape;
  let mover: Mover;
  let point: Float64Array;
  let version = -1;
  let stucks = 0;
  /** The objective is missed above this. */
  let target = Infinity;
  let typicalCost = 1;

  function begin(): void {
    landscape = new Landscape(layout);
    mover = new Mover(landscape, random);
    point = doubles(n);
    typicalCost = typicalMagnitude(cost) || 1;
    mover.objectiveWeight = OBJECTIVE_WEIGHT.first / typicalCost;
    landscape.setAll(state.hint ?? point);
    state.operations += 40 * (n + layout.m + index.length);
  }

  /** Tries moves of a row's variables, from a place at random, for about `work` operations. */
  function tryRow(i: number, wanted: number, work: number): void {
    const length = rowStart[i + 1] - rowStart[i];
    const until = landscape.operations + work;
    let at = random.below(length);
    for (let c = 0; c < length && landscape.operations < until; c++, at = at + 1 === length ? 0 : at + 1) {
      const j = index[rowStart[i] + at];
      const step = mover.stepFor(j, value[rowStart[i] + at], wanted);
      landscape.operations += 4;
      if (step !== 0) mover.consider(j, step);
    }
  }

  function tryObjective(): void {
    const { costly } = landscape;
    const until = landscape.operations + style.work;
    const isSampled = costly.size > style.work / 20;
    let at = random.below(costly.size);
    for (let c = 0; c < costly.size && landscape.operations < until; c++) {
      at = isSampled ? random.below(costly.size) : at + 1 === costly.size ? 0 : at + 1;
      const j = costly.items[at];
      landscape.operations += 6;
      if (j >= n) tryRow(j - n, landscape.shortfall(j - n, true), style.work / 2);
      else {
        const step = mover.stepFor(
          j,
          cost[j],
          kind[j] === CONTINUOUS ? target - landscape.objective : -Math.abs(cost[j]),
        );
        if (step !== 0) mover.consider(j, step);
      }
    }
  }

  /** No move helps row i, or the objective if it is −1: what stays missed gains weight. */
  function reweigh(i: number, isDear: boolean): void {
    const { broken } = landscape;
    if (i >= 0) landscape.raiseWeight(i);
    let weight = mover.objectiveWeight * typicalCost;
    weight = isDear
      ? weight * (broken.size === 0 ? style.objectiveUp : 1) + style.objectiveStep
      : weight * style.objectiveDown;
    if (++stucks >= Math.max(style.memory, layout.m / 50)) {
      stucks = 0;
      landscape.fadeWeights(0.5);
      weight /= 2;
    }
    mover.objectiveWeight = Math.min(OBJECTIVE_WEIGHT.most, Math.max(OBJECTIVE_WEIGHT.least, weight)) / typicalCost;
  }

  function step(): void {
    const { broken } = landscape;
    const { best } = mover;
    mover.now++;
    mover.clear();
    landscape.operations += 40;
    const isDear = landscape.objective > target;
    const pick = random.below(broken.size + Number(isDear));
    const isObjective =
      pick === broken.size || (isDear && (style.isObjectiveFirst || random.below(1 + broken.size) === 0));
    const i = isObjective ? -1 : broken.items[pick];
    if (isObjective) tryObjective();
    else tryRow(i, landscape.shortfall(i, false), style.work);
    if (best.score > -SLACK) reweigh(i, isDear);
    if (best.score > SLACK && random.next() >= style.uphillChance) return;
    for (let k = 0; k < best.length; k++) {
      const j = best.variable[k];
      landscape.move(j, best.step[k]);
      mover.tabu[best.step[k] > 0 ? 2 * j + 1 : 2 * j] = mover.now + style.tenure[0] + random.below(style.tenure[1]);
    }
  }

  return {
    isReady: () => n > 0,
    run(until) {
      if (!landscape) begin();
      if (state.hasSolution && version !== state.version) landscape.setAll(state.best);
      else if (state.unfinished && version < 0 && !state.hint) landscape.setAll(state.unfinished);
      state.unfinished = undefined;
      version = state.version;
      target = state.bestObjective - state.gain;
      let limit = until - state.operations;
      // A run of improvements is handed in at its end only, as checking one takes a pass over the problem.
      let hasPoint = false;
      while (landscape.operations < limit) {
        if (landscape.broken.size > 0 || landscape.objective > target) step();
        else if (landscape.hasDrifted) landscape.setAll(landscape.x);
        else {
          if (!state.hasSolution) limit = 0;
          landscape.pointInto(point);
          hasPoint = true;
          target = landscape.objective - Math.max(state.gain, SLACK);
        }
      }
      const nearest = !hasPoint && !state.hasSolution && state.nearer(landscape.broken.size);
      if (nearest) landscape.pointInto(nearest);
      if (hasPoint && !state.submit(point)) landscape.setAll(state.hasSolution ? state.best : point);
      version = state.version;
      state.operations += landscape.operations;
      landscape.operations = 0;
    },
  };
}
