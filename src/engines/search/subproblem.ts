// The problem that is left when all but some variables keep their values. Building it takes time in
// proportion to the columns that are freed, and allocates nothing.

import { doubles, ints } from "../../linalg/arrays.ts";
import { MAX_TERMS } from "./footprint.ts";
import { IndexSet } from "./index-set.ts";
import type { Layout } from "./layout.ts";
import { DEMAND, EXACTLY_ONE, SLACK } from "./layout.ts";
import type { Solution } from "./solution.ts";

/**
 * How far a side gives way to a point that misses it by `miss`. A part may be missed by SLACK in turn, so
 * giving way in full would let the miss grow with every visit.
 */
const conceded = (miss: number): number => (miss <= 0 ? 0 : Math.max(Math.min(miss, SLACK), miss - SLACK));

export class Subproblem implements Layout {
  n = 0;
  m = 0;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly kind: Uint8Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly rowKind: Uint8Array;
  readonly rowStart: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
  readonly columnStart: Int32Array;
  readonly row: Int32Array;
  readonly columnValue: Float64Array;
  readonly columnId: Int32Array;
  readonly rowId: Int32Array;
  /** The values that the free columns had. */
  readonly start: Float64Array;
  operations = 0;
  private readonly whole: Layout;
  private readonly touched: IndexSet;
  /** For each touched row: the free columns' share of its activity, the least and the most that can be, and their number. */
  private readonly sums: Float64Array;
  private readonly place: Int32Array;

  constructor(whole: Layout) {
    const terms = Math.min(MAX_TERMS.subproblem, whole.index.length);
    const [n, m] = [Math.min(whole.n, MAX_TERMS.subproblem), Math.min(whole.m, terms)];
    this.whole = whole;
    this.cost = doubles(n);
    this.lower = doubles(n);
    this.upper = doubles(n);
    this.start = doubles(n);
    this.kind = new Uint8Array(n);
    this.columnId = ints(n);
    this.columnStart = ints(n + 1);
    this.rowLower = doubles(m);
    this.rowUpper = doubles(m);
    this.rowKind = new Uint8Array(m);
    this.rowId = ints(m);
    this.rowStart = ints(m + 2);
    this.index = ints(terms);
    this.value = doubles(terms);
    this.row = ints(terms);
    this.columnValue = doubles(terms);
    this.touched = new IndexSet(whole.m);
    this.sums = doubles(4 * whole.m);
    this.place = ints(whole.m);
  }

  /** Frees as many of these columns as there is room for, around a point. */
  load(free: IndexSet, { x, activity }: Solution): void {
    this.takeColumns(free, x);
    this.takeRows(activity);
    this.takeTerms();
    this.reduceCosts();
  }

  private takeColumns(free: IndexSet, x: Float64Array): void {
    const { whole, touched, sums } = this;
    const { columnStart, row, columnValue } = whole;
    touched.clear();
    let n = 0;
    let terms = 0;
    for (; n < free.size && n < this.cost.length; n++) {
      const j = free.items[n];
      const from = columnStart[j];
      const to = columnStart[j + 1];
      if (terms + to - from > this.index.length) break;
      terms += to - from;
      const at = x[j];
      const lower = Math.min(at, whole.lower[j]);
      const upper = Math.max(at, whole.upper[j]);
      this.columnId[n] = j;
      this.cost[n] = whole.cost[j];
      this.kind[n] = whole.kind[j];
      this.lower[n] = lower;
      this.upper[n] = upper;
      this.start[n] = at;
      for (let k = from; k < to; k++) {
        const a = columnValue[k];
        const base = 4 * row[k];
        if (touched.add(row[k])) sums[base] = sums[base + 1] = sums[base + 2] = sums[base + 3] = 0;
        sums[base] += a * at;
        sums[base + 1] += a * (a > 0 ? lower : upper);
        sums[base + 2] += a * (a > 0 ? upper : lower);
        sums[base + 3]++;
      }
    }
    this.n = n;
    this.operations += 30 * n + 8 * terms + 8 * touched.size + 200;
  }

  /** Keeps the rows that the free columns could break. */
  private takeRows(activity: Float64Array): void {
    const { whole, touched, sums, place, rowStart } = this;
    let m = 0;
    rowStart[0] = rowStart[1] = 0;
    for (let t = 0; t < touched.size; t++) {
      const i = touched.items[t];
      const share = sums[4 * i];
      const below = whole.rowLower[i] - activity[i];
      const above = activity[i] - whole.rowUpper[i];
      const lower = share + (below - conceded(below));
      const upper = share - (above - conceded(above));
      place[i] = -1;
      if (sums[4 * i + 1] >= lower - SLACK && sums[4 * i + 2] <= upper + SLACK) continue;
      place[i] = m;
      this.rowId[m] = i;
      this.rowLower[m] = lower;
      this.rowUpper[m] = upper;
      this.rowKind[m] = lower > SLACK ? whole.rowKind[i] : whole.rowKind[i] & ~DEMAND;
      rowStart[m + 2] = rowStart[m + 1] + sums[4 * i + 3];
      m++;
    }
    this.m = m;
  }

  /** Each row's start stands one place on, and is its end once the row is filled. */
  private takeTerms(): void {
    const { whole, place, rowStart, index, value } = this;
    const { columnStart, row, columnValue } = whole;
    let terms = 0;
    for (let at = 0; at < this.n; at++) {
      const j = this.columnId[at];
      for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
        const i = place[row[k]];
        if (i < 0) continue;
        const slot = rowStart[i + 1]++;
        index[slot] = at;
        value[slot] = this.columnValue[terms] = columnValue[k];
        this.row[terms++] = i;
      }
      this.columnStart[at + 1] = terms;
    }
    this.operations += 5 * terms;
  }

  /** One member of an exactly-one row is paid for in any case, so taking its cheapest cost off them all sharpens the bound. */
  private reduceCosts(): void {
    const { rowStart, index, cost } = this;
    for (let i = 0; i < this.m; i++) {
      if (this.rowKind[i] !== EXACTLY_ONE) continue;
      let least = Infinity;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) least = Math.min(least, cost[index[k]]);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) cost[index[k]] -= least;
    }
  }
}
