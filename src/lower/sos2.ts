import { exactly, type Lowering, type Sum } from "./lowering.ts";

// One pair of neighbours is chosen, Σ s_i = 1. Then  z_i = s_{i−1} + s_i,  and  z_i = 0 ⇒ x_i = 0.
export function lowerSos2(to: Lowering, members: number[]): void {
  if (members.length <= 2) return;
  const pairs = members.slice(1).map(() => to.binary());
  to.require(
    exactly(
      pairs.map((s) => [s, 1]),
      1,
    ),
  );
  for (const [i, x] of members.entries()) {
    const z = to.binary();
    const neighbours: Sum = pairs.slice(Math.max(0, i - 1), i + 1).map((s) => [s, -1]);
    to.require(exactly([[z, 1], ...neighbours], 0));
    to.when(z, 0, exactly([[x, 1]], 0));
  }
}
