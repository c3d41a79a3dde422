// If one row is λ times another, it only says more about the other's sides. In the dual, the multiplier goes back to
// the row whose side it leans on.

import { forEachParallel } from "../parallel.ts";
import type { Workspace } from "../workspace.ts";

/** A row is not folded into one that is this much smaller or larger, as their tolerances would differ as much. */
const LARGEST_RATIO = 1e4;

export function parallelRows(work: Workspace): void {
  forEachParallel(work.rows, [work.m, work.n], work.clock, (earlier, row, ratio) => {
    if (Math.abs(Math.log(Math.abs(ratio))) > Math.log(LARGEST_RATIO)) return -1;
    return Math.abs(ratio) > 1 ? fold(work, row, earlier, 1 / ratio) : fold(work, earlier, row, ratio);
  });
}

/** Row `gone` is `ratio` times row `kept`, which is the larger. */
function fold(work: Workspace, kept: number, gone: number, ratio: number): number {
  const { rowLower, rowUpper, sideError } = work;
  const size = Math.abs(ratio);
  const lower = -work.side(gone, -Math.sign(ratio)) / size;
  const upper = work.side(gone, Math.sign(ratio)) / size;
  const [setsLower, setsUpper] = [lower > rowLower[kept], upper < rowUpper[kept]];
  const miss = Math.max(lower - rowUpper[kept], rowLower[kept] - upper);
  sideError[kept] = Math.max(sideError[kept], sideError[gone] / size);
  if (miss > 0) work.requireMet(miss * size, size * work.noise(kept, Math.abs(setsLower ? lower : upper)));
  const within = (side: number) => Math.min(rowUpper[kept], Math.max(rowLower[kept], side));
  work.setSides(kept, within(lower), within(upper));
  work.removeRow(gone);
  if (work.isMip || !(setsLower || setsUpper)) return kept;
  work.steps.push({
    undo({ y }) {
      if (!y || !(y[kept] > 0 ? setsLower : setsUpper)) return;
      y[gone] = y[kept] / ratio;
      y[kept] = 0;
    },
  });
  return kept;
}
