// A quadratic is convex when its Hessian has no negative eigenvalue, that is, when L·D·Lᵀ has positive pivots.

import { Ldl } from "../linalg/ldl.ts";
import type { Meter } from "../linalg/ordering.ts";
import type { Symmetric } from "../linalg/symmetric.ts";
import { largestMagnitude } from "../model/problem.ts";

/** With the diagonal scaled to 1, this shift lets a singular matrix through despite rounding. */
const SHIFT = 1e-10;
/** Halvings of the logarithm's range, which give the least eigenvalue to about one part in a hundred. */
const BISECTIONS = 13;
/** The least eigenvalue is sought down to this part of the largest. */
const SMALLEST_EIGENVALUE = 1e-17;

export type Convexity =
  | { is: "convex" }
  | { is: "undecided" }
  /** `leastEigenvalue` errs downwards, so adding its size to the diagonal makes the Hessian convex. */
  | { is: "nonconvex"; leastEigenvalue: number; largestEntry: number };

/** For each column, the sum of the sizes of its entries off the diagonal. */
function offDiagonalSums({ diagonal, start, value }: Symmetric): Float64Array {
  return diagonal.map((_, j) => {
    let sum = 0;
    for (let k = start[j]; k < start[j + 1]; k++) sum += Math.abs(value[k]);
    return sum;
  });
}

/** Decides whether the Hessian is convex, within a factor of `maxEntries` and what the meter allows. */
export function convexityOf(hessian: Symmetric, maxEntries: number, meter: Meter): Convexity {
  const { diagonal } = hessian;
  const sums = offDiagonalSums(hessian);
  if (diagonal.every((entry, j) => entry + SHIFT * Math.abs(entry) >= sums[j])) return { is: "convex" };
  const factors = Ldl.analyse(hessian, maxEntries, meter);
  if (!factors) return { is: "undecided" };

  /** Nothing comes back if the meter ran out. */
  const isDefinite = (shifted: (entry: number) => number): boolean | undefined => {
    let failed = false;
    const positive = (pivot: number, j: number) => {
      if (pivot === 0 && sums[j] === 0) return 1;
      failed = !(pivot > 0);
      return failed ? Number.NaN : pivot;
    };
    return factors.factorise(diagonal.map(shifted), positive, meter) || (failed ? false : undefined);
  };
  const isConvex = isDefinite((entry) => entry * (1 + SHIFT));
  if (isConvex !== false) return { is: isConvex ? "convex" : "undecided" };

  // Gershgorin's discs bound the eigenvalues, and Q + t·I is definite exactly when t > −λ.
  let enough = sums.reduce((most, sum, j) => Math.max(most, sum - diagonal[j]), 0);
  let tooLittle = SMALLEST_EIGENVALUE * enough;
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = Math.sqrt(enough * tooLittle);
    const verdict = isDefinite((entry) => entry + middle);
    if (verdict === undefined) break;
    if (verdict) enough = middle;
    else tooLittle = middle;
  }
  const largestEntry = Math.max(largestMagnitude(diagonal), largestMagnitude(hessian.value));
  return { is: "nonconvex", leastEigenvalue: -enough, largestEntry };
}
