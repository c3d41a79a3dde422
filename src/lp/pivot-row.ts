// One row of the tableau: ρ·[A I], where ρ is a row of B⁻¹. Computing it is often most of a pivot's work, so it is
// done by the rows that ρ names if those are few, and otherwise by the columns that can move.

import { doubles, ints } from "../linalg/arrays.ts";
import type { WorkClock } from "../linalg/clock.ts";
import type { Lu } from "../linalg/lu.ts";
import { LEAVING } from "../linalg/lu.ts";
import { IndexedVector, NEGLIGIBLE_ENTRY } from "../linalg/vector.ts";
import type { ScaledLp } from "./scaled.ts";
import { STILL } from "./ways.ts";

/** What a column costs when it is priced by itself, besides its entries. */
const COLUMN_OVERHEAD = 8;

export class PivotRow {
  /** ρ, by row. */
  readonly multipliers: IndexedVector;
  /** The first `count` entries are α = value[k] for variable[k]. Fixed columns are left out. */
  count = 0;
  readonly variable: Int32Array;
  readonly value: Float64Array;
  private readonly lp: ScaledLp;
  private readonly way: Int32Array;
  private readonly position: Int32Array;
  private readonly clock: WorkClock;
  private readonly sum: Float64Array;
  /** What pricing by columns would cost. */
  private costByColumns: number;

  constructor(lp: ScaledLp, way: Int32Array, position: Int32Array, clock: WorkClock) {
    this.lp = lp;
    this.way = way;
    this.position = position;
    this.clock = clock;
    this.multipliers = new IndexedVector(lp.m);
    this.variable = ints(lp.n + lp.m);
    this.value = doubles(lp.n + lp.m);
    this.sum = doubles(lp.n);
    this.costByColumns = lp.n;
  }

  setWay(j: number, way: number): void {
    const { n, columns } = this.lp;
    if (j < n && (way === STILL) !== (this.way[j] === STILL)) {
      const cost = COLUMN_OVERHEAD + columns.columnStart[j + 1] - columns.columnStart[j];
      this.costByColumns += way === STILL ? -cost : cost;
    }
    this.way[j] = way;
  }

  /** Solves for ρ at a position of the basis, and returns its squared norm. */
  solve(lu: Lu, r: number): number {
    const { multipliers } = this;
    multipliers.clear();
    multipliers.add(r, 1);
    lu.solveTransposed(multipliers, LEAVING);
    const { count, index, value } = multipliers;
    let norm = 0;
    for (let k = 0; k < count; k++) norm += value[index[k]] * value[index[k]];
    return norm;
  }

  /** Computes the row from ρ. */
  price(): void {
    const { n, rowStart } = this.lp;
    const { count, index, value } = this.multipliers;
    let terms = 0;
    for (let k = 0; k < count; k++) terms += rowStart[index[k] + 1] - rowStart[index[k]];
    const costByRows = 10 * count + Math.min(4 * terms, terms + 3 * n);
    if (this.costByColumns < costByRows) this.priceByColumns();
    else if (terms < n) this.priceByFewRows();
    else this.priceByRows();
    let at = this.count;
    for (let k = 0; k < count; k++) {
      if (this.position[n + index[k]] >= 0) continue;
      this.variable[at] = n + index[k];
      this.value[at++] = value[index[k]];
    }
    this.count = at;
    this.clock.operations += Math.min(this.costByColumns, costByRows) + 5 * count + 20;
  }

  /** reduced ← reduced − step·α */
  subtractFrom(reduced: Float64Array, step: number): void {
    const { count, variable, value } = this;
    for (let k = 0; k < count; k++) reduced[variable[k]] -= step * value[k];
    this.clock.operations += count;
  }

  private priceByColumns(): void {
    const { way, variable, value } = this;
    const { n, columns } = this.lp;
    const { columnStart, row, value: entry } = columns;
    const rho = this.multipliers.value;
    let count = 0;
    for (let j = 0; j < n; j++) {
      if (way[j] === STILL) continue;
      let alpha = 0;
      for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) alpha += rho[row[k]] * entry[k];
      variable[count] = j;
      value[count] = alpha;
      count += Number(Math.abs(alpha) > NEGLIGIBLE_ENTRY);
    }
    this.count = count;
  }

  private priceByRows(): void {
    const { way, variable, value, sum, multipliers } = this;
    const { n, rowStart, index, value: entry } = this.lp;
    for (let at = 0; at < multipliers.count; at++) {
      const i = multipliers.index[at];
      const rho = multipliers.value[i];
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) sum[index[k]] += rho * entry[k];
    }
    let count = 0;
    for (let j = 0; j < n; j++) {
      const alpha = sum[j];
      sum[j] = 0;
      variable[count] = j;
      value[count] = alpha;
      count += Number(Math.abs(alpha * way[j]) > NEGLIGIBLE_ENTRY);
    }
    this.count = count;
  }

  /** Goes through the rows twice, to add up and then to gather, so that it never looks at a column that they lack. */
  private priceByFewRows(): void {
    const { way, variable, value, sum, multipliers } = this;
    const { rowStart, index, value: entry } = this.lp;
    for (let at = 0; at < multipliers.count; at++) {
      const i = multipliers.index[at];
      const rho = multipliers.value[i];
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) sum[index[k]] += rho * entry[k];
    }
    let count = 0;
    for (let at = 0; at < multipliers.count; at++) {
      const i = multipliers.index[at];
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const j = index[k];
        const alpha = sum[j];
        sum[j] = 0;
        variable[count] = j;
        value[count] = alpha;
        count += Number(Math.abs(alpha * way[j]) > NEGLIGIBLE_ENTRY);
      }
    }
    this.count = count;
  }
}
