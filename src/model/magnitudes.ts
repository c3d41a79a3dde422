// The sizes of numbers, for scaling.

/** The nearest power of two, by which scaling loses no digits. It is 1 for what is not a positive number. */
export const powerOfTwo = (factor: number): number =>
  factor > 0 && factor < Infinity ? 2 ** Math.round(Math.log2(factor)) : 1;

/** The median size of the values that are finite and not zero, to the nearest power of two; 0 if there are none. */
export function typicalMagnitude(...lists: ArrayLike<number>[]): number {
  const LEAST_EXPONENT = -400;
  const counts = new Int32Array(-2 * LEAST_EXPONENT);
  let left = 0;
  for (const values of lists) {
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0 || !Number.isFinite(values[k])) continue;
      const exponent = Math.round(Math.log2(Math.abs(values[k])));
      counts[Math.min(counts.length - 1, Math.max(0, exponent - LEAST_EXPONENT))] += 2;
      left++;
    }
  }
  for (let at = 0; left > 0; at++) {
    left -= counts[at];
    if (left <= 0) return 2 ** (at + LEAST_EXPONENT);
  }
  return 0;
}
