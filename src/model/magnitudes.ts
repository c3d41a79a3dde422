// The sizes of numbers, for scaling.

const bits = new DataView(new ArrayBuffer(8));
const BIAS = 1023;

/** The exponent of the power of two that is nearest to a number's size, read from its bits. */
function nearestExponent(value: number): number {
  bits.setFloat64(0, value * Math.SQRT2);
  return ((bits.getUint16(0) >> 4) & 0x7ff) - BIAS;
}

const POWERS = Float64Array.from({ length: 2 * BIAS + 2 }, (_, k) => 2 ** (Math.min(k, 2 * BIAS) - BIAS));

/** The nearest power of two, by which scaling loses no digits. It is 1 for what is not a positive number. */
export const powerOfTwo = (factor: number): number =>
  factor > 0 && factor < Infinity ? POWERS[nearestExponent(factor) + BIAS] : 1;

/** Twice the number of values with each exponent. It is all zeros between calls. */
const counts = new Int32Array(POWERS.length);

/** The median size of the values that are finite and not zero, to the nearest power of two; 0 if there are none. */
export function typicalMagnitude(...lists: ArrayLike<number>[]): number {
  let [left, least, most] = [0, counts.length, 0];
  for (const values of lists) {
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0 || !Number.isFinite(values[k])) continue;
      const at = nearestExponent(values[k]) + BIAS;
      counts[at] += 2;
      least = Math.min(least, at);
      most = Math.max(most, at);
      left++;
    }
  }
  if (left === 0) return 0;
  let median = least;
  for (; left > counts[median]; median++) left -= counts[median];
  for (let at = least; at <= most; at++) counts[at] = 0;
  return POWERS[median];
}
