// The debug solution: it knows an optimum of each problem that it is shown, and fails where that value is lost.
// Its optima come from stock HiGHS, and count only once they have been checked here.
import assert from "node:assert/strict";
import { solveWithStock } from "./stock.js";

const valueAt = ({ offset, cost }, x) => cost.reduce((sum, c, j) => sum + c * x[j], offset);

function isPoint({ lower, upper, integer, rowLower, rowUpper, rowStart, index, value }, x, tolerance) {
  const isOutside = (at, least, most, size) => !(Math.max(least - at, at - most) <= tolerance * size);
  if (x.some((at, j) => isOutside(at, lower[j], upper[j], 1) || (integer[j] && at !== Math.round(at)))) return false;
  return rowLower.every((least, i) => {
    let [sum, size, largest] = [0, 0, 0];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      sum += value[k] * x[index[k]];
      size += Math.abs(value[k] * x[index[k]]);
      largest = Math.max(largest, Math.abs(value[k]));
    }
    return !isOutside(sum, least, rowUpper[i], Math.min(1, largest || 1) + 1e-4 * size);
  });
}

const LARGEST_FOR_STOCK = 1e15;
const STRICT = { mip_rel_gap: 0, mip_abs_gap: 0, mip_feasibility_tolerance: 1e-9, primal_feasibility_tolerance: 1e-9 };

/** The first point that one of two runs calls optimal, that keeps the problem to `tolerance`, and that `suffices`. */
function optimumOf(problem, tolerance, suffices = () => true) {
  const { offset, cost, lower, upper, integer, rowLower, rowUpper, rowStart, index, value } = problem;
  if (value.some((a) => Math.abs(a) >= LARGEST_FOR_STOCK)) return undefined;
  const size = { numCols: cost.length, numRows: rowLower.length };
  const data = {
    ...{ ...size, sense: 1, offset, colCost: cost, colLower: lower, colUpper: upper, rowLower, rowUpper },
    matrix: { ...size, format: "csr", starts: rowStart, indices: index, values: value },
    ...(integer.includes(1) && { integrality: Int32Array.from(integer) }),
  };
  for (const presolve of ["on", "off"]) {
    const options = { ...STRICT, presolve, mip_max_nodes: 2000, mip_heuristic_run_feasibility_jump: false };
    const { isOptimal, x: raw } = cost.length > 0 ? solveWithStock(data, options) : { isOptimal: true, x: [] };
    const x = isOptimal && Array.from(raw, (at, j) => (integer[j] ? Math.round(at) : at));
    if (x && isPoint(problem, x, tolerance) && suffices(x)) return x;
  }
}

const slackFor = ({ cost }, x) => 1e-7 * cost.reduce((sum, c, j) => sum + Math.abs(c * x[j]), 1);

export class DebugSolution {
  /** How often each reduction, separator or other cause has been checked against a known optimum. */
  checks = {};
  #optima = new WeakMap();
  #followed;

  follow(problem) {
    const x = optimumOf(problem, 1e-9);
    this.#followed = x && { x, value: valueAt(problem, x), slack: slackFor(problem, x) };
  }

  /** The optimum that it holds may be lost, if the problem that is left has another of the same value. */
  checkReduction(name, left) {
    if (!this.#followed) return;
    const { x, value, slack } = this.#followed;
    this.checks[name] = (this.checks[name] ?? 0) + 1;
    assert.ok(left, `${name} has lost every solution`);
    const { problem, columns } = left;
    const isAsGood = (point) => valueAt(problem, point) <= value + slack;
    const held = Array.from(columns, (j) => x[j]);
    if (isPoint(problem, held, 1e-7) && isAsGood(held)) return;
    const other = optimumOf(problem, 1e-7, isAsGood);
    assert.ok(other, `${name} has lost the optimal value ${value}`);
    for (const [at, j] of columns.entries()) x[j] = other[at];
  }

  checkExclusion(name, problem, bound, excludes) {
    if (!this.#optima.has(problem.cost)) this.#optima.set(problem.cost, optimumOf(problem, 1e-9));
    const x = this.#optima.get(problem.cost);
    if (!x) return;
    this.checks[name] = (this.checks[name] ?? 0) + 1;
    const value = valueAt(problem, x);
    assert.ok(value >= bound - slackFor(problem, x) || !excludes(x), `${name} has lost the optimal value ${value}`);
  }
}
