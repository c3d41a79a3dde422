// The status line of a long local solve.

import { writeSync } from "node:fs";
import { rounded } from "../model/wording.ts";
import type { Progress } from "../protocols/context.ts";
import type { Watch } from "../service/call.ts";

const REDRAW_MILLISECONDS = 200;
const CLEAR_LINE = "\r\x1b[K";

/** The solve holds the thread, so the line is drawn from its callbacks and written synchronously. */
export function progressLine(): Watch & { clear(): void } {
  const start = performance.now();
  const known: Progress = {};
  let drawn = start;
  return {
    progress: (news) => Object.assign(known, news),
    cancelled() {
      const now = performance.now();
      if (now - drawn < REDRAW_MILLISECONDS) return false;
      drawn = now;
      const { incumbent, bound = Infinity } = known;
      const gap = incumbent && Number.isFinite(bound) ? `${(100 * Math.abs(1 - bound / incumbent)).toFixed(2)} %` : "-";
      writeSync(
        2,
        `${CLEAR_LINE}${((now - start) / 1000).toFixed(1)} s   incumbent ${incumbent === undefined ? "-" : rounded(incumbent, 8)}   gap ${gap}`,
      );
      return false;
    },
    clear() {
      if (drawn > start) writeSync(2, CLEAR_LINE);
    },
  };
}
