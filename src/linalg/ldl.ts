// Sparse L·D·Lᵀ without pivoting, for positive definite and quasi-definite matrices. It is supernodal and left-looking:
// each panel takes the updates of the earlier ones that have rows in it, as products of dense blocks.

import type { Meter } from "./ordering.ts";
import type { Supernodes } from "./supernodes.ts";
import { MAX_WIDTH, supernodesOf } from "./supernodes.ts";
import type { Symmetric } from "./symmetric.ts";

/** The meter is told of work in batches of about this many operations. */
const BATCH = 200_000;
/** What a multiplication in a dense block costs, beside one in a plain loop. */
const BLOCKED = 0.5;

/** Gets each pivot and its node, and returns the pivot to use, or NaN to give up. */
export type PivotRule = (pivot: number, node: number) => number;

/** The factors of one matrix, whose values may change from one factorisation to the next. */
export class Ldl {
  readonly pattern: Supernodes;
  private readonly matrix: Symmetric;
  private readonly value: Float64Array;
  private readonly pivots: Float64Array;
  private readonly work: Float64Array;
  /** Two rows of a panel, times D. */
  private readonly pair = new Float64Array(2 * MAX_WIDTH);
  /** For each row of the panel in hand, where its column 0 would be among the values. */
  private readonly placeOf: Int32Array;
  /** The supernodes that each is still to be updated by, as linked lists, and how far down their rows those have got. */
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly reached: Int32Array;

  /** Finds the pattern of L. Nothing comes back if it has over `maxEntries`, or the meter runs out. */
  static analyse(matrix: Symmetric, maxEntries: number, meter: Meter): Ldl | undefined {
    const pattern = supernodesOf(matrix, maxEntries, meter);
    return pattern && new Ldl(matrix, pattern);
  }

  private constructor(matrix: Symmetric, pattern: Supernodes) {
    const [size, supernodes] = [pattern.order.length, pattern.first.length - 1];
    this.matrix = matrix;
    this.pattern = pattern;
    this.value = new Float64Array(pattern.panelStart[supernodes]);
    this.pivots = new Float64Array(size);
    this.work = new Float64Array(size);
    this.placeOf = new Int32Array(size);
    this.head = new Int32Array(supernodes);
    this.next = new Int32Array(supernodes);
    this.reached = new Int32Array(supernodes);
  }

  /** Entries of L. */
  get entries(): number {
    return this.pattern.entries;
  }

  /** Factorises the matrix with this diagonal. Returns whether the factorisation was finished. */
  factorise(diagonal: Float64Array, pivotFor: PivotRule, meter: Meter): boolean {
    const steps = this.factorising(diagonal, pivotFor, meter);
    for (;;) {
      const { done, value } = steps.next();
      if (done) return value;
    }
  }

  /** The same, with a pause after each batch of work. */
  *factorising(diagonal: Float64Array, pivotFor: PivotRule, meter: Meter): Generator<undefined, boolean> {
    const { head } = this;
    head.fill(-1);
    this.value.fill(0);
    for (let s = 0; s < head.length; ) {
      const [end, operations] = this.factoriseFrom(s, diagonal, pivotFor);
      if (!meter(operations) || end < 0) return false;
      s = end;
      if (s < head.length) yield;
    }
    return true;
  }

  /** Solves for a right-hand side, in place. */
  solve(b: Float64Array): void {
    const { value, pivots, work } = this;
    const { order, first, rowStart, rows, panelStart } = this.pattern;
    for (let k = 0; k < order.length; k++) work[k] = b[order[k]];
    for (let s = 0; s + 1 < first.length; s++) {
      const column = first[s];
      const width = first[s + 1] - column;
      const end = rowStart[s + 1];
      let at = panelStart[s] + width;
      if (width === 1) {
        const solved = work[column];
        for (let p = rowStart[s] + 1; p < end; p++) work[rows[p]] -= value[at++] * solved;
        continue;
      }
      for (let p = rowStart[s] + 1, known = 1; p < end; p++, at += width) {
        let sum = 0;
        for (let k = 0; k < known; k++) sum += value[at + k] * work[column + k];
        work[rows[p]] -= sum;
        if (known < width) known++;
      }
    }
    for (let k = 0; k < order.length; k++) work[k] /= pivots[k];
    for (let s = first.length - 2; s >= 0; s--) {
      const column = first[s];
      const width = first[s + 1] - column;
      const top = rowStart[s];
      let at = panelStart[s + 1] - width;
      if (width === 1) {
        let sum = 0;
        for (let p = rowStart[s + 1] - 1; p > top; p--) sum += value[at--] * work[rows[p]];
        work[column] -= sum;
        continue;
      }
      for (let p = rowStart[s + 1] - 1; p > top; p--, at -= width) {
        const solved = work[rows[p]];
        for (let k = 0, known = Math.min(width, p - top); k < known; k++) work[column + k] -= value[at + k] * solved;
      }
    }
    for (let k = 0; k < order.length; k++) b[order[k]] = work[k];
  }

  /** xᵀ·matrix·x is the sum of pivot · (value·x[index])² over these. Each has its own node first, with the value 1. */
  *squares(): Generator<{ pivot: number; index: number[]; value: number[] }> {
    const { order, first, owner, rowStart, rows, panelStart } = this.pattern;
    for (let k = 0; k < order.length; k++) {
      const s = owner[k];
      const [index, value] = [[order[k]], [1]];
      for (let r = k - first[s] + 1; r < rowStart[s + 1] - rowStart[s]; r++) {
        const entry = this.value[panelStart[s] + r * (first[s + 1] - first[s]) + k - first[s]];
        if (entry !== 0) value[index.push(order[rows[rowStart[s] + r]]) - 1] = entry;
      }
      yield { pivot: this.pivots[k], index, value };
    }
  }

  /** Does one batch of supernodes. Returns the next, or −1 if a pivot was refused, and the work done. */
  private factoriseFrom(from: number, diagonal: Float64Array, pivotFor: PivotRule): [number, number] {
    const { head, next, reached } = this;
    const { first, rowStart } = this.pattern;
    let [s, operations] = [from, 0];
    for (; s < head.length && operations < BATCH; s++) {
      const [width, height] = [first[s + 1] - first[s], rowStart[s + 1] - rowStart[s]];
      operations += this.assemble(s, diagonal) + (height * width * (width + 4)) / 2;
      for (let source = head[s], following = 0; source >= 0; source = following) {
        following = next[source];
        operations += this.update(source, first[s + 1]);
        this.pass(source);
      }
      if (!this.factorisePanel(s, pivotFor)) return [-1, operations];
      reached[s] = rowStart[s] + width;
      this.pass(s);
    }
    return [s, operations];
  }

  /** Hands a supernode on to the next one that it has rows in. */
  private pass(source: number): void {
    const { rows, rowStart, owner } = this.pattern;
    if (this.reached[source] === rowStart[source + 1]) return;
    const target = owner[rows[this.reached[source]]];
    this.next[source] = this.head[target];
    this.head[target] = source;
  }

  /** Copies the matrix's own entries into a panel. */
  private assemble(s: number, diagonal: Float64Array): number {
    const { value, placeOf } = this;
    const { order, rank, first, rowStart, rows, panelStart } = this.pattern;
    const { start, index, value: entry } = this.matrix;
    const width = first[s + 1] - first[s];
    for (let p = rowStart[s], at = panelStart[s] - first[s]; p < rowStart[s + 1]; p++, at += width)
      placeOf[rows[p]] = at;
    let operations = 30 + rowStart[s + 1] - rowStart[s];
    for (let k = first[s]; k < first[s + 1]; k++) {
      const node = order[k];
      value[placeOf[k] + k] = diagonal[node];
      for (let p = start[node], end = start[node + 1]; p < end; p++)
        if (rank[index[p]] > k) value[placeOf[rank[index[p]]] + k] = entry[p];
      operations += 2 * (start[node + 1] - start[node]);
    }
    return operations;
  }

  /** Takes L·D·Lᵀ of a finished supernode off the panel in hand, whose columns end before `limit`. */
  private update(source: number, limit: number): number {
    const { value, placeOf, pivots, pair } = this;
    const { first, rowStart, rows, panelStart } = this.pattern;
    const column = first[source];
    const width = first[source + 1] - column;
    const end = rowStart[source + 1];
    const base = panelStart[source] - rowStart[source] * width;
    let p = this.reached[source];
    let operations = 15;
    for (; width > 1 && p + 1 < end && rows[p + 1] < limit; p += 2) {
      for (let k = 0, at = base + p * width; k < width; k++) {
        pair[2 * k] = value[at + k] * pivots[column + k];
        pair[2 * k + 1] = value[at + width + k] * pivots[column + k];
      }
      this.updatePair(p, end, base, width);
      operations += (end - p + 4) * (2 * BLOCKED * width + 4);
    }
    for (; p < end && rows[p] < limit; p++) {
      const j = rows[p];
      for (let k = 0; k < width; k++) pair[k] = value[base + p * width + k] * pivots[column + k];
      const only = pair[0];
      if (width === 1) for (let q = p; q < end; q++) value[placeOf[rows[q]] + j] -= value[base + q] * only;
      for (let q = p; width > 1 && q < end; q++) {
        let sum = 0;
        for (let k = 0, at = base + q * width; k < width; k++) sum += value[at + k] * pair[k];
        value[placeOf[rows[q]] + j] -= sum;
      }
      operations += (end - p + 3) * (width + 1);
    }
    this.reached[source] = p;
    return operations;
  }

  /** Updates two columns, four rows at a time, which keeps the sums in registers. One entry above the diagonal is scratch. */
  private updatePair(p: number, end: number, base: number, width: number): void {
    const { value, placeOf, pair } = this;
    const { rows } = this.pattern;
    const left = rows[p];
    const right = rows[p + 1];
    let q = p;
    for (; q + 3 < end; q += 4) {
      let a0 = 0;
      let a1 = 0;
      let b0 = 0;
      let b1 = 0;
      let c0 = 0;
      let c1 = 0;
      let d0 = 0;
      let d1 = 0;
      for (let k = 0, at = base + q * width; k < 2 * width; k += 2, at++) {
        const u = pair[k];
        const v = pair[k + 1];
        const a = value[at];
        const b = value[at + width];
        const c = value[at + 2 * width];
        const d = value[at + 3 * width];
        a0 += a * u;
        a1 += a * v;
        b0 += b * u;
        b1 += b * v;
        c0 += c * u;
        c1 += c * v;
        d0 += d * u;
        d1 += d * v;
      }
      value[placeOf[rows[q]] + left] -= a0;
      value[placeOf[rows[q]] + right] -= a1;
      value[placeOf[rows[q + 1]] + left] -= b0;
      value[placeOf[rows[q + 1]] + right] -= b1;
      value[placeOf[rows[q + 2]] + left] -= c0;
      value[placeOf[rows[q + 2]] + right] -= c1;
      value[placeOf[rows[q + 3]] + left] -= d0;
      value[placeOf[rows[q + 3]] + right] -= d1;
    }
    for (; q < end; q++) {
      let a0 = 0;
      let a1 = 0;
      for (let k = 0, at = base + q * width; k < 2 * width; k += 2, at++) {
        a0 += value[at] * pair[k];
        a1 += value[at] * pair[k + 1];
      }
      value[placeOf[rows[q]] + left] -= a0;
      value[placeOf[rows[q]] + right] -= a1;
    }
  }

  /** Finishes a panel that has had all its updates, row by row. */
  private factorisePanel(s: number, pivotFor: PivotRule): boolean {
    const { value, pivots, pair: undivided } = this;
    const { order, first, panelStart } = this.pattern;
    const column = first[s];
    const width = first[s + 1] - column;
    const top = panelStart[s];
    for (let r = 0, at = top; at < panelStart[s + 1]; r++, at += width) {
      for (let j = 0; j < r && j < width; j++) {
        let sum = value[at + j];
        for (let k = 0, above = top + j * width; k < j; k++) sum -= undivided[k] * value[above + k];
        undivided[j] = sum;
        value[at + j] = sum / pivots[column + j];
      }
      if (r >= width) continue;
      let pivot = value[at + r];
      for (let k = 0; k < r; k++) pivot -= undivided[k] * value[at + k];
      pivots[column + r] = pivotFor(pivot, order[column + r]);
      if (Number.isNaN(pivots[column + r])) return false;
    }
    return true;
  }
}
