import type { MPArrayConstraint } from "../messages.ts";
import { atLeast, atMost, type Lowering, type Sum } from "./lowering.ts";

// r ≤ x_i  for each i,  and  r ≥ Σ x_i − (n − 1).
export function lowerAnd(to: Lowering, { varIndex: operands, resultantVarIndex: r }: MPArrayConstraint): void {
  for (const x of operands)
    to.require(
      atMost(
        [
          [r, 1],
          [x, -1],
        ],
        0,
      ),
    );
  const negated: Sum = operands.map((x) => [x, -1]);
  to.require(atLeast([[r, 1], ...negated], 1 - operands.length));
}
