// How much memory the search takes, as measured on public models of many shapes, and which of its parts fit a limit.

import type { Problem } from "../../model/problem.ts";
import { sizeOf } from "../../model/problem.ts";

/** The most terms that a part may have, and a problem whose whole LP is solved. */
export const MAX_TERMS = { subproblem: 150_000, subMip: 400_000, rootLp: 400_000 };

type Rates = Record<"column" | "row" | "term" | "learnt", number>;

/** The layout, and the dives that construct a first solution. */
const CORE: Rates = { column: 260, row: 100, term: 24, learnt: 0 };
const CORE_FIXED_BYTES = 1_300_000;
/** The optional parts, the most useful first. `learnt` is the most that their nogoods and open nodes come to. */
const PARTS = {
  neighbourhood: { column: 70, row: 65, term: 0, learnt: 0 },
  walk: { column: 110, row: 330, term: 0, learnt: 0 },
  subMip: { column: 500, row: 1100, term: 100, learnt: 2e6 },
  lpDive: { column: 330, row: 750, term: 70, learnt: 1.5e6 },
  jump: { column: 70, row: 50, term: 0, learnt: 0 },
  learning: { column: 130, row: 30, term: 0, learnt: 1e6 },
  firstOrder: { column: 180, row: 90, term: 12, learnt: 0 },
  wholeLp: { column: 330, row: 800, term: 70, learnt: 1e6 },
} satisfies Record<string, Rates>;
/** A tiny problem leaves little to learn: this many bytes for each of its entries. */
const LEARNT_PER_ENTRY = 150;
/** Sub-MIPs can be made smaller, so they get this part of the room first, and then what the others leave. */
const SUB_MIP_SHARE = 0.35;

function bytesAt({ column, row, term, learnt }: Rates, problem: Problem): number {
  const { cost, rowLower, index } = problem;
  const arrays = column * cost.length + row * rowLower.length + term * index.length;
  return arrays + Math.min(learnt, LEARNT_PER_ENTRY * sizeOf(problem));
}

export const subMipBytes = (problem: Problem): number => bytesAt(PARTS.subMip, problem);

export interface Grant {
  total: number;
  /** The bytes of each optional part. One with none is left out. */
  parts: Record<keyof typeof PARTS, number>;
  /** The entries that a factorisation of an LP may hold while it is made. */
  maxFill(problem: Problem): number;
}

/** What the search takes within `room`. Nothing comes back if not even its core fits. */
export function grantFor(problem: Problem, room = Infinity): Grant | undefined {
  const terms = problem.index.length;
  let total = CORE_FIXED_BYTES + bytesAt(CORE, problem);
  if (total > room) return undefined;
  const take = (bytes: number) => {
    if (total + bytes > room) return 0;
    total += bytes;
    return bytes;
  };
  const lp = (rates: Rates) => (terms > MAX_TERMS.rootLp ? 0 : take(bytesAt(rates, problem)));
  const parts = {
    neighbourhood: take(bytesAt(PARTS.neighbourhood, problem) + CORE.term * Math.min(terms, MAX_TERMS.subproblem)),
    walk: take(bytesAt(PARTS.walk, problem)),
    subMip: take(Math.min(subMipBytes(problem), SUB_MIP_SHARE * (room - total))),
    lpDive: lp(PARTS.lpDive),
    jump: take(bytesAt(PARTS.jump, problem)),
    learning: take(bytesAt(PARTS.learning, problem)),
    firstOrder: take(bytesAt(PARTS.firstOrder, problem)),
    wholeLp: lp(PARTS.wholeLp),
  };
  parts.subMip += take(Math.min(subMipBytes(problem) - parts.subMip, room - total));
  const maxFill = ({ index, rowLower }: Problem) =>
    room === Infinity ? Math.max(1e6, 10 * index.length) : 3 * index.length + 10 * rowLower.length + 20_000;
  return { total, parts, maxFill };
}
