// Units for the continuous variables of a quadratic problem in which its numbers are near 1. In logarithms that is
// least squares (Curtis and Reid, 1972): each coefficient is multiplied by the unit of its row and by those of its one
// or two variables, and each bound is divided by its variable's.

import type { Problem, Products, Reformulation, RowWithProducts } from "../../model/problem.ts";
import { NO_PRODUCTS, rowOf } from "../../model/problem.ts";
import { factorsOf, objectiveRow } from "../../model/quadratic.ts";

const SWEEPS = 12;
/** Units are changed only if some factor's is off by this many powers of two, as a model's own are seldom improved on. */
const LEAST_EXPONENT = 5;
/** The pull of each unit towards 1, beside that of one coefficient. */
const INERTIA = 0.05;
/** A bound beyond this says nothing of the variable's size. */
const FAR = 1e7;

/** Tells of each number of a row: its logarithm, and its variables or −1. */
function visit(
  { index, value, products, lower, upper }: RowWithProducts,
  tell: (size: number, a: number, b: number) => void,
): void {
  const counts = (number: number) => number !== 0 && Number.isFinite(number);
  for (let k = 0; k < index.length; k++) if (counts(value[k])) tell(Math.log2(Math.abs(value[k])), index[k], -1);
  for (let k = 0; k < products.first.length; k++)
    tell(Math.log2(Math.abs(products.coefficient[k])), products.first[k], products.second[k]);
  for (const side of [lower, upper]) if (counts(side) && Math.abs(side) < FAR) tell(Math.log2(Math.abs(side)), -1, -1);
}

function exponentsFor(problem: Problem): Float64Array {
  const { lower, upper, integer, rowLower, quadraticRows = [] } = problem;
  const linear = Array.from(rowLower, (_, i) => ({ ...rowOf(problem, i), products: NO_PRODUCTS }));
  const exponent = new Float64Array(lower.length);
  const of = (j: number) => (j < 0 ? 0 : exponent[j]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const [excess, weight] = [exponent.map((own) => INERTIA * own), exponent.map(() => INERTIA)];
    for (const row of [objectiveRow(problem), ...linear, ...quadraticRows]) {
      let [sum, count] = [0, 0];
      visit(row, (size, a, b) => {
        sum += size + of(a) + of(b);
        count++;
      });
      visit(row, (size, a, b) => {
        for (const j of a < 0 ? [] : b < 0 ? [a] : [a, b]) {
          excess[j] += size + of(a) + of(b) - sum / count;
          weight[j] += b < 0 ? 1 : 2;
        }
      });
    }
    for (let j = 0; j < exponent.length; j++) {
      const size = Math.max(Math.abs(lower[j]), Math.abs(upper[j]));
      const isTelling = Number(size > 0 && size < FAR);
      if (!integer[j])
        exponent[j] -= (excess[j] + (isTelling && exponent[j] - Math.log2(size))) / (weight[j] + isTelling);
    }
  }
  return exponent.map(Math.round);
}

/** Nothing comes back if the problem's own units will do. */
export function inBetterUnits(problem: Problem): Reformulation | undefined {
  const exponent = exponentsFor(problem);
  if (!factorsOf(problem).some((isFactor, j) => isFactor && Math.abs(exponent[j]) >= LEAST_EXPONENT)) return undefined;
  const unit = exponent.map((power) => 2 ** power);
  const scaled = ({ first, second, coefficient }: Products) => ({
    first,
    second,
    coefficient: Float64Array.from(coefficient, (q, k) => q * unit[first[k]] * unit[second[k]]),
  });
  const project = (x: Float64Array) => x.map((value, j) => value / unit[j]);
  const postsolve = (x: Float64Array) => x.map((value, j) => value * unit[j]);
  const quadraticRows = problem.quadraticRows?.map((row) => ({
    ...row,
    value: Float64Array.from(row.value, (a, k) => a * unit[row.index[k]]),
    products: scaled(row.products),
  }));
  const changed = {
    ...problem,
    cost: postsolve(problem.cost),
    quadratic: problem.quadratic && scaled(problem.quadratic),
    quadraticRows,
    lower: project(problem.lower),
    upper: project(problem.upper),
    value: problem.value.map((a, k) => a * unit[problem.index[k]]),
  };
  return { problem: changed, project, postsolve };
}
