// The last resort for a small convex QP, since HiGHS's own method fails on a few in a hundred.
// It is the proximal method of multipliers: with bounds taken as rows, each round minimises
//   f(x) + |x − x̂|²/2γ + Σ σ/2 · dist(a·x + w/σ, [l, u])²
// by Newton's method, then moves w and x̂. Only a point whose duals verify is returned.
import { gradientAt, provesOptimal } from "../../model/duality.ts";
import { activityOf, hessianOf, objectiveAt, type Problem, type Row, rowOf, sizeOf } from "../../model/problem.ts";
import { remaining, SECONDS_PER_ENTRY } from "../../solve/budget.ts";
import { Incumbent } from "../../solve/incumbent.ts";
import { ENGINE_NAME } from "../../version.ts";
import type { Outcome, Task } from "../engine.ts";
import { scale } from "../highs/scaling.ts";

const MAX_VARIABLES = 500;
const ROUNDS = 80;
const NEWTON_STEPS = 60;
/** σ doubles each round from the first figure to the second; more would drown w in rounding error. */
const PENALTY = [1e3, 1e8];
/** 1/γ is this part of σ, which keeps the Newton matrix positive definite in doubles. */
const PROXIMAL = 1e-12;
const BISECTIONS = 70;

/** Solves H·d = b in place, for a positive definite H of which the lower triangle is given. */
function choleskySolve(matrix: Float64Array[], b: Float64Array): void {
  matrix.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      let sum = row[j];
      for (let k = 0; k < j; k++) sum -= row[k] * matrix[j][k];
      row[j] = j < i ? sum / matrix[j][j] : Math.sqrt(Math.max(sum, Number.EPSILON * row[i]));
    }
    for (let k = 0; k < i; k++) b[i] -= row[k] * b[k];
    b[i] /= row[i];
  });
  for (let i = b.length - 1; i >= 0; i--) {
    b[i] /= matrix[i][i];
    for (let k = 0; k < i; k++) b[k] -= matrix[i][k] * b[i];
  }
}

const overshoot = ({ lower, upper }: Row, value: number) => value - Math.min(upper, Math.max(lower, value));
const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** The step that minimises a convex function along a line, from its derivative. */
function exactStep(slopeAt: (step: number) => number): number {
  let [near, far] = [0, 1];
  for (let k = 0; k < BISECTIONS && slopeAt(far) < 0; k++) [near, far] = [far, 2 * far];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (near + far) / 2;
    if (slopeAt(middle) < 0) near = middle;
    else far = middle;
  }
  return far;
}

export function solveQuadratic(original: Problem, task: Task): Outcome | undefined {
  const n = original.cost.length;
  if (!original.quadratic || n > MAX_VARIABLES) return undefined;
  const { problem, column, row: rowFactor, objective } = scale(original);
  const hessian = hessianOf(problem.quadratic ?? original.quadratic);
  const curvature = { ...problem, cost: new Float64Array(n) };
  const rows: Row[] = Array.from(problem.rowLower, (_, i) => rowOf(problem, i));
  for (let j = 0; j < n; j++) rows.push({ index: [j], value: [1], lower: problem.lower[j], upper: problem.upper[j] });
  const operations = rows.reduce(
    (sum, { index }) => sum + index.length ** 2,
    n ** 3 / 12 + 4 * BISECTIONS * rows.length + 20 * sizeOf(problem),
  );
  const x = new Float64Array(n);
  const w = new Float64Array(rows.length);

  /** One Newton step. Returns whether it changed which rows press, that is, whether another is needed. */
  function improve(centre: Float64Array, penalty: number): boolean {
    const proximal = PROXIMAL * penalty;
    const levels = rows.map((row, i) => activityOf(row, x) + w[i] / penalty);
    const smooth = gradientAt(problem, x).map((g, j) => g + proximal * (x[j] - centre[j]));
    const direction = smooth.map((g) => -g);
    const matrix = Array.from(x, (_, i) =>
      Float64Array.from({ length: i + 1 }, (__, j) => (hessian.get(i)?.get(j) ?? 0) + (i === j ? proximal : 0)),
    );
    rows.forEach((row, i) => {
      const force = penalty * overshoot(row, levels[i]);
      for (let k = 0; force !== 0 && k < row.index.length; k++) {
        direction[row.index[k]] -= force * row.value[k];
        for (let l = 0; l < row.index.length; l++)
          if (row.index[l] <= row.index[k]) matrix[row.index[k]][row.index[l]] += penalty * row.value[k] * row.value[l];
      }
    });
    choleskySolve(matrix, direction);
    const rates = rows.map((row) => activityOf(row, direction));
    const [slope, bend] = [
      dot(smooth, direction),
      dot(gradientAt(curvature, direction), direction) + proximal * dot(direction, direction),
    ];
    const step = exactStep((t) =>
      rows.reduce(
        (sum, row, i) => sum + penalty * rates[i] * overshoot(row, levels[i] + t * rates[i]),
        slope + t * bend,
      ),
    );
    for (let j = 0; j < n; j++) x[j] += step * direction[j];
    return rows.some(
      (row, i) => Math.sign(overshoot(row, levels[i])) !== Math.sign(overshoot(row, levels[i] + step * rates[i])),
    );
  }

  for (let round = 0; round < ROUNDS; round++) {
    // After the largest penalty has found the rows that press, a gentle one gives their multipliers more exactly.
    const penalty =
      round < ROUNDS / 2
        ? Math.min(PENALTY[0] * 2 ** round, PENALTY[1])
        : Math.max(PENALTY[1] / 2 ** (round - ROUNDS / 2), PENALTY[0]);
    const centre = x.slice();
    for (let k = 0, more = true; more && k < NEWTON_STEPS; k++) {
      task.budget.spend(operations * SECONDS_PER_ENTRY);
      if (remaining(task.budget) === 0) return undefined;
      more = improve(centre, penalty);
    }
    for (const [i, row] of rows.entries()) w[i] = penalty * overshoot(row, activityOf(row, x) + w[i] / penalty);
    const point = new Incumbent(original, task).offer(
      x.map((value, j) => value * column[j]),
      ENGINE_NAME.quick,
    );
    const duals = rowFactor.map((factor, i) => (0 - w[i] * factor) / objective);
    if (point && provesOptimal(original, point, duals))
      return { status: "optimal", engine: ENGINE_NAME.quick, x: point, duals, bound: objectiveAt(original, point) };
  }
  return undefined;
}
