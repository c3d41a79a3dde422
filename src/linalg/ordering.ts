// A pivot order that keeps a symmetric factorisation sparse: approximate minimum degree on the quotient
// graph (Amestoy, Davis and Duff, 1996). An eliminated node stays as an element, which stands for the
// clique of its neighbours, so the graph never grows.
import { Buckets } from "./buckets.ts";
import type { Symmetric } from "./symmetric.ts";

/** Told of operations as they are done; false ends the work. */
export type Meter = (operations: number) => boolean;

/** A node with more neighbours than this many times √n goes last: updating it at every step would be quadratic. */
const DENSE = 10;
const OPERATIONS_PER_VISIT = 4;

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

/** The nodes in the order to eliminate them, or nothing if the meter ran out. */
export function minimumDegreeOrder({ start, index }: Symmetric, meter: Meter): Int32Array | undefined {
  const size = start.length - 1;
  const order = new Int32Array(size);
  const gone = new Uint8Array(size);
  let [placed, sparse] = [0, size];
  for (let i = 0; i < size; i++) {
    if (start[i + 1] - start[i] <= DENSE * Math.sqrt(size)) continue;
    gone[i] = 1;
    order[--sparse] = i;
  }
  // A node's slice of `adjacent` holds its elements first, then its uneliminated neighbours.
  const adjacent = index.slice();
  const elementCount = new Int32Array(size);
  const length = new Int32Array(size);
  const members = new Array<Int32Array | undefined>(size);
  const lists = degreeLists(size);
  for (let i = size - 1; i >= 0; i--) {
    length[i] = start[i + 1] - start[i];
    if (!gone[i]) lists.insert(i, length[i]);
  }
  const [seenAt, outside, clique] = [new Int32Array(size).fill(-1), new Int32Array(size), new Int32Array(size)];

  while (placed < sparse) {
    const pivot = lists.takeLeast();
    order[placed++] = pivot;
    gone[pivot] = 1;
    let count = 0;
    let visits = 30;
    const include = (i: number) => {
      if (gone[i] || seenAt[i] === pivot) return;
      seenAt[i] = pivot;
      clique[count++] = i;
    };
    for (let k = 0; k < length[pivot]; k++) {
      const other = adjacent[start[pivot] + k];
      if (k >= elementCount[pivot]) include(other);
      else {
        visits += members[other]?.length ?? 0;
        members[other]?.forEach(include);
        members[other] = undefined;
      }
    }
    // What is left is one clique, so its order no longer matters.
    if (count === sparse - placed) {
      order.set(clique.subarray(0, count), placed);
      break;
    }
    // For each other element, how many of its members lie outside the new one.
    for (let c = 0; c < count; c++) {
      for (let k = start[clique[c]], end = k + elementCount[clique[c]]; k < end; k++) {
        const element = adjacent[k];
        if (seenAt[element] !== pivot) outside[element] = members[element]?.length ?? 0;
        seenAt[element] = pivot;
        outside[element]--;
      }
    }
    for (let c = 0; c < count; c++) {
      const i = clique[c];
      const base = start[i];
      let [kept, elements, degree] = [0, 0, count - 1];
      for (let k = 0; k < length[i]; k++) {
        const other = adjacent[base + k];
        const isElement = k < elementCount[i];
        if (isElement && outside[other] <= 0) members[other] = undefined;
        if (isElement ? !members[other] : gone[other] || seenAt[other] === pivot) continue;
        adjacent[base + kept++] = other;
        degree += isElement ? outside[other] : 1;
        if (isElement) elements++;
      }
      visits += 2 * length[i] + 5;
      // The pivot, or an element that it absorbed, has left a place free.
      adjacent[base + kept] = adjacent[base + elements];
      adjacent[base + elements] = pivot;
      elementCount[i] = elements + 1;
      length[i] = kept + 1;
      lists.remove(i);
      lists.insert(i, Math.min(degree, lists.degree[i] + count - 1, sparse - placed - 1));
    }
    members[pivot] = clique.slice(0, count);
    if (!meter(OPERATIONS_PER_VISIT * visits)) return undefined;
  }
  return order;
}
