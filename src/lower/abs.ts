// r ≥ x,  r ≥ −x,  z = 1 ⇒ r ≤ x,  z = 0 ⇒ r ≤ −x.

import type { Abs } from "../model/general.ts";
import type { Lowering } from "./lowering.ts";
import { atLeast, atMost, difference } from "./lowering.ts";

export function lowerAbs(to: Lowering, { operand: x, result: r }: Abs): void {
  const z = to.binary();
  for (const sign of [1, -1]) {
    const excess = difference(r, x, sign);
    to.require(atLeast(excess, 0));
    // On the other branch r = −sign·x, so the same sum is −2·sign·x.
    to.when(z, sign > 0 ? 1 : 0, atMost(excess, 0), [[x, -2 * sign]]);
  }
  to.rules.push((lower, upper) => {
    lower[r] = Math.max(lower[r], 0);
    upper[r] = Math.min(upper[r], Math.max(-lower[x], upper[x]));
  });
}
