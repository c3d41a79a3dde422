// The inverse of a small basis, held in full. Below some dozens of rows that is faster than sparse factors.

import { doubles, ints } from "./arrays.ts";
import type { Factors, TwoWayMatrix } from "./factors.ts";
import { LEAST_PIVOT, NEGLIGIBLE_ENTRY } from "./factors.ts";

/** After this many updates it is computed anew, to shed their error. */
const MAX_UPDATES = 500;

export class DenseInverse implements Factors {
  operations = 0;
  readonly entries: number;
  private readonly matrix: TwoWayMatrix;
  /** By columns. */
  private readonly inverse: Float64Array;
  private readonly work: Float64Array;
  private updates = 0;

  constructor(matrix: TwoWayMatrix) {
    const m = matrix.rowStart.length - 1;
    this.matrix = matrix;
    this.entries = m * m;
    this.inverse = doubles(m * m);
    this.work = doubles(m);
    for (let i = 0; i < m; i++) this.inverse[i * m + i] = 1;
  }

  isWorn(): boolean {
    return this.updates > MAX_UPDATES;
  }

  solve(x: Float64Array): void {
    const { inverse, work } = this;
    const m = work.length;
    for (let i = 0; i < m; i++) {
      work[i] = x[i];
      x[i] = 0;
    }
    let columns = 2;
    for (let i = 0; i < m; i++) {
      const factor = work[i];
      if (factor === 0) continue;
      for (let r = 0, at = i * m; r < m; r++, at++) x[r] += factor * inverse[at];
      columns++;
    }
    this.operations += m * columns;
  }

  solveTransposed(x: Float64Array): void {
    const { inverse, work } = this;
    const m = work.length;
    for (let r = 0; r < m; r++) {
      work[r] = x[r];
      x[r] = 0;
    }
    for (let r = 0; r < m; r++) {
      const factor = work[r];
      if (factor === 0) continue;
      for (let i = 0, at = r; i < m; i++, at += m) x[i] += factor * inverse[at];
      this.operations += 3 * m;
    }
  }

  row(r: number, x: Float64Array): void {
    const { inverse } = this;
    const m = x.length;
    for (let i = 0, at = r; i < m; i++, at += m) x[i] = inverse[at];
    this.operations += m;
  }

  /** The columns that change are those that make up B⁻¹·row, so one pass does both. */
  update(r: number, solved: Float64Array, rows: Int32Array, count: number, row: Float64Array): void {
    const { inverse } = this;
    const m = solved.length;
    const scale = 1 / solved[r];
    let columns = 0;
    for (let k = 0; k < count; k++) row[rows[k]] = 0;
    for (let base = 0; base < inverse.length; base += m) {
      const weight = inverse[base + r];
      if (weight === 0) continue;
      const factor = weight * scale;
      for (let k = 0; k < count; k++) {
        const i = rows[k];
        const before = inverse[base + i];
        const after = before - factor * solved[i];
        row[i] += weight * before;
        inverse[base + i] = Math.abs(after) < NEGLIGIBLE_ENTRY ? 0 : after;
      }
      inverse[base + r] = factor;
      columns++;
    }
    this.operations += m + 3 * columns * count;
    this.updates++;
  }

  factorise(basic: Int32Array): void {
    const { columnStart, row, value } = this.matrix;
    const [m, n] = [basic.length, columnStart.length - 1];
    const [column, rows, isTaken] = [doubles(m), ints(m), ints(m)];
    const wanted = basic.slice();
    this.inverse.fill(0);
    for (let i = 0; i < m; i++) {
      this.inverse[i * m + i] = 1;
      basic[i] = n + i;
      if (wanted[i] >= n) isTaken[wanted[i] - n] = 1;
    }
    for (const j of wanted) {
      if (j >= n) continue;
      column.fill(0);
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) column[row[k]] = value[k];
      this.solve(column);
      let [r, count] = [-1, 0];
      for (let i = 0; i < m; i++) {
        if (column[i] !== 0) rows[count++] = i;
        if (!isTaken[i] && Math.abs(column[i]) > (r < 0 ? LEAST_PIVOT : Math.abs(column[r]))) r = i;
      }
      if (r < 0) continue;
      this.update(r, column, rows, count, this.work);
      isTaken[r] = 1;
      basic[r] = j;
    }
    this.updates = 0;
  }
}
