// z = v ⇒ l ≤ a·x ≤ u  is an implication as it stands.
import type { Indicator } from "../model/general.ts";
import type { Lowering } from "./lowering.ts";

export function lowerIndicator(to: Lowering, { binary, value, row }: Indicator): void {
  if (row) to.when(binary, value, row);
}
