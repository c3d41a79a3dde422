// The greatest common divisor of doubles, as people write them: whole numbers, or numbers with a few decimals,
// perhaps scaled by a power of two since.

/** Numbers with up to six decimals count. */
const DECIMAL_SCALES = [1, 1e2, 1e6];
/** A multiple of the divisor may be this large, so that a product that rounded to a whole number is no accident. */
const LARGEST_MULTIPLE = 2 ** 36;

/** Euclid's algorithm. It is exact for any two doubles that aren't negative, as their remainder is. */
const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Whole numbers may be as large as doubles hold exactly. */
const isFine = (divisor: number, largest: number, scale: number): boolean =>
  scale === 1 && Number.isInteger(divisor)
    ? largest <= Number.MAX_SAFE_INTEGER
    : largest <= LARGEST_MULTIPLE * (scale === 1 ? divisor : Math.min(1, divisor));

/** The largest g of which all the values from `from` up to `to` are whole multiples, to within their rounding; or 0. */
export function commonDivisor(values: Float64Array, from = 0, to = values.length): number {
  for (const scale of DECIMAL_SCALES) {
    let [divisor, largest] = [0, 0];
    for (let k = from; k < to && isFine(divisor, largest, scale); k++) {
      const scaled = Math.abs(scale * values[k]);
      const size = scale === 1 ? scaled : Math.round(scaled);
      if (scaled === divisor || scaled === 0) continue;
      divisor = Math.abs(scaled - size) <= 2 * Number.EPSILON * size ? gcd(size, divisor) : Number.NaN;
      largest = Math.max(largest, size);
    }
    if (isFine(divisor, largest, scale)) return divisor / scale;
  }
  return 0;
}
