// Second-order cones as people write them: squares on one side, and on the other a square or a product whose factors
// can't change sign. Terms of first degree are taken into the squares, so (x − 1)² + y² ≤ (t + 2)² is one too. Then
//   Σ d·u² ≤ c·y·z   becomes   u² ≤ r·z  for each u,  and  Σ d·r ≤ c·y,
// as tangents close in on these small cones much sooner than on the whole (Vielma and others, 2017).

import { Definiteness } from "../../check/convexity.ts";
import { ROUNDING } from "../../check/feasibility.ts";
import type { RowWithProducts } from "../../model/problem.ts";
import { addProduct, noProductsYet } from "../../model/quadratic.ts";
import type { Sum } from "../lowering.ts";
import { atMost } from "../lowering.ts";
import type { Block, Square } from "./blocks.ts";
import { blocksOf, matrixOf, squaresOf } from "./blocks.ts";
import type { Limits } from "./forms.ts";
import type { Lifting } from "./lifting.ts";

const isNegative = ({ products: { first, second, coefficient } }: Block): boolean =>
  first.length === 1 && (first[0] !== second[0] || coefficient[0] < 0);

/** The sign that x + shift keeps, or 0. */
const signOf = ({ source }: Lifting, j: number, shift: number): number =>
  source.lower[j] + shift >= 0 ? 1 : source.upper[j] + shift <= 0 ? -1 : 0;

/** The blocks, the linear terms and a constant together, if they are a sum of squares. */
function completedSquares(to: Lifting, blocks: Block[], linear: Map<number, number>, constant: number, limits: Limits) {
  const all = noProductsYet();
  for (const { first, second, coefficient } of blocks.map(({ products }) => products))
    for (let k = 0; k < first.length; k++) addProduct(all, first[k], second[k], coefficient[k]);
  for (const [j, a] of linear) addProduct(all, j, to.one, a);
  if (constant !== 0) addProduct(all, to.one, to.one, constant);
  const squares: Square[][] = [];
  for (const block of blocksOf(all, 1)) {
    if (isNegative(block)) return undefined;
    if (block.columns.length === 1) {
      squares.push([[block.products.coefficient[0], [[block.columns[0], 1]]]]);
      continue;
    }
    const matrix = matrixOf(block);
    const test = Definiteness.of(matrix, limits.factorEntries, limits.meter);
    if (!test?.isConvex()) return undefined;
    squares.push(squaresOf(block, matrix, test.factors));
  }
  return squares.flat();
}

/** Lifts sign · row ≤ side if it is a cone. Returns whether it is. */
export function liftCone(to: Lifting, row: RowWithProducts, sign: number, side: number, limits: Limits): boolean {
  const blocks = blocksOf(row.products, sign);
  const [negative, another] = blocks.filter(isNegative);
  const inProducts = new Set(blocks.flatMap(({ columns }) => columns));
  const linear = new Map(Array.from(row.index, (j, k) => [j, sign * row.value[k]]));
  if (!negative || another || [...linear.keys()].some((j) => !inProducts.has(j))) return false;

  // c·y·z + a·y + b·z = c·(y + b/c)·(z + a/c) − a·b/c, where for a square a and b are half of its linear term each.
  const {
    first: [y],
    second: [z],
    coefficient: [c],
  } = negative.products;
  const [a, b] = [y, z].map((j) => (linear.get(j) ?? 0) / (y === z ? 2 : 1));
  const signs = [signOf(to, y, b / c), signOf(to, z, a / c)];
  if (!(c * signs[0] * signs[1] < 0)) return false;
  linear.delete(y);
  linear.delete(z);
  const left = -side - (a * b) / c;
  const constant = Math.abs(left) > ROUNDING * Math.abs(side) ? left : 0;
  const squares = completedSquares(
    to,
    blocks.filter((block) => block !== negative),
    linear,
    constant,
    limits,
  );
  if (!squares) return false;

  const factor = (j: number, shift: number, by: number) =>
    to.columnFor(
      shift === 0
        ? [[j, by]]
        : [
            [j, by],
            [to.one, by * shift],
          ],
      0,
    );
  const [t, tFactor] = factor(z, a / c, signs[1]);
  const [v, vFactor] = y === z ? [t, tFactor] : factor(y, b / c, signs[0]);
  const sum: Sum = squares.map(([weight, terms]) => {
    const [x, by] = to.columnFor(terms);
    const s = to.column(0, Infinity, (point) => (point[t] > 0 ? point[x] ** 2 / point[t] : 0));
    to.cones.push({ x, s, t, isSquare: false });
    return [s, weight * by * by];
  });
  to.rows.push(atMost([...sum, [v, -Math.abs(c) * tFactor * vFactor]], 0));
  return true;
}
