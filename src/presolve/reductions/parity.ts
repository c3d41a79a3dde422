// An equation in whole numbers holds modulo 2 as well, where terms with even coefficients vanish. That is how models
// write an exclusive or:  x + y + z − 2·k = 1.  Branching is hopeless on a system of those, and Gaussian elimination
// is quick. It fixes each binary that it leaves alone in a row, and an empty row with an odd side is a contradiction.

import type { Workspace } from "../workspace.ts";

/** Elimination is dense, so the rows times the columns may be this many at most. */
const MAX_ENTRIES = 4e6;

export function parity(work: Workspace): void {
  const { rows } = work;
  /** Bit 0 of an equation is its side, and each variable has a later one. */
  const bitOf = new Map<number, bigint>();
  /** The reduced equations, by the bit that each alone has. */
  const pivots = new Map<bigint, bigint>();
  for (let i = 0; i < work.m && pivots.size * bitOf.size < MAX_ENTRIES && work.hasTime(); i++) {
    if (!isParityRow(work, i)) continue;
    let equation = BigInt(Math.abs(work.rowLower[i]) % 2);
    for (let k = rows.start[i]; k < rows.end[i]; k++) {
      if (rows.value[k] % 2 === 0) continue;
      const bit = bitOf.get(rows.index[k]) ?? BigInt(bitOf.size + 1);
      bitOf.set(rows.index[k], bit);
      equation ^= (1n << bit) ^ (pivots.get(bit) ?? 0n);
    }
    work.clock.operations += (rows.length(i) + 2 * pivots.size) * (20 + bitOf.size / 32);
    if (equation === 1n) work.requireMet(1, 0);
    if (equation <= 1n) continue;
    const bit = BigInt(equation.toString(2).length - 1);
    const mask = 1n << bit;
    for (const [other, its] of pivots) if (its & mask) pivots.set(other, its ^ equation);
    pivots.set(bit, equation);
  }
  for (const [j, bit] of bitOf) {
    const rest = pivots.has(bit) && (pivots.get(bit) as bigint) ^ (1n << bit);
    if ((rest === 0n || rest === 1n) && work.isBinary(j)) work.setBounds(j, Number(rest), Number(rest));
  }
}

/** An exact equation in integers, with an even coefficient. Without one, parity seldom says more than propagation. */
function isParityRow(work: Workspace, i: number): boolean {
  const { rows, integer } = work;
  if (!work.isEquation(i) || work.sideError[i] > 0 || !Number.isSafeInteger(work.rowLower[i])) return false;
  let hasEven = false;
  work.clock.operations += 3 * rows.length(i);
  for (let k = rows.start[i]; k < rows.end[i]; k++) {
    if (!integer[rows.index[k]] || !Number.isSafeInteger(rows.value[k])) return false;
    hasEven ||= rows.value[k] % 2 === 0;
  }
  return hasEven;
}
