// Along x + t·d a quadratic is  g(x) + t·∇g(x)·d + t²·q(d).  Far out, the first of q(d) and ∇g(x)·d that is not zero
// decides which way it goes. If no row goes past a side that way, and the objective falls, there is no least objective.

import { CANCELLATION } from "../linalg/mend.ts";
import type { Problem, RowWithProducts } from "../model/problem.ts";
import { largestMagnitude, NO_PRODUCTS, rowOf } from "../model/problem.ts";
import { objectiveRow } from "../model/quadratic.ts";

/** An engine's direction is tried as it is, and with its entries rounded to multiples of these. */
const GRAINS = [1, 1 / 12, 2 ** -20];

/** +1 if the row's sum rises without end, −1 if it falls, and 0 if it stays. */
function trend({ index, value, products }: RowWithProducts, x: Float64Array, d: Float64Array): number {
  const { first, second, coefficient } = products;
  const [curve, slope] = [
    [0, 0],
    [0, 0],
  ];
  const add = (sum: number[], term: number) => {
    sum[0] += term;
    sum[1] += Math.abs(term);
  };
  for (let k = 0; k < index.length; k++) add(slope, value[k] * d[index[k]]);
  for (let k = 0; k < first.length; k++) {
    add(curve, coefficient[k] * d[first[k]] * d[second[k]]);
    add(slope, coefficient[k] * x[first[k]] * d[second[k]]);
    add(slope, coefficient[k] * d[first[k]] * x[second[k]]);
  }
  const signOf = ([sum, terms]: number[]) => (Math.abs(sum) > CANCELLATION * terms ? Math.sign(sum) : 0);
  // A curvature that is only just lost in rounding may be a real one, however slight.
  return signOf(curve) || (curve[0] === 0 ? signOf(slope) : Number.NaN);
}

function isRay(problem: Problem, x: Float64Array, d: Float64Array): boolean {
  const { lower, upper, rowLower, quadraticRows = [] } = problem;
  const allows = (way: number, least: number, most: number) =>
    way === 0 || (way > 0 ? most === Infinity : way < 0 && least === -Infinity);
  const holds = (row: RowWithProducts) => allows(trend(row, x, d), row.lower, row.upper);
  return (
    trend(objectiveRow(problem), x, d) < 0 &&
    d.every((step, j) => allows(step, lower[j], upper[j])) &&
    rowLower.every((_, i) => holds({ ...rowOf(problem, i), products: NO_PRODUCTS })) &&
    quadraticRows.every(holds)
  );
}

/** The direction, or one near it, if the objective falls without end along it from the feasible point x. */
export function curvedRay(problem: Problem, x: Float64Array, direction: Float64Array): Float64Array | undefined {
  const { lower, upper } = problem;
  const free = direction.map((step, j) => ((step > 0 ? upper[j] === Infinity : lower[j] === -Infinity) ? step : 0));
  const size = largestMagnitude(free);
  const unit = free.map((step) => step / size);
  const rounded = GRAINS.map((grain) => unit.map((step) => Math.round(step / grain) * grain + 0));
  return size > 0 && size < Infinity ? [...rounded, unit].find((d) => isRay(problem, x, d)) : undefined;
}
