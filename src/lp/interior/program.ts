// A convex problem in the form that the interior-point method works on, scaled:
//   min ½ xᵀPx + q·x   with   A·x = b on the equations,   and   s = G·x − h in a cone.
// Columns and rows are both nodes, the columns first. A node's value is its column's x, or its row's activity. Each
// entry of s depends on one node: first come the finite bounds, each s ≥ 0, and then three entries for each cone.

import type { Symmetric } from "../../linalg/symmetric.ts";
import { multiply } from "../../linalg/symmetric.ts";
import { powerOfTwo } from "../../model/magnitudes.ts";
import type { Problem } from "../../model/problem.ts";
import { hessianOf, largestMagnitude, NO_PRODUCTS } from "../../model/problem.ts";
import type { Cone } from "../../model/quadratic.ts";

const EQUILIBRATION_PASSES = 6;
/** No node is scaled by more than this. */
const LARGEST_FACTOR = 2 ** 14;
/** A bound from here on stands for none. */
const FAR = 1e15;

export interface Program {
  n: number;
  hessian: Symmetric;
  cost: Float64Array;
  /** A, by rows. Fixed columns and free rows have only zeros in it. */
  rowStart: Int32Array;
  index: Int32Array;
  value: Float64Array;
  /** By node. A fixed column has been moved to 0. */
  lower: Float64Array;
  upper: Float64Array;
  /** s[e] = weight[e] · (the value of node[e]) − h[e]. The first `sides` entries are bounds. */
  sides: number;
  node: Int32Array;
  weight: Float64Array;
  h: Float64Array;
  /** Columns: x = fixed + factor · x′. Rows: y = factor · y′ / objectiveFactor. */
  fixed: Float64Array;
  factor: Float64Array;
  objectiveFactor: number;
}

type Matrices = Pick<Program, "n" | "hessian" | "rowStart" | "index" | "value">;

/** Ruiz's scaling, in place: each pass divides every row and column of [P Aᵀ; A 0] by the root of its largest entry. */
function equilibrate({ n, hessian, rowStart, index, value }: Matrices): Float64Array {
  const m = rowStart.length - 1;
  const [factor, step] = [new Float64Array(n + m).fill(1), new Float64Array(n + m)];
  for (let pass = 0; pass < EQUILIBRATION_PASSES; pass++) {
    step.fill(0, n);
    for (let j = 0; j < n; j++) {
      step[j] = Math.abs(hessian.diagonal[j]);
      for (let k = hessian.start[j]; k < hessian.start[j + 1]; k++)
        step[j] = Math.max(step[j], Math.abs(hessian.value[k]));
    }
    for (let i = 0; i < m; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const size = Math.abs(value[k]);
        if (size > step[index[k]]) step[index[k]] = size;
        if (size > step[n + i]) step[n + i] = size;
      }
    }
    for (let k = 0; k < step.length; k++) {
      const wanted = factor[k] * powerOfTwo(1 / Math.sqrt(step[k]));
      step[k] = Math.min(LARGEST_FACTOR, Math.max(1 / LARGEST_FACTOR, wanted)) / factor[k];
      factor[k] *= step[k];
    }
    scaleSymmetric(hessian, step, 1);
    for (let i = 0; i < m; i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) value[k] *= step[n + i] * step[index[k]];
  }
  return factor;
}

function scaleSymmetric({ diagonal, start, index, value }: Symmetric, by: Float64Array, all: number): void {
  for (let j = 0; j < diagonal.length; j++) {
    diagonal[j] *= all * by[j] * by[j];
    for (let k = start[j]; k < start[j + 1]; k++) value[k] *= all * by[j] * by[index[k]];
  }
}

/** The problem's data, with its fixed columns moved to 0 and cleared. */
function withoutFixed(problem: Problem) {
  const { rowStart, index } = problem;
  const [n, m] = [problem.cost.length, problem.rowLower.length];
  const [lower, upper] = [new Float64Array(n + m), new Float64Array(n + m)];
  const isFree = problem.lower.map((bound, j) => Number(bound < problem.upper[j]));
  const fixed = problem.lower.map((bound, j) => (isFree[j] ? 0 : bound));
  const hessian = hessianOf(problem.quadratic ?? NO_PRODUCTS, n);
  const [cost, value] = [new Float64Array(n), problem.value.slice()];
  multiply(hessian, fixed, cost);
  scaleSymmetric(hessian, isFree, 1);
  for (let j = 0; j < n; j++) {
    cost[j] = isFree[j] * (cost[j] + problem.cost[j]);
    lower[j] = problem.lower[j] > -FAR ? problem.lower[j] - fixed[j] : -Infinity;
    upper[j] = problem.upper[j] < FAR ? problem.upper[j] - fixed[j] : Infinity;
  }
  for (let i = 0; i < m; i++) {
    const binds = problem.rowLower[i] > -FAR || problem.rowUpper[i] < FAR;
    let [taken, isEmpty] = [0, true];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      taken += value[k] * fixed[index[k]];
      if (!binds || !isFree[index[k]]) value[k] = 0;
      isEmpty &&= value[k] === 0;
    }
    // Whether a row of constants holds is for the checker to say.
    lower[n + i] = problem.rowLower[i] > -FAR && !isEmpty ? problem.rowLower[i] - taken : -Infinity;
    upper[n + i] = problem.rowUpper[i] < FAR && !isEmpty ? problem.rowUpper[i] - taken : Infinity;
  }
  return { n, hessian, cost, rowStart, index, value, lower, upper, fixed };
}

/** The problem's quadratic objective must be convex. One with cones has a linear objective. */
export function programOf(problem: Problem, cones: Cone[]): Program {
  const data = withoutFixed(problem);
  const { n, hessian, cost, lower, upper, fixed } = data;
  const factor = equilibrate(data);
  for (let j = 0; j < n; j++) cost[j] *= factor[j];
  const curvature = hessian.diagonal.reduce((sum, entry) => sum + entry, 0) / n;
  const objectiveFactor = powerOfTwo(1 / Math.max(curvature, largestMagnitude(cost)));
  scaleSymmetric(hessian, new Float64Array(n).fill(1), objectiveFactor);
  for (let j = 0; j < n; j++) cost[j] *= objectiveFactor;

  const most = 2 * lower.length + 3 * cones.length;
  const [node, weight, h] = [new Int32Array(most), new Float64Array(most), new Float64Array(most)];
  let count = 0;
  const add = (k: number, by: number, constant: number) => {
    node[count] = k;
    weight[count] = by;
    h[count++] = constant;
  };
  for (let k = 0; k < lower.length; k++) {
    lower[k] *= k < n ? 1 / factor[k] : factor[k];
    upper[k] *= k < n ? 1 / factor[k] : factor[k];
    if (lower[k] > -Infinity && lower[k] < upper[k]) add(k, 1, lower[k]);
    if (upper[k] < Infinity && lower[k] < upper[k]) add(k, -1, -upper[k]);
  }
  const sides = count;
  for (const { s, t, x } of cones)
    for (const j of [s, t, x])
      add(Math.max(0, j), j < 0 || lower[j] === upper[j] ? 0 : factor[j], j < 0 ? -1 : -fixed[j]);
  const entries = { node: node.slice(0, count), weight: weight.slice(0, count), h: h.slice(0, count) };
  return { ...data, ...entries, sides, factor, objectiveFactor };
}

/** Sets the rows' entries of v to the activities of its columns. */
export function fillActivities({ n, rowStart, index, value }: Program, v: Float64Array): void {
  for (let i = 0; n + i < v.length; i++) {
    let sum = 0;
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) sum += value[k] * v[index[k]];
    v[n + i] = sum;
  }
}

/** Adds Aᵀ times the rows' entries of v to its columns' entries. */
export function addRowsToColumns({ n, rowStart, index, value }: Program, v: Float64Array): void {
  for (let i = 0; n + i < v.length; i++) {
    const by = v[n + i];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) v[index[k]] += value[k] * by;
  }
}
