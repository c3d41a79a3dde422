// The objective and the rows at a point, with each one's slope in each of its variables, kept up to date as single
// variables move. A step d then changes a sum by  slope·d + curve·d².

import type { Problem, RowWithProducts } from "../../model/problem.ts";
import { NO_PRODUCTS, rowOf } from "../../model/problem.ts";
import { objectiveRow, sumAt } from "../../model/quadratic.ts";

export class Slopes {
  /** The objective is row 0. */
  readonly rows: RowWithProducts[];
  readonly x: Float64Array;
  readonly sum: Float64Array;
  /** Variable j has the entries from start[j] on, one for each row that it is in. */
  readonly start: Int32Array;
  readonly row: Int32Array;
  readonly slope: Float64Array;
  readonly curve: Float64Array;
  private readonly linear: Float64Array;
  /** From crossStart[j] on: the entries whose slopes change with j, and by how much. */
  private readonly crossStart: Int32Array;
  private readonly crossEntry: Int32Array;
  private readonly crossValue: Float64Array;

  constructor(problem: Problem) {
    const n = problem.cost.length;
    const linearRows = Array.from(problem.rowLower, (_, i) => ({ ...rowOf(problem, i), products: NO_PRODUCTS }));
    this.rows = [objectiveRow(problem), ...linearRows, ...(problem.quadraticRows ?? [])];
    this.x = new Float64Array(n);
    this.sum = new Float64Array(this.rows.length);
    const [start, crossStart, lastRow] = [new Int32Array(n + 1), new Int32Array(n + 1), new Int32Array(n).fill(-1)];
    this.visit((i, j, other) => {
      if (lastRow[j] !== i) start[j + 1]++;
      lastRow[j] = i;
      if (other >= 0 && other !== j) crossStart[other + 1]++;
    });
    for (let j = 0; j < n; j++)
      [start[j + 1], crossStart[j + 1]] = [start[j + 1] + start[j], crossStart[j + 1] + crossStart[j]];
    [this.start, this.crossStart] = [start, crossStart];
    this.row = new Int32Array(start[n]);
    [this.slope, this.curve, this.linear] = [0, 0, 0].map(() => new Float64Array(start[n]));
    [this.crossEntry, this.crossValue] = [new Int32Array(crossStart[n]), new Float64Array(crossStart[n])];
    const [end, crossEnd] = [start.slice(), crossStart.slice()];
    lastRow.fill(-1);
    this.visit((i, j, other, coefficient) => {
      if (lastRow[j] !== i) this.row[end[j]++] = i;
      lastRow[j] = i;
      if (other < 0 || other === j) (other < 0 ? this.linear : this.curve)[end[j] - 1] += coefficient;
      else [this.crossEntry[crossEnd[other]], this.crossValue[crossEnd[other]++]] = [end[j] - 1, coefficient];
    });
  }

  setAll(x: Float64Array): void {
    this.x.fill(0);
    this.slope.set(this.linear);
    for (let j = 0; j < x.length; j++) this.move(j, x[j]);
    for (let i = 0; i < this.sum.length; i++) this.sum[i] = sumAt(this.rows[i], x);
  }

  /** Returns the entries that it has touched. */
  move(j: number, step: number): number {
    const { start, row, slope, curve, sum, crossStart, crossEntry, crossValue } = this;
    this.x[j] += step;
    for (let e = start[j]; e < start[j + 1]; e++) {
      sum[row[e]] += (slope[e] + curve[e] * step) * step;
      slope[e] += 2 * curve[e] * step;
    }
    for (let k = crossStart[j], end = crossStart[j + 1]; k < end; k++) slope[crossEntry[k]] += crossValue[k] * step;
    return start[j + 1] - start[j] + crossStart[j + 1] - crossStart[j];
  }

  /** Tells of each term, row by row, for each of its variables. `other` is the other factor, or −1. */
  private visit(tell: (i: number, j: number, other: number, coefficient: number) => void): void {
    for (const [i, { index, value, products }] of this.rows.entries()) {
      const { first, second, coefficient } = products;
      for (let k = 0; k < index.length; k++) tell(i, index[k], -1, value[k]);
      for (let k = 0; k < first.length; k++) {
        tell(i, first[k], second[k], coefficient[k]);
        if (first[k] !== second[k]) tell(i, second[k], first[k], coefficient[k]);
      }
    }
  }
}
