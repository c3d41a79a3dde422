// A ranged row's second bound is its right-hand side plus its range. In doubles that sum is rounded
// twice and can miss the bound that was written; in decimal it is exact.

function parts(text: string): { digits: bigint; exponent: number } {
  const [mantissa, power = "0"] = text.toLowerCase().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

/** a + sign·b for two decimal numerals. */
export function decimalSum(a: string, sign: 1 | -1, b: string): string {
  const [left, right] = [parts(a), parts(b)];
  const exponent = Math.min(left.exponent, right.exponent);
  const aligned = ({ digits, exponent: own }: typeof left) => digits * 10n ** BigInt(own - exponent);
  const sum = `${aligned(left) + BigInt(sign) * aligned(right)}e${exponent}`;
  const short = parts(String(Number(sum)));
  const isSame = short.exponent >= exponent && aligned(short) === parts(sum).digits;
  return isSame ? String(Number(sum)) : sum;
}
