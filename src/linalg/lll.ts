// Lattice basis reduction (Lenstra, Lenstra and Lovász, 1982), in whole numbers throughout (de Weger, 1987). With
// the Gram–Schmidt vectors b*, d[k] is the product of the first k squared lengths, and λ[k][j] = d[j + 1]·μ[k][j].

import type { WorkClock } from "./clock.ts";
import { abs, bitLength } from "./fractions.ts";

/** Two vectors swap if that shortens the first b* to less than this part, squared: 3/4 is Lovász's own. */
const DELTA = { above: 9n, below: 10n };
/** What one product of big integers costs: this much, and this much for each pair of their 64-bit words. */
const OPERATIONS = { each: 40, perWordPair: 1 };

/**
 * Reduces independent vectors. The k-th short vector is Σ combinations[k][j]·vectors[j], and `inverse` takes
 * coordinates in the given vectors to those in the short ones. Nothing comes back if the clock reaches `until`.
 */
export function reducedBasis(vectors: bigint[][], clock: WorkClock, until: number) {
  const n = vectors.length;
  const identity = () => vectors.map((_, k) => vectors.map((_, j) => BigInt(j === k)));
  const [combinations, inverse, lambda] = [identity(), identity(), identity()];
  const d = [1n];
  const charge = (products: number) => {
    const words = bitLength(d[d.length - 1]) / 64;
    clock.operations += products * (OPERATIONS.each + OPERATIONS.perWordPair * words ** 2);
  };
  for (let k = 0; k < n && clock.operations < until; k++) {
    for (let j = 0; j <= k; j++) {
      let product = vectors[k].reduce((sum, entry, at) => sum + entry * vectors[j][at], 0n);
      for (let i = 0; i < j; i++) product = (d[i + 1] * product - lambda[k][i] * lambda[j][i]) / d[i];
      if (j < k) lambda[k][j] = product;
      else d.push(product);
    }
    charge((k + 1) * (vectors[k].length + 2 * k));
  }

  /** Takes the nearest multiple of vector j off vector k. */
  function shorten(k: number, j: number): void {
    if (2n * abs(lambda[k][j]) <= d[j + 1]) return;
    const q = (2n * lambda[k][j] + (lambda[k][j] > 0n ? d[j + 1] : -d[j + 1])) / (2n * d[j + 1]);
    lambda[k][j] -= q * d[j + 1];
    for (let i = 0; i < j; i++) lambda[k][i] -= q * lambda[j][i];
    for (let i = 0; i < n; i++) {
      combinations[k][i] -= q * combinations[j][i];
      inverse[j][i] += q * inverse[k][i];
    }
    charge(3 + j / 4);
    clock.operations += 4 * n * OPERATIONS.each;
  }

  function swap(k: number, shorter: bigint): void {
    const link = lambda[k][k - 1];
    for (const rows of [combinations, inverse]) [rows[k], rows[k - 1]] = [rows[k - 1], rows[k]];
    for (let j = 0; j < k - 1; j++) [lambda[k][j], lambda[k - 1][j]] = [lambda[k - 1][j], lambda[k][j]];
    for (let i = k + 1; i < n; i++) {
      const old = lambda[i][k];
      lambda[i][k] = (d[k + 1] * lambda[i][k - 1] - link * old) / d[k];
      lambda[i][k - 1] = (shorter * old + link * lambda[i][k]) / d[k + 1];
    }
    d[k] = shorter;
    charge(6 * (n - k));
  }

  for (let k = 1; k < n && clock.operations < until; ) {
    shorten(k, k - 1);
    const shorter = (d[k - 1] * d[k + 1] + lambda[k][k - 1] ** 2n) / d[k];
    charge(6);
    if (DELTA.below * shorter < DELTA.above * d[k]) {
      swap(k, shorter);
      k = Math.max(1, k - 1);
    } else {
      for (let j = k - 2; j >= 0; j--) shorten(k, j);
      k++;
    }
  }
  return clock.operations < until ? { combinations, inverse } : undefined;
}
