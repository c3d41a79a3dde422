// A linear sum that stands for a sum of products from above: it can't be less, and can be equal. A convex block is a
// sum of squares, Σ d·(Lᵀx)², each with its cone. Any other has a column for each product, or is made convex first:
//   xᵀMx = xᵀ(M + t·I)x − t·Σ x².

import { Definiteness } from "../../check/convexity.ts";
import type { Meter } from "../../linalg/ordering.ts";
import type { Symmetric } from "../../linalg/symmetric.ts";
import type { Products } from "../../model/problem.ts";
import { largestMagnitude } from "../../model/problem.ts";
import { addProduct, noProductsYet } from "../../model/quadratic.ts";
import type { Sum } from "../lowering.ts";
import type { Block, Square } from "./blocks.ts";
import { blocksOf, matrixOf, squaresOf } from "./blocks.ts";
import type { Lifting } from "./lifting.ts";

/** Up to so many products, a column for each gives a better bound for its time than a shift of the diagonal. */
const FEW_PRODUCTS = 1500;
/** A shift this small beside the largest entry is what rounding a covariance matrix calls for. */
const ROUNDED_DATA = 1e-3;
/** The part of the diagonal that a convex block can spare is found by so many halvings. */
const HALVINGS = 6;

export interface Limits {
  /** The rows that a relaxation may have, and the entries of a factorisation. */
  rows: number;
  factorEntries: number;
  meter: Meter;
}

const byProducts = (to: Lifting, { first, second, coefficient }: Products): Sum =>
  Array.from(coefficient, (q, k) => [to.product(first[k], second[k], q), q]);

const bySquares = (to: Lifting, squares: Square[]): Sum =>
  squares.map(([weight, sum]) => {
    const [u, factor] = to.columnFor(sum);
    return [to.square(u), weight * factor * factor];
  });

/** Squares of binaries, and of what binaries switch off, are relaxed far better alone, so they get what can be spared. */
function convexSum(to: Lifting, block: Block, matrix: Symmetric, test: Definiteness): Sum {
  const squares = squaresOf(block, matrix, test.factors);
  const isApart = block.columns.map((j) => to.isOnOrOff(j));
  const holdsWithout = (share: number) => test.holdsWith((entry, at) => (isApart[at] ? (1 - share) * entry : entry));
  let spared = 0;
  for (let k = 1; k <= HALVINGS && isApart.includes(true); k++) if (holdsWithout(spared + 2 ** -k)) spared += 2 ** -k;
  if (spared === 0 || !holdsWithout(spared)) return bySquares(to, squares);
  const apart = block.columns.flatMap((j, at): Square[] =>
    isApart[at] ? [[spared * matrix.diagonal[at], [[j, 1]]]] : [],
  );
  return bySquares(to, [...squaresOf(block, matrix, test.factors), ...apart]);
}

function blockSum(to: Lifting, block: Block, limits: Limits): Sum | undefined {
  const { columns, products } = block;
  const { first, second, coefficient } = products;
  const isFew = first.length <= FEW_PRODUCTS;
  if (first.length === 1 || (isFew && columns.every((j) => to.isBinary(j)))) return byProducts(to, products);
  const matrix = matrixOf(block);
  const test = Definiteness.of(matrix, limits.factorEntries, limits.meter);
  if (test?.isConvex()) return convexSum(to, block, matrix, test);

  const [exact, others] = [noProductsYet(), noProductsYet()];
  for (let k = 0; k < first.length; k++)
    addProduct(to.isBinary(first[k]) || to.isBinary(second[k]) ? exact : others, first[k], second[k], coefficient[k]);
  const fits = to.size + 2 * first.length <= limits.rows;
  if (exact.first.length > 0 && exact.first.length <= FEW_PRODUCTS)
    return sumAbove(to, others, 1, limits)?.concat(byProducts(to, exact));

  const mustShift = !fits || (!isFew && test !== undefined && test.factors.entries < 2 * first.length);
  // Without bounds the concave squares have no chords.
  const { lower, upper } = to.source;
  const mayBeRounded = columns.every((j, at) => matrix.diagonal[at] > 0 && upper[j] - lower[j] < Infinity);
  const shift = mustShift || mayBeRounded ? test?.convexifyingShift() : undefined;
  if (!test || !shift || !(mustShift || shift < ROUNDED_DATA * largestMagnitude(coefficient)))
    return fits ? byProducts(to, products) : undefined;
  const concave: Sum = columns.map((j) => [to.product(j, j, -1), -shift]);
  return concave.concat(bySquares(to, squaresOf(block, matrix, test.factors)));
}

/** The sum for sign times the products. Nothing comes back if it would pass the limits. */
export function sumAbove(to: Lifting, products: Products, sign: number, limits: Limits): Sum | undefined {
  const sums: Sum[] = [];
  for (const block of blocksOf(products, sign)) {
    const sum = limits.meter(2000 + 300 * block.products.first.length) && blockSum(to, block, limits);
    if (!sum) return undefined;
    sums.push(sum);
  }
  return sums.flat();
}
