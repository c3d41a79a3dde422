// Scaling by powers of two moves a matrix into an engine's range, and loses no digits.
import { typicalMagnitude } from "../../model/magnitudes.ts";
import type { Problem } from "../../model/problem.ts";
import { hasIntegers } from "../../model/problem.ts";
import type { Scaling } from "../../model/scaling.ts";
import { GEOMETRIC_MEAN, noScaling, scaleColumns, scaledEntries, scaleRows } from "../../model/scaling.ts";

/** With rows alone scaled, a MIP keeps its columns as they are if all its coefficients are above, and its typical side is below, these. */
const BALANCED = { coefficient: 1e-5, side: 1e4 };
const PASSES = 6;
/** Typical values and right-hand sides within these are left as they are; others are brought to the third. */
const VALUES = { least: 1e-2, most: 1e6, wanted: 64 };

/** Geometric scaling, in which integer columns stay as they are. */
export function scalingFor(problem: Problem, isThorough: boolean): Scaling {
  const scaling = noScaling(problem);
  const isMip = hasIntegers(problem);
  scaleRows(problem, scaling, GEOMETRIC_MEAN);
  // Scaling a column can shrink its values into an engine's tolerance. A MIP has no duals to show the harm.
  const typicalSide = () =>
    typicalMagnitude(
      ...[problem.rowLower, problem.rowUpper].map((sides) => sides.map((side, i) => side * scaling.row[i])),
    );
  const isEnough =
    isMip &&
    !isThorough &&
    scaleRows(problem, scaling, GEOMETRIC_MEAN) >= BALANCED.coefficient &&
    typicalSide() <= BALANCED.side;
  for (let pass = 0; pass < PASSES && !isEnough; pass++) {
    scaleColumns(problem, scaling, GEOMETRIC_MEAN, problem.integer);
    scaleRows(problem, scaling, GEOMETRIC_MEAN);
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
  const { quadratic } = problem;
  const value = scaledEntries(problem, { column, row });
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
