// Clique cuts. Two literals, x or 1 − x, conflict if propagating one sets the other to 0. Of a set that conflict in
// pairs at most one is 1. Such sets are grown greedily among the fractional literals, from the largest values down.

import { BINARY } from "../../propagate/constraints.ts";
import type { Separator } from "../cuts/separator.ts";

const MAX_VARIABLES = 400;
const LEAST_EXCESS = 0.02;

export const clique: Separator = ({ lp, relaxation, domain, implications, clock, hasTime, offer }) => {
  // Literal 2j + v says that x_j = v. The trail's bound 2j + v, once moved, rules that literal out.
  const levelOf = (literal: number) => (literal & 1 ? lp.x[literal >> 1] : 1 - lp.x[literal >> 1]);
  const literals = [...relaxation.fractional.subarray(0, relaxation.fractionalCount)]
    .filter((j) => domain.constraints.kind[j] === BINARY)
    .slice(0, MAX_VARIABLES)
    .flatMap((j) => [2 * j, 2 * j + 1])
    .sort((a, b) => levelOf(b) - levelOf(a) || a - b);
  const rank = new Map(literals.map((literal, at) => [literal, at]));
  const neighbours = literals.map(() => new Set<number>());
  for (let at = 0; at < literals.length && hasTime(); at++) {
    const bounds = implications.of(literals[at] >> 1, literals[at] & 1)?.bound ?? [];
    for (const bound of bounds) {
      const other = rank.get(bound);
      if (other !== undefined) neighbours[other].add(at) && neighbours[at].add(other);
    }
    clock.operations += 100 + 15 * bounds.length;
  }

  const isCovered = new Uint8Array(literals.length);
  for (let first = 0; first < literals.length && hasTime(); first++) {
    if (isCovered[first] || neighbours[first].size < 2) continue;
    const members = [first];
    for (const other of [...neighbours[first]].sort((a, b) => a - b))
      if (members.every((member) => neighbours[member].has(other))) members.push(other);
    clock.operations += 60 * neighbours[first].size + 10 * members.length ** 2;
    if (members.reduce((sum, at) => sum + levelOf(literals[at]), 0) < 1 + LEAST_EXCESS) continue;
    for (const at of members) isCovered[at] = 1;
    const value = members.map((at) => (literals[at] & 1 ? 1 : -1));
    const upper = 1 - value.filter((a) => a < 0).length;
    offer({ index: members.map((at) => literals[at] >> 1), value, lower: -Infinity, upper });
  }
};
