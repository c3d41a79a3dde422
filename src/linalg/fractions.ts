// Between doubles and big integers. Every double is a whole number times a power of two.

/** The least k ≥ 0 for which value · 2ᵏ is whole; 0 for an infinite one. */
export function fractionBits(value: number): number {
  let bits = 0;
  for (let rest = value % 1; Math.abs(rest) > 0; rest = (2 * rest) % 1) bits++;
  return bits;
}

/** value · 2^bits, which must be whole. */
export function toWhole(value: number, bits: number): bigint {
  const own = fractionBits(value);
  // In two steps, as 2^own alone may be too large for a double.
  return BigInt(value * 2 ** (own >> 1) * 2 ** (own - (own >> 1))) << BigInt(bits - own);
}

export const abs = (whole: bigint): bigint => (whole < 0n ? -whole : whole);

/** The length of a number in bits, rounded up to a multiple of four. */
export const bitLength = (whole: bigint): number => 4 * abs(whole).toString(16).length;

/** a / b · 2^exponent, to within two units in the last place. */
export function quotient(a: bigint, b: bigint, exponent = 0): number {
  let [top, bottom, power] = [Number(a), Number(b), exponent];
  if (top === 0) return 0;
  if (!Number.isFinite(top * bottom)) {
    const [cutTop, cutBottom] = [bitLength(a) - 64, bitLength(b) - 64];
    [top, bottom] = [Number(a >> BigInt(cutTop)), Number(b >> BigInt(cutBottom))];
    power += cutTop - cutBottom;
  }
  return (top / bottom) * 2 ** (power >> 1) * 2 ** (power - (power >> 1));
}

/** The same as the nearest double, and what that leaves over. */
export function splitQuotient(a: bigint, b: bigint, exponent = 0): [number, number] {
  const rough = quotient(a, b, exponent);
  if (rough === 0 || !Number.isFinite(rough)) return [rough, 0];
  const bits = Math.max(fractionBits(rough), -exponent);
  const rest = quotient((a << BigInt(exponent + bits)) - toWhole(rough, bits) * b, b, -bits);
  const nearest = rough + rest;
  return [nearest, rough - nearest + rest];
}
