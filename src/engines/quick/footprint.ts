// How much memory presolve and the quick engine take together.

import type { Problem } from "../../model/problem.ts";
import { hasIntegers } from "../../model/problem.ts";

const BYTES = {
  lp: { fixed: 50_000, column: 260, row: 700, term: 90 },
  mip: { fixed: 400_000, column: 600, row: 1000, term: 150 },
};
/** An entry of a factorisation is held in the kernel and both ways in the factors, each with room to grow. */
const BYTES_PER_FACTOR_ENTRY = 30;
/** The factors may have this many entries for each term of the problem, and at most this many where memory is no concern. */
const FACTOR_ENTRIES = { perTerm: 2, least: 20_000, most: 20_000_000 };

const factorEntries = ({ index }: Problem) => FACTOR_ENTRIES.perTerm * index.length;

export function quickBytes(problem: Problem): number {
  const { fixed, column, row, term } = BYTES[hasIntegers(problem) ? "mip" : "lp"];
  const { cost, rowLower, index } = problem;
  return (
    fixed +
    column * cost.length +
    row * rowLower.length +
    term * index.length +
    BYTES_PER_FACTOR_ENTRY * factorEntries(problem)
  );
}

/** What the factors may grow to within so many bytes for the whole engine. */
export function maxFactorEntries(problem: Problem, bytes = Infinity): number {
  const spare = Math.max(0, bytes - quickBytes(problem)) / BYTES_PER_FACTOR_ENTRY;
  return Math.min(FACTOR_ENTRIES.most, FACTOR_ENTRIES.least + factorEntries(problem) + spare);
}
