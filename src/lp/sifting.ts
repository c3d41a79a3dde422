// Sifting, for an LP with far more columns than rows (Bixby and others, 1992). The simplex sees a working set of the
// columns, and the others rest on a bound. Its multipliers then price all of them, and the most promising join.

import { doubles, ints } from "../linalg/arrays.ts";
import type { WorkClock } from "../linalg/clock.ts";
import type { Problem } from "../model/problem.ts";
import { sizeOf } from "../model/problem.ts";
import type { Basis } from "../model/result.ts";
import { BASIS_STATUS } from "../model/result.ts";
import type { LpStatus } from "./lp.ts";
import { Simplex } from "./simplex.ts";

const WIDE = { columns: 5000, perRow: 15 };
/**
 * Each row brings `seeds` columns at first. A round adds up to `joining` for each row, and `least` more. Of those that
 * are not in use, the cheapest are kept: `kept` times as many as a round adds.
 */
const WORKING = { seeds: 2, joining: 0.5, least: 200, kept: 3 };
/** A column is wanted if it gains this part of its terms. The whole LP's simplex sees to smaller gains. */
const LEAST_GAIN = 1e-9;
/** After so many rounds no column leaves, so that sifting ends. After so many infeasible ones it gives up. */
const ROUNDS = { purging: 60, infeasible: 10 };

export const suitsSifting = ({ cost, rowLower }: Problem): boolean =>
  cost.length >= Math.max(WIDE.columns, WIDE.perRow * rowLower.length);

export class Sifting {
  /** A basis of the whole LP. It is optimal at the end, unless sifting has given up or there is no optimum. */
  readonly basis: Basis;
  pivots = 0;
  private readonly problem: Problem;
  private readonly clock: WorkClock;
  private readonly maxFactorEntries: number;
  private readonly isWorking: Uint8Array;
  private columns: Int32Array = ints(0);
  private lp: Simplex;
  private readonly rounds = { optimal: 0, infeasible: 0 };

  constructor(problem: Problem, clock: WorkClock, maxFactorEntries: number) {
    const { cost, lower, upper, rowLower } = problem;
    this.problem = problem;
    this.clock = clock;
    this.maxFactorEntries = maxFactorEntries;
    const statusOf = (j: number) =>
      lower[j] > -Infinity ? BASIS_STATUS.lower : upper[j] < Infinity ? BASIS_STATUS.upper : BASIS_STATUS.zero;
    this.basis = { columns: ints(cost.length).map((_, j) => statusOf(j)), rows: ints(rowLower.length) };
    this.basis.rows.fill(BASIS_STATUS.basic);
    this.isWorking = Uint8Array.from(this.basis.columns, (status) => Number(status === BASIS_STATUS.zero));
    this.seed();
    this.lp = this.restricted();
  }

  /** Goes on until the clock reaches `until`. Returns whether it has ended. */
  advance(until: number): boolean {
    for (;;) {
      const { lp, columns, basis } = this;
      const before = lp.pivots;
      const status = lp.solve(Infinity, until);
      this.pivots += lp.pivots - before;
      if (status === "paused") return false;
      const own = lp.basis;
      for (let at = 0; at < columns.length; at++) basis.columns[columns[at]] = own.columns[at];
      basis.rows.set(own.rows);
      if (!this.price(status)) return true;
      this.lp = this.restricted();
    }
  }

  /** Each row brings the columns that are cheapest for their length, so that the first working set is likely feasible. */
  private seed(): void {
    const { cost, rowStart, index, rowLower } = this.problem;
    const length = ints(cost.length);
    for (const j of index) length[j]++;
    for (let round = 0; round < WORKING.seeds; round++) {
      for (let i = 0; i < rowLower.length; i++) {
        let best = -1;
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
          const j = index[k];
          if (!this.isWorking[j] && (best < 0 || cost[j] * length[best] < cost[best] * length[j])) best = j;
        }
        if (best >= 0) this.isWorking[best] = 1;
      }
    }
    this.clock.operations += 8 * sizeOf(this.problem);
  }

  /** Changes the working set by the duals, or by the proof that it is infeasible. Returns whether any column joined. */
  private price(status: LpStatus): boolean {
    if (status !== "optimal" && status !== "infeasible") return false;
    if (++this.rounds[status] > ROUNDS.infeasible && status === "infeasible") return false;
    const { isWorking, basis, problem } = this;
    const { cost, lower, upper, rowStart, index, value } = problem;
    const y = status === "optimal" ? this.lp.duals() : this.lp.farkas;
    const reduced = status === "optimal" ? cost.slice() : doubles(cost.length);
    const magnitude = reduced.map(Math.abs);
    for (let i = 0; i < y.length; i++) {
      for (let k = rowStart[i]; y[i] !== 0 && k < rowStart[i + 1]; k++) {
        reduced[index[k]] -= y[i] * value[k];
        magnitude[index[k]] += Math.abs(y[i] * value[k]);
      }
    }
    const gain = reduced.map((r, j) => (basis.columns[j] === BASIS_STATUS.upper ? r : -r) / magnitude[j] || 0);
    const byGain = (a: number, b: number) => gain[b] - gain[a];
    const wanted: number[] = [];
    for (let j = 0; j < cost.length; j++)
      if (!isWorking[j] && gain[j] > LEAST_GAIN && lower[j] < upper[j]) wanted.push(j);
    this.clock.operations += 3 * index.length + 20 * cost.length + 100 * wanted.length;
    const joining = WORKING.least + WORKING.joining * y.length;
    if (status === "optimal" && this.rounds.optimal < ROUNDS.purging) {
      const idle = this.columns.filter((j) => basis.columns[j] !== BASIS_STATUS.basic && gain[j] < -LEAST_GAIN);
      for (const j of idle.sort(byGain).subarray(WORKING.kept * joining)) isWorking[j] = 0;
    }
    for (const j of wanted.sort(byGain).slice(0, joining)) isWorking[j] = 1;
    return wanted.length > 0;
  }

  /** The simplex on the working set, at the present basis. */
  private restricted(): Simplex {
    const { problem, isWorking, basis } = this;
    const { lower, upper, rowStart, index, value } = problem;
    const columns = ints(isWorking.length)
      .map((_, j) => j)
      .filter((j) => isWorking[j]);
    const place = ints(isWorking.length);
    for (let at = 0; at < columns.length; at++) place[columns[at]] = at;
    const taken = (all: Float64Array) => doubles(columns.length).map((_, at) => all[columns[at]]);
    let terms = 0;
    for (const j of index) terms += isWorking[j];
    const part: Problem = {
      ...problem,
      cost: taken(problem.cost),
      lower: taken(lower),
      upper: taken(upper),
      integer: new Uint8Array(columns.length),
      rowLower: problem.rowLower.slice(),
      rowUpper: problem.rowUpper.slice(),
      rowStart: ints(rowStart.length),
      index: ints(terms),
      value: doubles(terms),
    };
    for (let i = 0, at = 0; i < part.rowLower.length; i++) {
      let resting = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const j = index[k];
        if (!isWorking[j]) resting += value[k] * (basis.columns[j] === BASIS_STATUS.upper ? upper[j] : lower[j]);
        else {
          part.index[at] = place[j];
          part.value[at++] = value[k];
        }
      }
      part.rowStart[i + 1] = at;
      part.rowLower[i] -= resting;
      part.rowUpper[i] -= resting;
    }
    this.clock.operations += 4 * index.length + 10 * place.length;
    const lp = new Simplex(part, this.clock);
    lp.maxFactorEntries = this.maxFactorEntries;
    lp.basis = { columns: columns.map((j) => basis.columns[j]), rows: basis.rows };
    this.columns = columns;
    return lp;
  }
}
