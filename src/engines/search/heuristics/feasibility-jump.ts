// Feasibility Jump (Luteberget and Sartor, 2023), for a first solution. Each variable knows its best jump, and what
// that would gain in the weighted sum of the rows' violations. Some jump that gains is made, and where none does, the
// broken rows gain weight. A step costs more than one of `walk.ts`, which sees a single row's moves, but it is wiser.

import { doubles } from "../../../linalg/arrays.ts";
import { BINARY, CONTINUOUS } from "../../../propagate/constraints.ts";
import { IndexSet } from "../index-set.ts";
import { SLACK } from "../layout.ts";
import type { Heuristic, SearchState } from "../state.ts";

/** The best of so many gaining jumps is made. */
const SAMPLES = 25;
/** It is sure of a share of the work while it is closing in: if the later half of its turns have broken this much fewer rows. */
const SURE = { share: 0.5, advance: 0.8 };
/** The activities are added up anew after so many steps, against drift. */
const REFRESH_STEPS = 100_000;

/** What a row costs when it is missed by this much: 1 in any case, or the amount. Each suits other models. */
export type Measure = "count" | "amount";

function violation(activity: number, lower: number, upper: number, counts: boolean): number {
  const miss = activity < lower ? lower - activity : activity - upper;
  return miss > SLACK ? (counts ? 1 : miss) : 0;
}

class Jumper {
  readonly x: Float64Array;
  readonly broken: IndexSet;
  private readonly state: SearchState;
  private readonly activity: Float64Array;
  private readonly weight: Float64Array;
  private readonly jump: Float64Array;
  private readonly gain: Float64Array;
  private readonly gaining: IndexSet;
  private readonly counts: boolean;
  private steps = 0;

  constructor(state: SearchState, measure: Measure) {
    const { n, m, lower, upper } = state.layout;
    this.state = state;
    this.counts = measure === "count";
    this.x = doubles(n).map((_, j) => Math.min(upper[j], Math.max(lower[j], 0)));
    [this.activity, this.weight] = [doubles(m), doubles(m).fill(1)];
    [this.jump, this.gain] = [doubles(n), doubles(n)];
    [this.broken, this.gaining] = [new IndexSet(m), new IndexSet(n)];
    this.refresh();
  }

  refresh(): void {
    const { n, m, rowStart, index, value } = this.state.layout;
    for (let i = 0; i < m; i++) {
      let sum = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += value[k] * this.x[index[k]];
      this.setActivity(i, sum);
    }
    for (let j = 0; j < n; j++) this.aim(j);
    this.state.operations += index.length;
  }

  step(): void {
    if (++this.steps % REFRESH_STEPS === 0) this.refresh();
    if (this.gaining.size > 0) this.move(this.bestGaining());
    else if (this.broken.size > 0) this.move(this.wayOut());
  }

  private bestGaining(): number {
    const { gaining, gain, state } = this;
    let best = -1;
    for (let draws = Math.min(SAMPLES, gaining.size); draws > 0; draws--) {
      const j = gaining.items[state.random.below(gaining.size)];
      if (best < 0 || gain[j] > gain[best]) best = j;
    }
    state.operations += 20 + 3 * Math.min(SAMPLES, gaining.size);
    return best;
  }

  /** At a local minimum: weighs the broken rows more, and returns the best variable in one of them. */
  private wayOut(): number {
    const { gain, broken, state } = this;
    const { rowStart, index, kind } = state.layout;
    for (const i of broken.items.subarray(0, broken.size)) {
      this.weight[i]++;
      this.account(i, this.activity[i], 0, 1);
    }
    const i = broken.items[state.random.below(broken.size)];
    const length = rowStart[i + 1] - rowStart[i];
    let best = -1;
    for (let c = 0, from = state.random.below(length); c < Math.min(SAMPLES, length); c++) {
      const j = index[rowStart[i] + ((from + c) % length)];
      // Jumps of wide variables go stale as their rows change.
      if (kind[j] !== BINARY) this.aim(j);
      if (best < 0 || gain[j] > gain[best]) best = j;
    }
    state.operations += 20 + 4 * Math.min(SAMPLES, length);
    return best;
  }

  private violation(i: number, activity: number): number {
    const { rowLower, rowUpper } = this.state.layout;
    return violation(activity, rowLower[i], rowUpper[i], this.counts);
  }

  private setActivity(i: number, activity: number): void {
    this.activity[i] = activity;
    if (this.violation(i, activity) > SLACK) this.broken.add(i);
    else this.broken.delete(i);
  }

  private setGain(j: number, gain: number): void {
    this.gain[j] = gain;
    if (gain > SLACK) this.gaining.add(j);
    else this.gaining.delete(j);
  }

  /** Row i counted for the gains at its activity with weight `before`, and now does at this one, with `after`. */
  private account(i: number, activity: number, before: number, after: number): void {
    const { jump, gain, state, counts } = this;
    const { rowStart, index, value, rowLower, rowUpper } = state.layout;
    const [lower, upper, old] = [rowLower[i], rowUpper[i], this.activity[i]];
    const own = after * violation(activity, lower, upper, counts) - before * violation(old, lower, upper, counts);
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const j = index[k];
      const step = value[k] * jump[j];
      const its =
        after * violation(activity + step, lower, upper, counts) - before * violation(old + step, lower, upper, counts);
      if (its !== own) this.setGain(j, gain[j] + own - its);
    }
    state.operations += 10 + 3 * (rowStart[i + 1] - rowStart[i]);
  }

  private move(j: number): void {
    const { columnStart, row, columnValue } = this.state.layout;
    const step = this.jump[j];
    this.x[j] += step;
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
      const i = row[k];
      const activity = this.activity[i] + columnValue[k] * step;
      this.account(i, activity, this.weight[i], this.weight[i]);
      this.setActivity(i, activity);
    }
    this.aim(j);
  }

  private gainOf(j: number, step: number): number {
    const { columnStart, row, columnValue } = this.state.layout;
    let gain = 0;
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
      const [i, activity] = [row[k], this.activity[row[k]]];
      gain += this.weight[i] * (this.violation(i, activity) - this.violation(i, activity + columnValue[k] * step));
    }
    this.state.operations += 10 + 5 * (columnStart[j + 1] - columnStart[j]);
    return gain;
  }

  /** A binary flips. Any other variable goes where it just mends one of its rows, or else one step on. */
  private aim(j: number): void {
    const { x, state } = this;
    const { kind, lower, upper, columnStart, row, columnValue, rowLower, rowUpper } = state.layout;
    let jump = x[j] < upper[j] ? Math.min(1, upper[j] - x[j]) : Math.max(-1, lower[j] - x[j]);
    let gain = this.gainOf(j, jump);
    for (let k = columnStart[j], tries = 0; kind[j] !== BINARY && k < columnStart[j + 1] && tries < 8; k++) {
      if (!this.broken.has(row[k])) continue;
      tries++;
      const activity = this.activity[row[k]];
      const exact = ((activity < rowLower[row[k]] ? rowLower : rowUpper)[row[k]] - activity) / columnValue[k];
      const whole = kind[j] === CONTINUOUS ? exact : Math.sign(exact) * Math.ceil(Math.abs(exact) - SLACK);
      const step = Math.min(upper[j] - x[j], Math.max(lower[j] - x[j], whole));
      const its = step === 0 ? -Infinity : this.gainOf(j, step);
      if (its > gain) [jump, gain] = [step, its];
    }
    this.jump[j] = jump;
    this.setGain(j, gain);
  }
}

export function feasibilityJump(state: SearchState, measure: Measure): Heuristic {
  let jumper: Jumper | undefined;
  /** The fewest broken rows up to each turn. */
  const fewest: number[] = [];
  const isClosingIn = () => fewest.length < 4 || fewest[fewest.length - 1] < SURE.advance * fewest[fewest.length >> 1];
  return {
    isReady: () => !state.hasSolution,
    sureShare: () => (isClosingIn() ? SURE.share * (1 - state.continuousShare) : 0),
    run(until) {
      jumper ??= new Jumper(state, measure);
      const { broken, x } = jumper;
      while (state.operations < until && broken.size > 0) jumper.step();
      if (broken.size === 0) jumper.refresh();
      if (broken.size === 0) state.submit(x);
      else state.nearer(broken.size)?.set(x);
      fewest.push(Math.min(broken.size, fewest.at(-1) ?? Infinity));
    },
  };
}
