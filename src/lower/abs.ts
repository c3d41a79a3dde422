import type { MPAbsConstraint } from "../messages.ts";
import { atLeast, atMost, type Lowering } from "./lowering.ts";

// r ≥ x,  r ≥ −x,  z = 1 ⇒ r ≤ x,  z = 0 ⇒ r ≤ −x.
export function lowerAbs(to: Lowering, { varIndex: x, resultantVarIndex: r }: MPAbsConstraint): void {
  const z = to.binary();
  for (const sign of [1, -1]) {
    to.require(
      atLeast(
        [
          [r, 1],
          [x, -sign],
        ],
        0,
      ),
    );
    // On the other branch r = −sign·x, so the same sum is −2·sign·x.
    to.when(
      z,
      sign > 0 ? 1 : 0,
      atMost(
        [
          [r, 1],
          [x, -sign],
        ],
        0,
      ),
      [[x, -2 * sign]],
    );
  }
  to.rules.push((lower, upper) => {
    lower[r] = Math.max(lower[r], 0);
    upper[r] = Math.min(upper[r], Math.max(-lower[x], upper[x]));
  });
}
