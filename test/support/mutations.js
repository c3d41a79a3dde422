// Damages a request a little, as a faulty program or a cut-off upload would.

const WORDS = [
  "1e999",
  "-1e99",
  "1e-320",
  "NaN",
  "-0",
  "2147483648",
  "null",
  "[",
  "{",
  '"',
  "\\",
  "\n",
  " ",
  ",",
  "inf",
  "RANGES",
  "FR",
  "<=",
  "free",
  ":",
  "\0",
  "\xff",
];

export function mutated({ int, pick }, source) {
  const bytes = [...Buffer.from(source)];
  for (let edits = int(1, 3); edits > 0; edits--) {
    const at = int(0, bytes.length - 1);
    const digit = bytes.findIndex((byte, k) => k >= at && byte >= 48 && byte <= 57);
    pick([
      () => bytes.splice(at),
      () => bytes.splice(at, int(1, 8)),
      () => bytes.splice(at, 1, int(0, 255)),
      () => bytes.splice(at, 1, bytes[at] ^ (1 << int(0, 7))),
      () => bytes.splice(at, 0, ...bytes.slice(int(0, at), at)),
      () => bytes.splice(at, int(0, 2), ...Buffer.from(pick(WORDS), "latin1")),
      () => bytes.splice(digit, 1, ...Buffer.from(pick(WORDS.slice(0, 7)))),
    ])();
  }
  return Uint8Array.from(bytes);
}
