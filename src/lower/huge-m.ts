import { dustLevel } from "../check/feasibility.ts";
import { isBinary, type Problem, rowOf } from "../model/problem.ts";
import { between, type Lowering, sumOf } from "./lowering.ts";

/** A binary this many times heavier than the rest of its row can mislead an engine, so a smaller M is sought. */
const HUGE = 1e6;
/** Up to here the caller's M may stay if none smaller exists: a strict tolerance nearly always copes, and branching is far slower. */
const LARGEST_KEPT_M = 5e7;

export interface HugeTerm {
  row: number;
  term: number;
}

/** The rows in which the caller wrote such a big-M. */
export function hugeTerms(problem: Problem): HugeTerm[] {
  const { rowStart, index, value } = problem;
  const found: HugeTerm[] = [];
  for (let row = 0; row + 1 < rowStart.length; row++) {
    let term = rowStart[row];
    let second = 0;
    for (let k = term + 1; k < rowStart[row + 1]; k++) {
      second = Math.max(second, Math.min(Math.abs(value[k]), Math.abs(value[term])));
      if (Math.abs(value[k]) > Math.abs(value[term])) term = k;
    }
    // Beside dust, any binary would look huge.
    if (
      second > 0 &&
      second > dustLevel(Math.abs(value[term])) &&
      Math.abs(value[term]) > HUGE * second &&
      isBinary(problem, index[term])
    )
      found.push({ row, term });
  }
  return found;
}

// l ≤ a·x + M·z ≤ u  is  z = 0 ⇒ l ≤ a·x ≤ u  and  z = 1 ⇒ l − M ≤ a·x ≤ u − M.
export function lowerHugeTerm(to: Lowering, { row, term }: HugeTerm): void {
  const { lower, upper, ...terms } = rowOf(to.problem, row);
  const [z, m] = [to.problem.index[term], to.problem.value[term]];
  const rest = sumOf(terms).filter(([j]) => j !== z);
  to.when(z, 0, between(lower, rest, upper)).largestM = LARGEST_KEPT_M;
  to.when(z, 1, between(lower - m, rest, upper - m)).largestM = LARGEST_KEPT_M;
}

/** Empties a row that its implications have replaced. */
export function clearRow(problem: Problem, row: number): void {
  problem.value.fill(0, problem.rowStart[row], problem.rowStart[row + 1]);
  problem.rowLower[row] = -Infinity;
  problem.rowUpper[row] = Infinity;
}
