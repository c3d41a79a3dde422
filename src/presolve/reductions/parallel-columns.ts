// If column k is λ times column j, the rows see only  z = x_j + λ·x_k.  With costs in the same ratio, z replaces both.
// Otherwise one is the cheaper way to raise z, and the other stays at its bound if the cheaper never runs out.

import { CANCELLATION } from "../../linalg/mend.ts";
import { forEachParallel } from "../parallel.ts";
import type { Workspace } from "../workspace.ts";
import { isClique } from "./cliques.ts";

/** Columns that differ by more than this factor stay apart, as the smaller would be lost in rounding. */
const LARGEST_RATIO = 1e4;

export function parallelColumns(work: Workspace): void {
  const cliqueRows = new Map<number, boolean>();
  /** Whether a row lets at most one of column j and its twin be 1. */
  function isExclusive(j: number): boolean {
    const { start, end, index, value } = work.columns;
    for (let k = start[j]; k < end[j]; k++) {
      if (value[k] !== 1) continue;
      if (!cliqueRows.has(index[k])) cliqueRows.set(index[k], isClique(work, index[k], 1));
      if (cliqueRows.get(index[k])) return true;
    }
    return false;
  }

  forEachParallel(work.columns, [work.n, work.m], work.clock, (earlier, later, ratio) => {
    const { cost, integer } = work;
    // The smaller column is kept, so that whole steps of the other are whole steps of it.
    const [j, k, lambda] = Math.abs(ratio) >= 1 ? [earlier, later, ratio] : [later, earlier, 1 / ratio];
    if (Math.abs(lambda) > LARGEST_RATIO) return -1;
    if (lambda === 1 && work.isBinary(j) && work.isBinary(k)) {
      if (!isExclusive(j)) return -1;
      work.removeColumn(cost[k] >= cost[j] ? k : j, 0);
      return cost[k] >= cost[j] ? j : k;
    }
    // What it costs to raise x_k by 1 and let x_j make up for it.
    const premium = cost[k] - lambda * cost[j];
    if (Math.abs(premium) > CANCELLATION * Math.abs(cost[k]))
      return yields(work, k, j, lambda, premium) ? j : yields(work, j, k, 1 / lambda, -premium / lambda) ? k : -1;
    const leavesNoGaps =
      !integer[j] || (Number.isInteger(lambda) && work.upper[j] - work.lower[j] + 1 >= Math.abs(lambda));
    return integer[j] === integer[k] && leavesNoGaps && !work.isBinary(j) ? merge(work, j, k, lambda) : -1;
  });
}

/** Fixes column k, which is λ times column j, if j can always take over what moving it to its cheaper bound gives up. */
function yields(work: Workspace, k: number, j: number, lambda: number, premium: number): boolean {
  const bound = premium > 0 ? work.lower[k] : work.upper[k];
  const room = premium * lambda > 0 ? work.upper[j] : work.lower[j];
  if (!Number.isFinite(bound) || Number.isFinite(room)) return false;
  if (work.integer[j] && !(work.integer[k] && Number.isInteger(lambda))) return false;
  work.removeColumn(k, bound);
  return true;
}

function merge(work: Workspace, j: number, k: number, lambda: number): number {
  const [lower, upper, otherLower, otherUpper] = [work.lower[j], work.upper[j], work.lower[k], work.upper[k]];
  const isInteger = work.integer[j];
  work.removeColumn(k, 0);
  work.setBounds(
    j,
    lower + lambda * (lambda > 0 ? otherLower : otherUpper),
    upper + lambda * (lambda > 0 ? otherUpper : otherLower),
  );
  work.steps.push({
    undo({ x }) {
      // x_k moves from where it rests only as far as x_j's bounds make it.
      const z = x[j];
      const [from, to] =
        lambda > 0 ? [(z - upper) / lambda, (z - lower) / lambda] : [(z - lower) / lambda, (z - upper) / lambda];
      const resting = otherLower > -Infinity ? otherLower : Math.min(0, otherUpper);
      const wanted = Math.min(isInteger ? Math.floor(to) : to, Math.max(isInteger ? Math.ceil(from) : from, resting));
      x[k] = Math.min(otherUpper, Math.max(otherLower, wanted));
      x[j] = z - lambda * x[k];
    },
    redo(x) {
      x[j] += lambda * x[k];
    },
  });
  return j;
}
