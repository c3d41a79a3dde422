import { atMost, exactly, type Lowering } from "./lowering.ts";

// z_i = 0 ⇒ x_i = 0,  and  Σ z_i ≤ 1.
export function lowerSos1(to: Lowering, members: number[]): void {
  if (members.length <= 1) return;
  const allowed = members.map(() => to.binary());
  for (const [i, x] of members.entries()) to.when(allowed[i], 0, exactly([[x, 1]], 0));
  to.require(
    atMost(
      allowed.map((z) => [z, 1]),
      1,
    ),
  );
}
