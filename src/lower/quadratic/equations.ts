// An objective may be convex only where the equations hold. Adding w·Σ (a·x − b)² over them changes no feasible
// point's value, and for a large enough w makes it convex everywhere (Finsler's lemma).

import { isConvex } from "../../check/convexity.ts";
import type { Meter } from "../../linalg/ordering.ts";
import { powerOfTwo } from "../../model/magnitudes.ts";
import type { Problem, Products, Row } from "../../model/problem.ts";
import { hessianOf, largestMagnitude, rowOf } from "../../model/problem.ts";
import { addProduct, factorsOf, merged, noProductsYet } from "../../model/quadratic.ts";

/** The weights that are tried, beside the largest coefficient. Larger ones would let the test's rounding pass anything. */
const WEIGHTS = [2, 32, 512];
const MAX_PRODUCTS = 200_000;

/** The equations, and the fixed variables, that have a factor of the objective in them. */
function equationsOf(problem: Problem): Row[] {
  const { lower, upper, rowLower, rowUpper } = problem;
  const isFactor = factorsOf({ ...problem, quadraticRows: undefined });
  const rows: Row[] = [];
  for (let j = 0; j < lower.length; j++)
    if (isFactor[j] && lower[j] === upper[j]) rows.push({ index: [j], value: [1], lower: lower[j], upper: lower[j] });
  for (let i = 0; i < rowLower.length; i++) {
    const row = rowLower[i] === rowUpper[i] && rowOf(problem, i);
    if (row && Array.from(row.index).some((j) => isFactor[j])) rows.push(row);
  }
  return rows;
}

function penalised(
  problem: Problem,
  quadratic: Products,
  equations: Row[],
  weight: number,
): Problem & { quadratic: Products } {
  const [cost, products] = [problem.cost.slice(), noProductsYet()];
  let { offset } = problem;
  for (let k = 0; k < quadratic.first.length; k++)
    addProduct(products, quadratic.first[k], quadratic.second[k], quadratic.coefficient[k]);
  for (const { index, value, lower: side } of equations) {
    const w = weight / powerOfTwo(largestMagnitude(value)) ** 2;
    offset += w * side * side;
    for (let k = 0; k < index.length; k++) {
      cost[index[k]] -= 2 * w * side * value[k];
      for (let other = 0; other <= k; other++)
        addProduct(products, index[k], index[other], (other < k ? 2 : 1) * w * value[k] * value[other]);
    }
  }
  return { ...problem, offset, cost, quadratic: merged(products, cost.length) };
}

/** The problem with a convex objective, which may be its own. Nothing comes back if none is found. */
export function withConvexObjective(problem: Problem, maxEntries: number, meter: Meter): Problem | undefined {
  const { quadratic, cost } = problem;
  const holds = (products: Products) =>
    meter(60 * (products.first.length + cost.length)) && isConvex(hessianOf(products, cost.length), maxEntries, meter);
  if (!quadratic || holds(quadratic)) return problem;
  const equations = equationsOf(problem);
  const count = equations.reduce((sum, { index }) => sum + index.length ** 2 / 2, quadratic.first.length);
  for (const weight of equations.length > 0 && count <= MAX_PRODUCTS ? WEIGHTS : []) {
    if (!meter(200 * count)) return undefined;
    const candidate = penalised(
      problem,
      quadratic,
      equations,
      weight * powerOfTwo(largestMagnitude(quadratic.coefficient)),
    );
    if (holds(candidate.quadratic)) return candidate;
  }
  return undefined;
}
