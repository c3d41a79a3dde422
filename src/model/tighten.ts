import type { Problem } from "./problem.ts";

/** Implied bounds are loosened by this part of the terms behind them, so that rounding can't cut off a point. */
const SAFETY = 1e-13;
/** An implied bound this close to an integer is that integer. */
const INTEGER_SLACK = 1e-6;
/** Smaller gains than this part of a bound would only creep on for ever. */
const PROGRESS = 1e-3;

/** One pass of bound propagation through the rows, in place. Returns whether any bound moved. */
export function tightenOnce({ rowStart, index, value, rowLower, rowUpper, lower, upper, integer }: Problem): boolean {
  let moved = false;
  for (let i = 0; i < rowLower.length; i++) {
    for (let sign = -1; sign <= 1; sign += 2) {
      // With sign·a·x ≤ limit, each term is at most the limit less the least that the others can add up to.
      const limit = sign > 0 ? rowUpper[i] : -rowLower[i];
      if (limit === Infinity) continue;
      let least = 0;
      let magnitude = Math.abs(limit);
      let unbounded = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const a = sign * value[k];
        const term = a === 0 ? 0 : a * (a > 0 ? lower[index[k]] : upper[index[k]]);
        if (term === -Infinity) unbounded++;
        else {
          least += term;
          magnitude += Math.abs(term);
        }
      }
      for (let k = rowStart[i]; unbounded <= 1 && k < rowStart[i + 1]; k++) {
        const [a, j] = [sign * value[k], index[k]];
        const own = a * (a > 0 ? lower[j] : upper[j]);
        if (a === 0 || (unbounded === 1 && own !== -Infinity)) continue;
        let reach = (limit - (unbounded === 1 ? least : least - own) + SAFETY * magnitude) / Math.abs(a);
        if (integer[j]) reach = Math.floor(reach + INTEGER_SLACK);
        const current = a > 0 ? upper[j] : -lower[j];
        if (!(reach + PROGRESS * Math.abs(reach) < current)) continue;
        if (a > 0) upper[j] = reach;
        else lower[j] = -reach;
        moved = true;
      }
    }
  }
  return moved;
}
