// Compound moves. A move that breaks an equation is followed by the best move that mends it, and so on,
// which keeps exactly-one rows and makes swaps and short exchanges single steps.

import { ints } from "../../../linalg/arrays.ts";
import type { Random } from "../../../linalg/random.ts";
import { BINARY, CONTINUOUS } from "../../../propagate/constraints.ts";
import { EXACTLY_ONE, SLACK } from "../layout.ts";
import type { Landscape } from "./landscape.ts";

const MAX_LENGTH = 4;
/** An equation is mended by the best of at most this many of its variables. */
const SAMPLES = 60;

/** A few variables and their steps. */
export class Move {
  length = 0;
  score = Infinity;
  readonly variable = new Int32Array(MAX_LENGTH);
  readonly step = new Float64Array(MAX_LENGTH);
}

export class Mover {
  /** The best move tried since it was last cleared. */
  readonly best = new Move();
  /** What a unit of objective weighs beside the violations. */
  objectiveWeight = 0;

  /** The count of steps, and the one until which each variable may not rise (at 2j) or fall (at 2j + 1). */
  now = 0;
  readonly tabu: Int32Array;
  private readonly landscape: Landscape;
  private readonly random: Random;
  private readonly trial = new Move();
  private bestAge = 0;

  /** For each variable, its equations. */
  private readonly equationStart: Int32Array;
  private readonly equations: Int32Array;
  /** What `mend` chose. */
  private readonly mending = new Float64Array(3);

  constructor(landscape: Landscape, random: Random) {
    const { n, columnStart, row } = landscape.layout;
    this.landscape = landscape;
    this.random = random;
    this.tabu = ints(2 * n);
    this.equationStart = ints(n + 1);
    this.equations = row.filter((i) => landscape.isEquation(i));
    for (let j = 0; j < n; j++) {
      this.equationStart[j + 1] = this.equationStart[j];
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++)
        if (landscape.isEquation(row[k])) this.equationStart[j + 1]++;
    }
  }

  clear(): void {
    this.best.length = 0;
    this.best.score = Infinity;
  }

  /** The step of j that changes a row by `wanted`, where its coefficient is a, as far as its bounds and its tabu allow. */
  stepFor(j: number, a: number, wanted: number): number {
    const { x, layout, slacks } = this.landscape;
    const isUp = wanted * a > 0;
    const room = isUp ? layout.upper[j] - x[j] : x[j] - layout.lower[j];
    if (room <= 0 || this.tabu[isUp ? 2 * j : 2 * j + 1] > this.now || slacks.isSlack[j] !== 0) return 0;
    if (layout.kind[j] === BINARY) return isUp ? 1 : -1;
    const exact = Math.abs(wanted / a);
    const size = Math.min(room, layout.kind[j] === CONTINUOUS ? exact : Math.max(1, Math.ceil(exact - SLACK)));
    return isUp ? size : -size;
  }

  /** Tries the move that starts with this step. Returns whether it was a compound one. */
  consider(first: number, firstStep: number): boolean {
    const { landscape, trial, mending } = this;
    landscape.assess(first, firstStep);
    let violation = landscape.change[0];
    let objective = landscape.change[1];
    trial.variable[0] = first;
    trial.step[0] = firstStep;
    trial.length = 1;
    if (this.equationStart[first] === this.equationStart[first + 1]) {
      this.keepIfBest(this.scoreOf(violation, objective));
      return false;
    }
    let shifted = 0;
    for (;;) {
      landscape.shift(trial.variable[shifted], trial.step[shifted]);
      shifted++;
      const i = this.brokenEquation();
      if (i < 0 || landscape.layout.rowKind[i] !== EXACTLY_ONE || trial.length === MAX_LENGTH)
        this.keepIfBest(this.scoreOf(violation, objective));
      const j = i < 0 || trial.length === MAX_LENGTH ? -1 : this.mend(i);
      if (j < 0) break;
      trial.variable[trial.length] = j;
      trial.step[trial.length++] = mending[0];
      violation += mending[1];
      objective += mending[2];
    }
    while (shifted-- > 0) landscape.shift(trial.variable[shifted], -trial.step[shifted]);
    return true;
  }

  private scoreOf(violation: number, objective: number): number {
    return violation + this.objectiveWeight * objective;
  }

  /** Of equal moves, the one whose variable has rested longest wins. */
  private keepIfBest(score: number): void {
    const { best, trial } = this;
    if (score > best.score + SLACK) return;
    const last = trial.variable[trial.length - 1];
    const age = Math.max(this.tabu[2 * last], this.tabu[2 * last + 1]);
    if (score > best.score - SLACK && age >= this.bestAge) return;
    best.score = score;
    best.length = trial.length;
    this.bestAge = age;
    for (let k = 0; k < trial.length; k++) {
      best.variable[k] = trial.variable[k];
      best.step[k] = trial.step[k];
    }
  }

  private brokenEquation(): number {
    const { trial, equationStart, equations, landscape } = this;
    for (let at = trial.length - 1; at >= 0; at--) {
      const j = trial.variable[at];
      for (let k = equationStart[j]; k < equationStart[j + 1]; k++)
        if (landscape.shortfall(equations[k], false) !== 0 && !landscape.broken.has(equations[k])) return equations[k];
      landscape.operations += 4 * (equationStart[j + 1] - equationStart[j]);
    }
    return -1;
  }

  /** The variable that best mends equation i, or −1. Leaves its step and its changes in `mending`. */
  private mend(i: number): number {
    const { landscape, trial, mending } = this;
    const { rowStart, index, value, rowKind } = landscape.layout;
    const wanted = landscape.shortfall(i, false);
    const holder = landscape.holder[i];
    const isHeld = rowKind[i] === EXACTLY_ONE && wanted < 0 && landscape.x[holder] === 1;
    const length = rowStart[i + 1] - rowStart[i];
    let best = -1;
    let bestScore = Infinity;
    let c = 0;
    for (
      let at = this.random.below(length), tried = 0;
      c < length && tried < SAMPLES;
      c++, at = at + 1 === length ? 0 : at + 1
    ) {
      const j = isHeld ? holder : index[rowStart[i] + at];
      let step = isHeld ? -1 : this.stepFor(j, value[rowStart[i] + at], wanted);
      for (let k = 0; k < trial.length; k++) if (trial.variable[k] === j) step = 0;
      if (step !== 0) {
        tried++;
        landscape.assess(j, step);
        const score = this.scoreOf(landscape.change[0], landscape.change[1]);
        if (score < bestScore) {
          best = j;
          bestScore = score;
          mending[0] = step;
          mending[1] = landscape.change[0];
          mending[2] = landscape.change[1];
        }
      }
      if (isHeld) break;
    }
    landscape.operations += 6 * c + 10;
    return best;
  }
}
