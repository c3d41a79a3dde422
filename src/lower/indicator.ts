import type { MPIndicatorConstraint } from "../messages.ts";
import { asRow } from "../model/check.ts";
import type { Lowering } from "./lowering.ts";

// z = v ⇒ l ≤ a·x ≤ u  is an implication as it stands.
export function lowerIndicator(to: Lowering, { varIndex, varValue, constraint }: MPIndicatorConstraint): void {
  if (constraint) to.when(varIndex, varValue, asRow(constraint));
}
