import { ints } from "../../../linalg/arrays.ts";
import type { WorkClock } from "../../../linalg/clock.ts";
import type { Random } from "../../../linalg/random.ts";
import type { Layout } from "../layout.ts";

/**
 * All variables, in the order in which a patch that grows from some rows reaches them. It grows by one of the rows at
 * its edge at a time: the shortest of so many `draws`. So it follows one machine or period before it crosses to others.
 */
export function spread(layout: Layout, seeds: number[], draws: number, random: Random, clock: WorkClock): Int32Array {
  const { n, m, rowStart, index, columnStart, row } = layout;
  const [order, edge] = [ints(n), ints(m)];
  const [isReached, isListed] = [new Uint8Array(n), new Uint8Array(m)];
  let [count, edgeCount] = [0, 0];
  const lengthAt = (at: number) => rowStart[edge[at] + 1] - rowStart[edge[at]];

  function reach(j: number): void {
    if (isReached[j]) return;
    isReached[j] = 1;
    order[count++] = j;
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
      if (isListed[row[k]]) continue;
      isListed[row[k]] = 1;
      edge[edgeCount++] = row[k];
    }
  }

  function take(i: number): void {
    const length = rowStart[i + 1] - rowStart[i];
    for (let c = 0, from = random.below(length); c < length; c++) reach(index[rowStart[i] + ((from + c) % length)]);
  }

  for (const i of seeds) take(i);
  for (let next = random.below(n); count < n; ) {
    if (edgeCount === 0) {
      reach(next);
      next = (next + 1) % n;
      continue;
    }
    let best = random.below(edgeCount);
    for (let draw = 1; draw < draws; draw++) {
      const rival = random.below(edgeCount);
      if (lengthAt(rival) < lengthAt(best)) best = rival;
    }
    const i = edge[best];
    edge[best] = edge[--edgeCount];
    take(i);
  }
  clock.operations += 6 * index.length + 10 * n + 8 * draws * m;
  return order;
}
