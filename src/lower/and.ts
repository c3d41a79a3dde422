// r ≤ x_i  for each i,  and  r ≥ Σ x_i − (n − 1).

import type { Reduction } from "../model/general.ts";
import type { Lowering, Sum } from "./lowering.ts";
import { atLeast, atMost, difference } from "./lowering.ts";

export function lowerAnd(to: Lowering, { operands, result: r }: Reduction): void {
  for (const x of operands) to.require(atMost(difference(r, x), 0));
  const negated: Sum = operands.map((x) => [x, -1]);
  to.require(atLeast([[r, 1], ...negated], 1 - operands.length));
}
