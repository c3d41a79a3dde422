import { parseNumber } from "../text.ts";

/** A number in protobuf's text format, which also has 1.5f, 0x10, the octal 010, and nan. */
export function textProtoNumber(text: string): number | undefined {
  const [, minus, hex, octal] = /^(-?)(?:0x([\da-f]+)|0([0-7]+))$/i.exec(text) ?? [];
  if (hex || octal) return (minus ? -1 : 1) * (hex ? Number.parseInt(hex, 16) : Number.parseInt(octal, 8));
  return /^-?nan$/i.test(text) ? Number.NaN : parseNumber(text.replace(/(?<=[\d.])f$/i, ""));
}
