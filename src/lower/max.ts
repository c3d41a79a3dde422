import type { Reduction } from "../model/general.ts";
import { atLeast, atMost, exactly, type Lowering, type Sum } from "./lowering.ts";

// r ≥ x_i  for each i,  z_i = 1 ⇒ r ≤ x_i,  Σ z_i = 1.  The constant is one more operand.
// With sign = −1 the same is said of −r and −x_i.
export function lowerMax(to: Lowering, { operands, result: r, constant }: Reduction, sign: 1 | -1 = 1): void {
  const leads: [Sum, number][] = operands.map((x) => [
    [
      [r, sign],
      [x, -sign],
    ],
    0,
  ]);
  if (constant !== undefined) leads.push([[[r, sign]], sign * constant]);
  const chosen: Sum = [];
  for (const [lead, level] of leads) {
    const z = to.binary();
    to.require(atLeast(lead, level));
    to.when(z, 1, atMost(lead, level));
    chosen.push([z, 1]);
  }
  to.require(exactly(chosen, 1));
  to.rules.push((lower, upper) => {
    const far = sign > 0 ? upper : lower;
    const furthest = operands.reduce(
      (most, x) => Math.max(most, sign * far[x]),
      constant === undefined ? -Infinity : sign * constant,
    );
    far[r] = sign * Math.min(sign * far[r], furthest);
  });
}
