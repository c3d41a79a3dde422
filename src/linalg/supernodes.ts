// The pattern of a symmetric factor L. Columns that follow one another in the elimination tree, with the same rows
// below them, form a supernode, which is stored as one dense panel.

import { type Meter, minimumDegreeOrder } from "./ordering.ts";
import type { Symmetric } from "./symmetric.ts";

/** Wider panels would spend more of their time outside the blocked update, and outgrow the nearest cache. */
export const MAX_WIDTH = 32;

export interface Supernodes {
  /** The matrix's nodes in the order of their pivots, and each node's place in that. All else here is by place. */
  order: Int32Array;
  rank: Int32Array;
  /** Supernode s has the columns from first[s] up to first[s + 1]. `owner` has each column's supernode. */
  first: Int32Array;
  owner: Int32Array;
  /** Its rows, ascending and beginning with its own columns, are rows[rowStart[s]] and on. */
  rowStart: Int32Array;
  rows: Int32Array;
  /** Where its panel begins among the values. A panel is stored row by row. */
  panelStart: Int32Array;
  /** The entries of L below its diagonal, and the multiplications in computing them. */
  entries: number;
  operations: number;
}

function inverse(order: Int32Array): Int32Array {
  const rank = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) rank[order[k]] = k;
  return rank;
}

/** Each column's parent in the elimination tree, or −1, by Liu's method. */
function eliminationTree({ start, index }: Symmetric, order: Int32Array): Int32Array {
  const rank = inverse(order);
  const [parent, ancestor] = [new Int32Array(order.length).fill(-1), new Int32Array(order.length).fill(-1)];
  for (let k = 0; k < order.length; k++) {
    for (let p = start[order[k]]; p < start[order[k] + 1]; p++) {
      for (let i = rank[index[p]], next = 0; i >= 0 && i < k; i = next) {
        next = ancestor[i];
        ancestor[i] = k;
        if (next < 0) parent[i] = k;
      }
    }
  }
  return parent;
}

/** The same order, but with each subtree in one piece, which leaves the fill as it is. */
function postordered(order: Int32Array, parent: Int32Array): Int32Array {
  const size = order.length;
  const below = new Int32Array(size).fill(1);
  for (let k = 0; k < size; k++) if (parent[k] >= 0) below[parent[k]] += below[k];
  const [result, free] = [new Int32Array(size), new Int32Array(size + 1)];
  free[size] = size - 1;
  for (let k = size - 1; k >= 0; k--) {
    const above = parent[k] < 0 ? size : parent[k];
    result[free[above]] = order[k];
    free[k] = free[above] - 1;
    free[above] -= below[k];
  }
  return result;
}

/** The entries under each column's diagonal. Row k of L is a walk up the tree from each of the matrix's entries. */
function columnCounts({ start, index }: Symmetric, order: Int32Array, parent: Int32Array, maxEntries: number) {
  const rank = inverse(order);
  const [count, visited] = [new Int32Array(order.length), new Int32Array(order.length)];
  let entries = 0;
  for (let k = 0; k < order.length && entries <= maxEntries; k++) {
    visited[k] = k;
    for (let p = start[order[k]]; p < start[order[k] + 1]; p++) {
      for (let i = rank[index[p]]; i < k && visited[i] !== k; i = parent[i]) {
        visited[i] = k;
        count[i]++;
        entries++;
      }
    }
  }
  return { rank, count, entries };
}

/** Nothing comes back if L has over `maxEntries`, or the meter runs out. */
export function supernodesOf(matrix: Symmetric, maxEntries: number, meter: Meter): Supernodes | undefined {
  const byDegree = minimumDegreeOrder(matrix, meter);
  if (!byDegree) return undefined;
  const order = postordered(byDegree, eliminationTree(matrix, byDegree));
  const parent = eliminationTree(matrix, order);
  const { rank, count, entries } = columnCounts(matrix, order, parent, maxEntries);
  if (!meter(3 * entries + 20 * matrix.index.length + 60 * order.length) || entries > maxEntries) return undefined;

  const size = order.length;
  const [first, owner] = [new Int32Array(size + 1), new Int32Array(size)];
  let [supernodes, operations] = [0, 0];
  for (let k = 0; k < size; k++) {
    const joins =
      k > 0 && parent[k - 1] === k && count[k - 1] === count[k] + 1 && k - first[supernodes - 1] < MAX_WIDTH;
    if (!joins) first[supernodes++] = k;
    owner[k] = supernodes - 1;
    operations += count[k] ** 2 / 2;
  }
  first[supernodes] = size;
  const [rowStart, panelStart] = [new Int32Array(supernodes + 1), new Int32Array(supernodes + 1)];
  for (let s = 0; s < supernodes; s++) {
    rowStart[s + 1] = rowStart[s] + count[first[s]] + 1;
    panelStart[s + 1] = panelStart[s] + (count[first[s]] + 1) * (first[s + 1] - first[s]);
  }
  const rows = new Int32Array(rowStart[supernodes]);
  const [end, visited] = [rowStart.slice(), new Int32Array(supernodes).fill(-1)];
  for (let k = 0; k < size; k++) {
    rows[end[owner[k]]++] = visited[owner[k]] = k;
    for (let p = matrix.start[order[k]]; p < matrix.start[order[k] + 1]; p++) {
      if (rank[matrix.index[p]] > k) continue;
      for (let s = owner[rank[matrix.index[p]]]; visited[s] !== k; s = owner[parent[first[s + 1] - 1]])
        rows[end[s]++] = visited[s] = k;
    }
  }
  return {
    order,
    rank,
    first: first.subarray(0, supernodes + 1),
    owner,
    rowStart,
    rows,
    panelStart,
    entries,
    operations,
  };
}
