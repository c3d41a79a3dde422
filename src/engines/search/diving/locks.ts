import { ints } from "../../../linalg/arrays.ts";
import type { Problem } from "../../../model/problem.ts";

/** For each variable, how many rows could be broken by lowering it, at 2j, and by raising it, at 2j + 1. */
export function locksOf({ cost, rowStart, index, value, rowLower, rowUpper }: Problem): Int32Array {
  const locks = ints(2 * cost.length);
  for (let i = 0; i < rowLower.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const rises = Number(value[k] > 0);
      if (rowUpper[i] < Infinity) locks[2 * index[k] + rises]++;
      if (rowLower[i] > -Infinity) locks[2 * index[k] + 1 - rises]++;
    }
  }
  return locks;
}
