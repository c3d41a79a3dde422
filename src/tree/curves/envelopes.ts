// McCormick's envelopes of w = x·y. At a corner (a, b) of the factors' box, (x − a)·(y − b) keeps one sign, so w is on
// one side of  b·x + a·y − a·b.  Two corners bound it from below, and the other two from above. They close in on the
// product as the box shrinks, and are exact where either factor is on a bound.

import type { Box, Row } from "../../model/problem.ts";
import type { Product } from "../../model/quadratic.ts";

/** A corner further out than this gives no row. */
const FARTHEST = 1e9;

export interface Envelope {
  product: Product;
  /** Which bound of each factor makes its corner. */
  xSide: keyof Box;
  ySide: keyof Box;
}

export const envelopesOf = (products: Product[]): Envelope[] =>
  products.flatMap((product) => {
    const at = (xSide: keyof Box, ySide: keyof Box) => ({ product, xSide, ySide });
    const above = product.x === product.y ? [at("lower", "upper")] : [at("lower", "upper"), at("upper", "lower")];
    return [
      ...(product.notBelow ? [at("lower", "lower"), at("upper", "upper")] : []),
      ...(product.notAbove ? above : []),
    ];
  });

export function envelopeRow({ product: { w, x, y }, xSide, ySide }: Envelope, box: Box): Row {
  const [a, b] = [box[xSide][x], box[ySide][y]];
  const size = Math.max(Math.abs(a), Math.abs(b));
  if (!(size <= FARTHEST)) return { index: [w], value: [1], lower: -Infinity, upper: Infinity };
  const isExact = Number.isSafeInteger(a * b) && Number.isInteger(a) && Number.isInteger(b);
  const rounding = isExact ? 0 : 4 * Number.EPSILON * (x === y ? size * size : Math.abs(a * b));
  const terms = x === y ? { index: [w, x], value: [1, -a - b] } : { index: [w, x, y], value: [1, -b, -a] };
  return xSide === ySide
    ? { ...terms, lower: -a * b - rounding, upper: Infinity }
    : { ...terms, lower: -Infinity, upper: -a * b + rounding };
}
