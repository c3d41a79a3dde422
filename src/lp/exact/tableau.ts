// A simplex tableau in whole numbers. Each entry is a determinant of the data, so every division in a pivot
// is exact and no fraction has to be reduced (Edmonds, 1967; Bareiss, 1968).

import { bitLength, fractionBits, quotient, toWhole } from "../../linalg/fractions.ts";
import type { Problem } from "../../model/problem.ts";

/** What one product of big integers costs: this much, and this much for each pair of their 64-bit words. */
const OPERATIONS = { each: 60, perWordPair: 2 };

/**
 * Variable j < n is a column, n + i is row i's activity, and n + m is the objective. Row r says
 * denominator[r] · basic[r] = Σ entries[r][c] · nonbasic[c], with each variable v in units of 2^−bits[v].
 */
export class Tableau {
  readonly entries: bigint[][];
  readonly denominator: bigint[];
  readonly basic: number[];
  readonly nonbasic: number[];
  readonly bits: number[];
  /** The cost of one product of two entries. */
  productCost = OPERATIONS.each;
  private determinant = 1n;
  private readonly dataBits: number;

  constructor({ cost, rowStart, index, value }: Problem) {
    const [n, m] = [cost.length, rowStart.length - 1];
    const rows = Array.from({ length: m }, (_, i) => {
      const row = new Array<number>(n).fill(0);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) row[index[k]] += value[k];
      return row;
    });
    rows.push(Array.from(cost));
    const rowBits = rows.map((row) => Math.max(0, ...row.map(fractionBits)));
    this.entries = rows.map((row, r) => row.map((a) => (a === 0 ? 0n : toWhole(a, rowBits[r]))));
    this.denominator = rows.map(() => 1n);
    this.basic = rows.map((_, r) => n + r);
    this.nonbasic = Array.from(cost, (_, j) => j);
    this.bits = [...this.nonbasic.map(() => 0), ...rowBits];
    this.dataBits = Math.max(...rows.map((row, r) => rowBits[r] + Math.log2(Math.max(1, ...row.map(Math.abs)))));
    this.price();
  }

  /** How fast the variable of row r changes with that of column c, in the problem's own units. */
  rate(r: number, c: number): number {
    return quotient(this.entries[r][c], this.denominator[r], this.exponent(r, c));
  }

  /** The power of two that takes an entry to the problem's own units. */
  exponent(r: number, c: number): number {
    return this.bits[this.nonbasic[c]] - this.bits[this.basic[r]];
  }

  /** Exchanges the two variables. A row without that column keeps its older denominator. Returns the operations done. */
  pivot(r: number, c: number): number {
    const { entries, denominator, determinant, basic, nonbasic } = this;
    const sign = entries[r][c] < 0n ? -1n : 1n;
    const row = entries[r].map((entry) => (sign * entry * determinant) / denominator[r]);
    const pivot = row[c];
    let products = 4 * row.length;
    entries.forEach((other, i) => {
      const [factor, old] = [other[c], denominator[i]];
      if (i === r || factor === 0n) return;
      for (let k = 0; k < row.length; k++)
        if (other[k] !== 0n || row[k] !== 0n) other[k] = (other[k] * pivot - factor * row[k]) / old;
      other[c] = (sign * factor * determinant) / old;
      denominator[i] = pivot;
      products += 4 * row.length;
    });
    entries[r] = row.map((entry, k) => (k === c ? sign * determinant : -entry));
    denominator[r] = pivot;
    this.determinant = pivot;
    [basic[r], nonbasic[c]] = [nonbasic[c], basic[r]];
    this.price();
    return products * this.productCost;
  }

  private price(): void {
    const words = (bitLength(this.determinant) + this.dataBits) / 64;
    this.productCost = OPERATIONS.each + OPERATIONS.perWordPair * words ** 2;
  }
}
