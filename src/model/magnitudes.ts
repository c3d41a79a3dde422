// The sizes of numbers, for scaling.

/** The nearest power of two, by which scaling loses no digits. It is 1 for what is not a positive number. */
export const powerOfTwo = (factor: number): number =>
  factor > 0 && factor < Infinity ? 2 ** Math.round(Math.log2(factor)) : 1;

const LEAST_EXPONENT = -400;
/** Twice the number of values with each exponent. It is all zeros between calls. */
const counts = new Int32Array(-2 * LEAST_EXPONENT);

/** The median size of the values that are finite and not zero, to the nearest power of two; 0 if there are none. */
export function typicalMagnitude(...lists: ArrayLike<number>[]): number {
  let [left, least] = [0, counts.length];
  for (const values of lists) {
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0 || !Number.isFinite(values[k])) continue;
      const exponent = Math.round(Math.log2(Math.abs(values[k])));
      const at = Math.min(counts.length - 1, Math.max(0, exponent - LEAST_EXPONENT));
      counts[at] += 2;
      least = Math.min(least, at);
      left++;
    }
  }
  if (left === 0) return 0;
  let median = least;
  for (; left > counts[median]; median++) left -= counts[median];
  counts.fill(0, least);
  return 2 ** (median + LEAST_EXPONENT);
}
