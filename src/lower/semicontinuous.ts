import type { Semicontinuous } from "../model/general.ts";
import { between, exactly, type Lowering } from "./lowering.ts";

// z = 0 ⇒ x = 0,  and  z = 1 ⇒ l ≤ x ≤ u.
export function lowerSemicontinuous(to: Lowering, { variable, lower, upper }: Semicontinuous): void {
  const isOn = to.binary();
  to.when(isOn, 0, exactly([[variable, 1]], 0));
  to.when(isOn, 1, between(lower, [[variable, 1]], upper));
}
