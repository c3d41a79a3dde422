// Scaling by powers of two moves a matrix into an engine's range, and loses no digits.
import { powerOfTwo, typicalMagnitude } from "../../model/magnitudes.ts";
import type { Problem } from "../../model/problem.ts";
import { hasIntegers } from "../../model/problem.ts";

/** With rows alone scaled, a MIP keeps its columns as they are if all its coefficients are above, and its typical side is below, these. */
const BALANCED = { coefficient: 1e-5, side: 1e4 };
const PASSES = 6;
/** Typical values and right-hand sides within these are left as they are; others are brought to the third. */
const VALUES = { least: 1e-2, most: 1e6, wanted: 64 };

/** x = column · x′, and each row is multiplied by its factor. */
export interface Scaling {
  column: Float64Array;
  row: Float64Array;
}

export const noScaling = ({ cost, rowLower }: Problem): Scaling => ({
  column: new Float64Array(cost.length).fill(1),
  row: new Float64Array(rowLower.length).fill(1),
});

/** Divides each row, or each continuous column, by the geometric mean of its extremes. Returns the least entry before. */
function balance({ rowStart, index, value, integer }: Problem, { column, row }: Scaling, byRow: boolean): number {
  const factors = byRow ? row : column;
  const [least, most] = [new Float64Array(factors.length).fill(Infinity), new Float64Array(factors.length)];
  for (let i = 0; i < row.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      if (value[k] === 0) continue;
      const at = byRow ? i : index[k];
      const size = Math.abs(value[k]) * row[i] * column[index[k]];
      least[at] = Math.min(least[at], size);
      most[at] = Math.max(most[at], size);
    }
  }
  for (let at = 0; at < factors.length; at++)
    if (byRow || !integer[at]) factors[at] *= powerOfTwo(1 / Math.sqrt(least[at] * most[at]));
  return least.reduce((a, b) => Math.min(a, b), Infinity);
}

/** Geometric scaling, in which integer columns stay as they are. */
export function scalingFor(problem: Problem, isThorough: boolean): Scaling {
  const scaling = noScaling(problem);
  const isMip = hasIntegers(problem);
  balance(problem, scaling, true);
  // Scaling a column can shrink its values into an engine's tolerance. A MIP has no duals to show the harm.
  const typicalSide = () =>
    typicalMagnitude(
      ...[problem.rowLower, problem.rowUpper].map((sides) => sides.map((side, i) => side * scaling.row[i])),
    );
  const isEnough =
    isMip && !isThorough && balance(problem, scaling, true) >= BALANCED.coefficient && typicalSide() <= BALANCED.side;
  for (let pass = 0; pass < PASSES && !isEnough; pass++) {
    balance(problem, scaling, false);
    balance(problem, scaling, true);
  }
  if (isMip) return scaling;

  // Without integers, all values may be scaled together, and the matrix stays as it is.
  const { rowLower, rowUpper, lower, upper } = scaled(problem, scaling);
  const typical = typicalMagnitude(rowLower, rowUpper) || typicalMagnitude(lower, upper);
  if (typical === 0 || (typical >= VALUES.least && typical <= VALUES.most)) return scaling;
  const factor = typical / VALUES.wanted;
  return { column: scaling.column.map((by) => by * factor), row: scaling.row.map((by) => by / factor) };
}

export function scaled(problem: Problem, { column, row }: Scaling): Problem {
  const { rowStart, index, quadratic } = problem;
  const value = problem.value.slice();
  for (let i = 0; i < row.length; i++)
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) value[k] *= row[i] * column[index[k]];
  return {
    ...problem,
    cost: problem.cost.map((cost, j) => cost * column[j]),
    quadratic: quadratic && {
      ...quadratic,
      coefficient: Float64Array.from(
        quadratic.coefficient,
        (q, k) => q * column[quadratic.first[k]] * column[quadratic.second[k]],
      ),
    },
    value,
    lower: problem.lower.map((bound, j) => bound / column[j]),
    upper: problem.upper.map((bound, j) => bound / column[j]),
    rowLower: problem.rowLower.map((bound, i) => bound * row[i]),
    rowUpper: problem.rowUpper.map((bound, i) => bound * row[i]),
  };
}
