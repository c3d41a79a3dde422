// Sparse L·D·Lᵀ without pivoting, for positive definite and quasi-definite matrices. Row k of L is found
// by a triangular solve whose pattern is a walk up the elimination tree.
import { type Meter, minimumDegreeOrder } from "./ordering.ts";
import type { Symmetric } from "./symmetric.ts";

/** The meter is told of work in batches of about this many operations. */
const BATCH = 200_000;

/** The factors of one matrix, whose diagonal may change from one factorisation to the next. */
export class Ldl {
  /** Entries of L. */
  readonly entries: number;
  private readonly matrix: Symmetric;
  private readonly order: Int32Array;
  private readonly rank: Int32Array;
  private readonly parent: Int32Array;
  private readonly start: Int32Array;
  private readonly row: Int32Array;
  private readonly value: Float64Array;
  private readonly pivots: Float64Array;
  private readonly work: Float64Array;

  /** Finds the pattern of L. Nothing comes back if it has over `maxEntries`, or the meter runs out. */
  static analyse(matrix: Symmetric, maxEntries: number, meter: Meter): Ldl | undefined {
    const order = minimumDegreeOrder(matrix, meter);
    if (!order) return undefined;
    const size = order.length;
    const rank = new Int32Array(size);
    for (let k = 0; k < size; k++) rank[order[k]] = k;
    const [parent, visited, start] = [new Int32Array(size).fill(-1), new Int32Array(size), new Int32Array(size + 1)];
    let entries = 0;
    for (let k = 0; k < size && entries <= maxEntries; k++) {
      visited[k] = k;
      for (let p = matrix.start[order[k]]; p < matrix.start[order[k] + 1]; p++) {
        for (let i = rank[matrix.index[p]]; i < k && visited[i] !== k; i = parent[i]) {
          if (parent[i] < 0) parent[i] = k;
          visited[i] = k;
          start[i + 1]++;
          entries++;
        }
      }
    }
    if (!meter(4 * (entries + matrix.index.length)) || entries > maxEntries) return undefined;
    for (let k = 0; k < size; k++) start[k + 1] += start[k];
    return new Ldl(matrix, order, rank, parent, start);
  }

  private constructor(matrix: Symmetric, order: Int32Array, rank: Int32Array, parent: Int32Array, start: Int32Array) {
    this.matrix = matrix;
    this.order = order;
    this.rank = rank;
    this.parent = parent;
    this.start = start;
    this.entries = start[order.length];
    this.row = new Int32Array(this.entries);
    this.value = new Float64Array(this.entries);
    this.pivots = new Float64Array(order.length);
    this.work = new Float64Array(order.length);
  }

  /**
   * Factorises the matrix with this diagonal. `pivotFor` gets each pivot and its node, and returns
   * the one to use, or NaN to give up. Returns whether the factorisation was finished.
   */
  factorise(diagonal: Float64Array, pivotFor: (pivot: number, node: number) => number, meter: Meter): boolean {
    const { matrix, order, rank, parent, start, row, value, pivots, work } = this;
    const size = order.length;
    const [visited, path, end] = [new Int32Array(size), new Int32Array(size), start.slice(0, size)];
    work.fill(0);
    let operations = 0;
    for (let k = 0; k < size; k++) {
      let top = size;
      visited[k] = k;
      for (let p = matrix.start[order[k]]; p < matrix.start[order[k] + 1]; p++) {
        let i = rank[matrix.index[p]];
        if (i > k) continue;
        work[i] = matrix.value[p];
        let length = 0;
        for (; visited[i] !== k; i = parent[i]) {
          path[length++] = i;
          visited[i] = k;
        }
        while (length > 0) path[--top] = path[--length];
      }
      let pivot = diagonal[order[k]];
      operations += 30 + 12 * (size - top);
      for (; top < size; top++) {
        const i = path[top];
        const solved = work[i];
        work[i] = 0;
        const last = end[i]++;
        for (let p = start[i]; p < last; p++) work[row[p]] -= value[p] * solved;
        operations += last - start[i];
        row[last] = k;
        value[last] = solved / pivots[i];
        pivot -= value[last] * solved;
      }
      pivots[k] = pivotFor(pivot, order[k]);
      if (Number.isNaN(pivots[k])) {
        meter(operations);
        return false;
      }
      if (operations < BATCH && k < size - 1) continue;
      if (!meter(operations)) return false;
      operations = 0;
    }
    return true;
  }

  /** Solves for a right-hand side, in place. */
  solve(b: Float64Array): void {
    const { order, start, row, value, pivots, work } = this;
    const size = order.length;
    for (let k = 0; k < size; k++) work[k] = b[order[k]];
    for (let k = 0; k < size; k++) {
      const solved = work[k];
      if (solved !== 0) for (let p = start[k], end = start[k + 1]; p < end; p++) work[row[p]] -= value[p] * solved;
    }
    for (let k = size - 1; k >= 0; k--) {
      let sum = work[k] / pivots[k];
      for (let p = start[k], end = start[k + 1]; p < end; p++) sum -= value[p] * work[row[p]];
      work[k] = sum;
      b[order[k]] = sum;
    }
  }
}
