// A pivot order that keeps a symmetric factorisation sparse: approximate minimum degree on the quotient
// graph (Amestoy, Davis and Duff, 1996). An eliminated node stays as an element, which stands for the
// clique of its neighbours, so the graph never grows. Nodes with the same neighbours are merged, and go together.
import { Buckets } from "./buckets.ts";
import type { Symmetric } from "./symmetric.ts";

/** Told of operations as they are done; false ends the work. */
export type Meter = (operations: number) => boolean;

/** A node with more neighbours than this many times √n goes last: updating it at every step would be quadratic. */
const DENSE = 10;
const OPERATIONS_PER_VISIT = 6;
const NONE = new Int32Array();

/** The nodes by their degree. */
function degreeLists(size: number) {
  const buckets = new Buckets(size);
  const degree = new Int32Array(size);
  let least = 0;
  return {
    degree,
    remove: (i: number) => buckets.remove(i),
    insert(i: number, d: number) {
      degree[i] = d;
      buckets.insert(i, d);
      least = Math.min(least, d);
    },
    takeLeast() {
      while (buckets.head[least] < 0) least++;
      const i = buckets.head[least];
      buckets.remove(i);
      return i;
    },
  };
}

class QuotientGraph {
  readonly order: Int32Array;
  /** The first so many of the order are placed, and the dense nodes are from `sparse` on. */
  placed = 0;
  sparse: number;
  private readonly start: Int32Array;
  /** A node's slice of this holds its elements first, then its uneliminated neighbours. */
  private readonly adjacent: Int32Array;
  private readonly elementCount: Int32Array;
  private readonly length: Int32Array;
  private readonly members: (Int32Array | undefined)[];
  /** How many nodes a node stands for, or an element has as members. */
  private readonly weight: Int32Array;
  /** The nodes that are merged with one another form a ring. */
  private readonly merged: Int32Array;
  private readonly gone: Uint8Array;
  private readonly lists: ReturnType<typeof degreeLists>;
  private readonly seenAt: Int32Array;
  /** For an element, the weight of its members outside the newest one. For a node, that of all such neighbours. */
  private readonly outside: Int32Array;
  private readonly clique: Int32Array;
  private readonly sameHash: Buckets;
  private readonly hash: Int32Array;
  private readonly markedBy: Int32Array;
  private marks = 0;
  private visits = 0;

  constructor({ start, index }: Symmetric) {
    const size = start.length - 1;
    const ints = (value = 0) => new Int32Array(size).fill(value);
    [this.order, this.elementCount, this.length, this.outside] = [ints(), ints(), ints(), ints()];
    [this.weight, this.seenAt, this.clique, this.hash, this.markedBy] = [ints(1), ints(-1), ints(), ints(), ints()];
    this.merged = ints().map((_, i) => i);
    this.start = start;
    this.adjacent = index.slice();
    this.members = new Array(size);
    this.gone = new Uint8Array(size);
    this.lists = degreeLists(size);
    this.sameHash = new Buckets(size);
    this.sparse = size;
    for (let i = size - 1; i >= 0; i--) {
      this.length[i] = start[i + 1] - start[i];
      this.gone[i] = Number(this.length[i] > DENSE * Math.sqrt(size));
      if (this.gone[i]) this.order[--this.sparse] = i;
      else this.lists.insert(i, this.length[i]);
    }
  }

  /** Eliminates a node of least degree. Returns the visits that this took. */
  eliminate(): number {
    const { lists, weight, outside, gone } = this;
    const pivot = lists.takeLeast();
    this.visits = 30;
    this.place(pivot);
    const clique = this.neighboursOf(pivot);
    this.weighOutside(pivot, clique);
    for (const i of clique) this.prune(i, pivot);
    for (const i of clique) if (this.sameHash.head[this.hash[i]] >= 0) this.mergeEquals(this.hash[i]);
    const members = clique.filter((i) => !gone[i]);
    this.members[pivot] = members;
    weight[pivot] = 0;
    for (const i of members) weight[pivot] += weight[i];
    for (const i of members) {
      const degree = Math.min(outside[i], lists.degree[i]) + weight[pivot];
      lists.insert(i, Math.min(degree, this.sparse - this.placed) - weight[i]);
    }
    return this.visits;
  }

  private place(node: number): void {
    this.gone[node] = 1;
    let i = node;
    do {
      this.order[this.placed++] = i;
      i = this.merged[i];
    } while (i !== node);
  }

  /** The pivot's elements are absorbed on the way. */
  private neighboursOf(pivot: number): Int32Array {
    const { adjacent, start, members, gone, seenAt, clique } = this;
    let count = 0;
    for (let k = 0; k < this.length[pivot]; k++) {
      const other = adjacent[start[pivot] + k];
      const list = k < this.elementCount[pivot] ? (members[other] ?? NONE) : undefined;
      for (let at = 0; at < (list ? list.length : 1); at++) {
        const i = list ? list[at] : other;
        if (gone[i] || seenAt[i] === pivot) continue;
        seenAt[i] = pivot;
        clique[count++] = i;
        this.lists.remove(i);
      }
      this.visits += list?.length ?? 1;
      if (list) members[other] = undefined;
    }
    return clique.subarray(0, count);
  }

  private weighOutside(pivot: number, clique: Int32Array): void {
    const { adjacent, start, elementCount, seenAt, outside, weight } = this;
    for (const i of clique) {
      for (let k = start[i], end = k + elementCount[i]; k < end; k++) {
        const element = adjacent[k];
        if (seenAt[element] !== pivot) outside[element] = weight[element];
        seenAt[element] = pivot;
        outside[element] -= weight[i];
      }
    }
  }

  /** Drops from a node's list all that the new element covers. If that is everything, the node goes with the pivot. */
  private prune(i: number, pivot: number): void {
    const { adjacent, members, gone, seenAt, outside, weight } = this;
    const base = this.start[i];
    let [kept, elements, degree, hash] = [0, 0, 0, 0];
    for (let k = 0; k < this.length[i]; k++) {
      const other = adjacent[base + k];
      const isElement = k < this.elementCount[i];
      if (isElement && outside[other] <= 0) members[other] = undefined;
      if (isElement ? !members[other] : gone[other] || seenAt[other] === pivot) continue;
      adjacent[base + kept++] = other;
      degree += isElement ? outside[other] : weight[other];
      hash += other;
      if (isElement) elements++;
    }
    this.visits += 2 * this.length[i] + 10;
    // The pivot, or an element that it absorbed, has left a place free.
    adjacent[base + kept] = adjacent[base + elements];
    adjacent[base + elements] = pivot;
    this.elementCount[i] = elements + 1;
    this.length[i] = kept + 1;
    outside[i] = degree;
    this.hash[i] = hash % gone.length;
    if (kept === 0) this.place(i);
    else this.sameHash.insert(i, this.hash[i]);
  }

  private mergeEquals(hash: number): void {
    const { adjacent, start, length, gone, markedBy, merged, weight } = this;
    const { head, next } = this.sameHash;
    for (let i = head[hash]; i >= 0 && next[i] >= 0; i = next[i]) {
      if (gone[i]) continue;
      const mark = ++this.marks;
      for (let k = 0; k < length[i]; k++) markedBy[adjacent[start[i] + k]] = mark;
      for (let j = next[i]; j >= 0; j = next[j]) {
        let k = 0;
        while (!gone[j] && length[j] === length[i] && k < length[j] && markedBy[adjacent[start[j] + k]] === mark) k++;
        this.visits += 1 + k;
        if (k < length[i]) continue;
        gone[j] = 1;
        weight[i] += weight[j];
        [merged[i], merged[j]] = [merged[j], merged[i]];
      }
    }
    head[hash] = -1;
  }
}

/** The nodes in the order to eliminate them, or nothing if the meter ran out. */
export function minimumDegreeOrder(matrix: Symmetric, meter: Meter): Int32Array | undefined {
  const graph = new QuotientGraph(matrix);
  while (graph.placed < graph.sparse) if (!meter(OPERATIONS_PER_VISIT * graph.eliminate())) return undefined;
  return graph.order;
}
