// A primal simplex in exact arithmetic, for small problems that doubles can't decide. It first brings one
// variable after another within its bounds, and then lowers the objective, each by the same steps.
// The data were rounded when they became doubles, so a rate that their rounding explains counts as zero.

import type { WorkClock } from "../../linalg/clock.ts";
import { abs, fractionBits, quotient, splitQuotient, toWhole } from "../../linalg/fractions.ts";
import type { Problem } from "../../model/problem.ts";
import type { Basis } from "../../model/result.ts";
import { BASIS_STATUS } from "../../model/result.ts";
import type { Lp, LpStatus } from "../lp.ts";
import { Tableau } from "./tableau.ts";

/** The part of itself by which a number of the data may be off. */
const DATA_ROUNDING = 2 * Number.EPSILON;
/** Values are held this many bits finer than any bound, so that a bound can give way by next to nothing. */
const SPARE_BITS = 64;
/** A solve ends when its numbers have grown so long that one pivot could cost this many operations. */
const MAX_PIVOT_OPERATIONS = 2e7;

/** A basic variable meets its bound when the entering one has moved by length / per. */
interface Block {
  r: number;
  bound: bigint;
  length: bigint;
  per: bigint;
}

export class ExactSimplex implements Lp {
  readonly problem: Problem;
  readonly x: Float64Array;
  readonly farkas: Float64Array;
  readonly remainder: Float64Array;
  ray: Float64Array | undefined;
  objective = 0;
  pivots = 0;
  maxPivots = Infinity;
  private readonly n: number;
  private readonly m: number;
  private readonly clock: WorkClock;
  private readonly tableau: Tableau;
  /** By variable, in the tableau's units over 2^unitBits: its bounds, and its value while it is nonbasic. */
  private readonly least: (bigint | undefined)[] = [];
  private readonly most: (bigint | undefined)[] = [];
  private readonly resting: bigint[] = [];
  private readonly unitBits: number;
  /** By row: the value of its variable, times its denominator. */
  private values: bigint[] = [];
  /** After a step of no length, Bland's rule keeps the basis from cycling. */
  private isDegenerate = false;

  constructor(problem: Problem, clock: WorkClock) {
    this.n = problem.cost.length;
    this.m = problem.rowLower.length;
    this.problem = { ...problem, lower: problem.lower.slice(), upper: problem.upper.slice() };
    this.clock = clock;
    this.tableau = new Tableau(problem);
    const [lower, upper] = [
      [...problem.lower, ...problem.rowLower],
      [...problem.upper, ...problem.rowUpper],
    ];
    this.x = new Float64Array(this.n);
    this.farkas = new Float64Array(this.m);
    this.remainder = new Float64Array(this.m);
    this.unitBits = SPARE_BITS + Math.max(0, ...lower.map(fractionBits), ...upper.map(fractionBits));
    for (let v = 0; v < lower.length; v++) this.setBounds(v, lower[v], upper[v]);
    this.count(5 * this.passCost());
  }

  setBounds(v: number, lower: number, upper: number): void {
    const wasHigh = this.resting[v] === this.most[v] && this.most[v] !== undefined;
    const [least, most] = [lower, upper].map((bound) =>
      Number.isFinite(bound) ? toWhole(bound, this.unitBits + this.tableau.bits[v]) : undefined,
    );
    [this.least[v], this.most[v]] = [least, most];
    if (v < this.n) [this.problem.lower[v], this.problem.upper[v]] = [lower, upper];
    this.resting[v] = (wasHigh || Math.abs(upper) < Math.abs(lower) ? (most ?? least) : (least ?? most)) ?? 0n;
    this.count(10 * this.tableau.productCost);
  }

  solve(_cutoff: number, until: number): LpStatus {
    const { m, tableau } = this;
    while (this.clock.operations < until) {
      if (4 * this.passCost() > MAX_PIVOT_OPERATIONS) return "stuck";
      this.evaluate();
      const outside = tableau.basic.findIndex((_, r) => r < m && this.excess(r) !== 0);
      const [r, sign] = outside < 0 ? [m, 1] : [outside, this.excess(outside)];
      const c = this.entering(r, sign);
      if (c >= 0) {
        if (this.pivots >= this.maxPivots) return "stuck";
        if (!this.step(c, tableau.entries[r][c] > 0n ? -sign : sign, r)) return "unbounded";
      } else if (r === m) return "optimal";
      else if (!this.givesWay(r, sign)) {
        this.takeMultipliers(r, sign);
        return "infeasible";
      }
    }
    return "paused";
  }

  /** Its values are always exact, and it has no factors. */
  refine(): void {}

  distrustFactors(): void {}

  duals(): Float64Array {
    this.takeMultipliers(this.m, 1);
    return this.farkas;
  }

  reducedCost(j: number): number {
    const c = this.tableau.nonbasic.indexOf(j);
    return c < 0 ? 0 : this.tableau.rate(this.m, c);
  }

  get basis(): Basis {
    const { resting, least, most, n } = this;
    const status = new Int32Array(n + this.m).fill(BASIS_STATUS.basic);
    for (const v of this.tableau.nonbasic)
      status[v] = BASIS_STATUS[resting[v] === least[v] ? "lower" : resting[v] === most[v] ? "upper" : "zero"];
    return { columns: status.subarray(0, n), rows: status.subarray(n) };
  }

  private count(operations: number): void {
    this.clock.operations += operations;
  }

  private passCost(): number {
    return (this.n + 4) * (this.m + 4) * this.tableau.productCost;
  }

  private evaluate(): void {
    const { entries, denominator, basic, nonbasic, bits } = this.tableau;
    const { n, m, x, resting, unitBits } = this;
    this.values = entries.map((row) => row.reduce((sum, entry, c) => sum + entry * resting[nonbasic[c]], 0n));
    for (const v of nonbasic) if (v < n) x[v] = quotient(resting[v], 1n, -unitBits);
    basic.forEach((v, r) => {
      if (v < n) [x[v]] = splitQuotient(this.values[r], denominator[r], -unitBits);
    });
    this.objective = quotient(this.values[m], denominator[m], -unitBits - bits[n + m]);
    this.count(this.passCost() + 30 * (n + m) * this.tableau.productCost);
  }

  /** +1 if the variable of row r is above its bounds, −1 if below. */
  private excess(r: number): number {
    const { basic, denominator } = this.tableau;
    const [least, most] = [this.least[basic[r]], this.most[basic[r]]];
    if (most !== undefined && this.values[r] > most * denominator[r]) return 1;
    return least !== undefined && this.values[r] < least * denominator[r] ? -1 : 0;
  }

  /** How the columns change with the variable of tableau column c. */
  private direction(c: number): Float64Array {
    const { tableau, n } = this;
    const d = new Float64Array(n);
    if (tableau.nonbasic[c] < n) d[tableau.nonbasic[c]] = 1;
    tableau.basic.forEach((v, r) => {
      if (v < n) d[v] = tableau.rate(r, c);
    });
    return d;
  }

  /** How far the data's rounding can move the variable of row r, at a point or along a direction. */
  private noise(r: number, d: Float64Array): number {
    const { tableau, n, m } = this;
    const { cost, rowStart, index, value } = this.problem;
    const termsOf = (v: number) => {
      if (v === n + m) return cost.reduce((sum, c, j) => sum + Math.abs(c * d[j]), 0);
      let sum = 0;
      for (let k = rowStart[v - n]; k < rowStart[v - n + 1]; k++) sum += Math.abs(value[k] * d[index[k]]);
      return sum;
    };
    let terms = tableau.basic[r] < n ? 0 : termsOf(tableau.basic[r]);
    tableau.nonbasic.forEach((v, c) => {
      if (v >= n) terms += Math.abs(tableau.rate(r, c)) * termsOf(v);
    });
    this.count(2 * index.length + 4 * (n + m) * tableau.productCost);
    return DATA_ROUNDING * terms;
  }

  /** The column that lowers sign times the variable of row r, or −1. */
  private entering(r: number, sign: number): number {
    const { tableau, resting, least, most } = this;
    const { nonbasic } = tableau;
    const rates = nonbasic.map((_, c) => sign * tableau.rate(r, c));
    const helps = (c: number) => rates[c] !== 0 && resting[nonbasic[c]] !== (rates[c] > 0 ? least : most)[nonbasic[c]];
    const order = (a: number, b: number) =>
      this.isDegenerate ? nonbasic[a] - nonbasic[b] : Math.abs(rates[b]) - Math.abs(rates[a]);
    const candidates = [...rates.keys()].filter(helps).sort(order);
    return candidates.find((c) => Math.abs(rates[c]) > this.noise(r, this.direction(c))) ?? -1;
  }

  /** The basic variables that stop column c as it moves `way`, nearest first. Of those outside their bounds, only `target` does. */
  private blocks(c: number, way: number, target: number): Block[] {
    const { entries, denominator, basic } = this.tableau;
    const blocks: Block[] = [];
    for (let r = 0; r < this.m; r++) {
      if (entries[r][c] === 0n || (r !== target && this.excess(r) !== 0)) continue;
      const rises = entries[r][c] > 0n === way > 0;
      const bound = (rises === (r !== target) ? this.most : this.least)[basic[r]];
      if (bound !== undefined)
        blocks.push({ r, bound, length: abs(bound * denominator[r] - this.values[r]), per: abs(entries[r][c]) });
    }
    this.count(20 * this.m * this.tableau.productCost);
    return blocks.sort((a, b) => Number(a.length * b.per - b.length * a.per) || basic[a.r] - basic[b.r]);
  }

  /** Moves column c until something stops it. Returns false, and leaves a ray, if nothing does. */
  private step(c: number, way: number, target: number): boolean {
    const { tableau, resting } = this;
    const v = tableau.nonbasic[c];
    const d = this.direction(c);
    const block = this.blocks(c, way, target).find(({ r }) => Math.abs(tableau.rate(r, c)) > this.noise(r, d));
    const end = (way > 0 ? this.most : this.least)[v];
    this.isDegenerate = block?.length === 0n;
    if (end !== undefined && (!block || abs(end - resting[v]) * block.per <= block.length)) resting[v] = end;
    else if (block) {
      resting[tableau.basic[block.r]] = block.bound;
      this.count(tableau.pivot(block.r, c));
      this.pivots++;
    } else {
      this.ray = d.map((rate) => way * rate);
      return false;
    }
    return true;
  }

  /** Moves the bound that row r can't meet, if it is missed only by rounding. */
  private givesWay(r: number, sign: number): boolean {
    const { basic, denominator, bits } = this.tableau;
    const bounds = sign > 0 ? this.most : this.least;
    const v = basic[r];
    const miss = this.values[r] - (bounds[v] ?? 0n) * denominator[r];
    if (Math.abs(quotient(miss, denominator[r], -this.unitBits - bits[v])) > 4 * this.noise(r, this.x)) return false;
    bounds[v] = this.values[r] / denominator[r] + BigInt(sign);
    return true;
  }

  /** The weights of the problem's rows in sign times tableau row r. */
  private takeMultipliers(r: number, sign: number): void {
    const { tableau, n, m, farkas: y, remainder } = this;
    y.fill(0);
    remainder.fill(0);
    if (r < m && tableau.basic[r] >= n) y[tableau.basic[r] - n] = -sign;
    tableau.nonbasic.forEach((v, c) => {
      if (v < n) return;
      const entry = BigInt(sign) * tableau.entries[r][c];
      [y[v - n], remainder[v - n]] = splitQuotient(entry, tableau.denominator[r], tableau.exponent(r, c));
    });
    this.count(30 * n * tableau.productCost);
  }
}
