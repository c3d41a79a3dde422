// The linear algebra of the interior-point method: a scaled copy of the QP, and its quasi-definite system
//   [ Q + D₁   Aᵀ ]
//   [ A       −D₂ ],   for any positive diagonals D₁ and D₂.

import type { Ldl } from "../../linalg/ldl.ts";
import type { Meter } from "../../linalg/ordering.ts";
import type { Symmetric } from "../../linalg/symmetric.ts";
import { multiply, symmetricFrom } from "../../linalg/symmetric.ts";
import { powerOfTwo, typicalMagnitude } from "../../model/magnitudes.ts";
import type { Problem } from "../../model/problem.ts";

const EQUILIBRATION_PASSES = 8;
const REFINEMENTS = 2;
/** Stands in for a pivot that cancellation has ruined. It freezes its variable for one step. */
const RUINED_PIVOT = 1e30;

/** Columns come first, then rows, in every array here. A row's variable is its activity. */
export interface System {
  n: number;
  /** [Q Aᵀ; A 0] */
  matrix: Symmetric;
  cost: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  /** Columns: x = factor · x′. Rows: y = factor · y′ / objectiveFactor. */
  factor: Float64Array;
  objectiveFactor: number;
}

function assembled({ quadratic, rowStart, index, value, cost, rowLower }: Problem): Symmetric {
  const { first = [], second = [], coefficient = [] } = quadratic ?? {};
  const count = first.length + index.length;
  const [rows, columns, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  columns.set(index);
  values.set(value);
  for (let i = 0; i < rowLower.length; i++) rows.fill(cost.length + i, rowStart[i], rowStart[i + 1]);
  rows.set(first, index.length);
  columns.set(second, index.length);
  for (let k = 0; k < first.length; k++) values[index.length + k] = (first[k] === second[k] ? 2 : 1) * coefficient[k];
  return symmetricFrom(cost.length + rowLower.length, rows, columns, values);
}

/** Ruiz's scaling, in place: each pass divides every row and column by the root of its largest entry. */
function equilibrate({ diagonal, start, index, value }: Symmetric): Float64Array {
  const factor = new Float64Array(diagonal.length).fill(1);
  for (let pass = 0; pass < EQUILIBRATION_PASSES; pass++) {
    const step = diagonal.map((entry, j) => {
      let largest = Math.abs(entry);
      for (let k = start[j]; k < start[j + 1]; k++) largest = Math.max(largest, Math.abs(value[k]));
      return powerOfTwo(1 / Math.sqrt(largest));
    });
    for (let j = 0; j < step.length; j++) {
      factor[j] *= step[j];
      diagonal[j] *= step[j] * step[j];
      for (let k = start[j]; k < start[j + 1]; k++) value[k] *= step[j] * step[index[k]];
    }
  }
  return factor;
}

export function systemOf(problem: Problem): System {
  const { quadratic } = problem;
  const n = problem.cost.length;
  const objectiveFactor = powerOfTwo(1 / typicalMagnitude(quadratic?.coefficient ?? problem.cost));
  const coefficient = Float64Array.from(quadratic?.coefficient ?? [], (q) => q * objectiveFactor);
  const matrix = assembled({ ...problem, quadratic: quadratic && { ...quadratic, coefficient } });
  const factor = equilibrate(matrix);
  const joined = (columns: Float64Array, rows: Float64Array) =>
    factor.map((by, k) => (k < n ? columns[k] / by : rows[k - n] * by));
  return {
    n,
    matrix,
    cost: factor.map((by, k) => (k < n ? problem.cost[k] * by * objectiveFactor : 0)),
    lower: joined(problem.lower, problem.rowLower),
    upper: joined(problem.upper, problem.rowUpper),
    factor,
    objectiveFactor,
  };
}

/** What a solve and the arrays around it cost, however small the system. */
const OPERATIONS_PER_SOLVE = 12_000;

/** Factorises with `added` as D₁ and D₂. Returns a function that solves in place, or nothing if the meter ran out. */
export function factorised({ n, matrix }: System, factors: Ldl, added: Float64Array, meter: Meter) {
  const diagonal = added.map((entry, k) => (k < n ? matrix.diagonal[k] + entry : -entry));
  const withSign = (pivot: number, k: number) => {
    const sign = k < n ? 1 : -1;
    return sign * pivot > 0 ? pivot : sign * RUINED_PIVOT;
  };
  if (!factors.factorise(diagonal, withSign, meter)) return undefined;
  const whole = { ...matrix, diagonal };
  const residual = new Float64Array(diagonal.length);
  return (b: Float64Array): void => {
    const wanted = b.slice();
    factors.solve(b);
    for (let round = 0; round < REFINEMENTS; round++) {
      multiply(whole, b, residual);
      for (let k = 0; k < b.length; k++) residual[k] = wanted[k] - residual[k];
      factors.solve(residual);
      for (let k = 0; k < b.length; k++) b[k] += residual[k];
    }
    meter((REFINEMENTS + 1) * (3 * factors.entries + 2 * matrix.index.length + 20 * b.length) + OPERATIONS_PER_SOLVE);
  };
}
