// From an LP's optimal vertex and its duals to a basis that has both. What lies between its bounds must be basic, and
// what has a price must not. At a degenerate vertex that leaves a choice, and a wrong one costs as many pivots as a new
// solve. So a guess is mended by exchanges, none of which moves the point (after Megiddo, 1991).

import { ints } from "../linalg/arrays.ts";
import type { WorkClock } from "../linalg/clock.ts";
import type { Problem } from "../model/problem.ts";
import { activityOf, rowOf, sizeOf } from "../model/problem.ts";
import type { Basis } from "../model/result.ts";
import { BASIS_STATUS } from "../model/result.ts";
import { scaleLp } from "./scaled.ts";
import { Vertex } from "./vertex.ts";

/** A value this near a bound, beside its own size, rests on it. */
const RESTING = 1e-9;
/** A smaller pivot may be what rounding has left of a zero. */
const LEAST_PIVOT = 1e-7;
const SETUP_PER_ENTRY = 15;

export interface Optimum {
  x: Float64Array;
  duals: Float64Array;
  reducedCosts: Float64Array;
}

function statusAt(value: number, lower: number, upper: number): number {
  const isAt = (bound: number) => Math.abs(value - bound) <= RESTING * (1 + Math.abs(value));
  if (isAt(lower)) return BASIS_STATUS.lower;
  if (isAt(upper)) return BASIS_STATUS.upper;
  return value === 0 && lower === -Infinity && upper === Infinity ? BASIS_STATUS.zero : BASIS_STATUS.basic;
}

/** Where each variable lies: the columns, and then the rows' slacks. It is "basic" between its bounds. */
function statusesAt(problem: Problem, x: Float64Array): Int32Array {
  const { lower, upper, rowLower, rowUpper } = problem;
  const n = x.length;
  return ints(n + rowLower.length).map((_, j) =>
    j < n
      ? statusAt(x[j], lower[j], upper[j])
      : statusAt(activityOf(rowOf(problem, j - n), x), rowLower[j - n], rowUpper[j - n]),
  );
}

const isBasic = (status: number) => status === BASIS_STATUS.basic;
const split = (statuses: Int32Array, n: number): Basis => ({
  columns: statuses.subarray(0, n),
  rows: statuses.subarray(n),
});

/** The variables between their bounds, and then the first without a price. They may depend on each other. */
export function guessBasis(problem: Problem, { x, duals, reducedCosts }: Optimum): Basis {
  const all = statusesAt(problem, x);
  const basis = split(all, x.length);
  let missing = duals.length - all.filter(isBasic).length;
  for (const [statuses, prices] of [
    [basis.rows, duals],
    [basis.columns, reducedCosts],
  ]) {
    for (let k = 0; k < statuses.length && missing > 0; k++) {
      if (prices[k] !== 0 || isBasic(statuses[k])) continue;
      statuses[k] = BASIS_STATUS.basic;
      missing--;
    }
  }
  return basis;
}

/** The k < count of the largest size, or −1 if none will do as a pivot. */
function largest(count: number, size: (k: number) => number): number {
  let [best, most] = [-1, LEAST_PIVOT];
  for (let k = 0; k < count; k++) {
    if (size(k) <= most) continue;
    best = k;
    most = size(k);
  }
  return best;
}

export class Crossover {
  private readonly vertex: Vertex;
  private readonly status: Int32Array;
  private readonly hasPrice: (j: number) => boolean;
  /** The next step: one for each variable that may have to enter, and then one for each position. */
  private next = 0;

  constructor(problem: Problem, optimum: Optimum, guess: Basis, clock: WorkClock, maxFactorEntries: number) {
    const { x, duals, reducedCosts } = optimum;
    const n = x.length;
    const [status, vertex] = [statusesAt(problem, x), new Vertex(scaleLp(problem), clock)];
    this.status = status;
    this.vertex = vertex;
    this.hasPrice = (j) => !isBasic(status[j]) && (j < n ? reducedCosts[j] : duals[j - n]) !== 0;
    vertex.lu.factors.maxEntries = maxFactorEntries;
    // The vertex stays at zero. It prices only what has room to move, which is what may enter.
    for (let j = 0; j < status.length; j++) vertex.upper[j] = Number(!this.hasPrice(j));
    vertex.setBasis(
      (j) => isBasic(j < n ? guess.columns[j] : guess.rows[j - n]),
      () => false,
    );
    clock.operations += SETUP_PER_ENTRY * sizeOf(problem);
  }

  get pivots(): number {
    return this.vertex.pivots;
  }

  /** Goes on until the work clock reaches `until`. Returns whether it has ended. */
  advance(until: number): boolean {
    const { vertex, status } = this;
    for (; this.next < status.length + vertex.lp.m; this.next++) {
      if (vertex.clock.operations >= until) return false;
      if (vertex.needsRefactorisation()) vertex.factorise();
      if (vertex.lu.factors.hasGivenUp) break;
      if (this.next < status.length) this.bringIn(this.next);
      else this.takeOut(this.next - status.length);
    }
    return true;
  }

  get basis(): Basis {
    const { position, lp } = this.vertex;
    const statuses = this.status.map((status, j) =>
      position[j] >= 0 ? BASIS_STATUS.basic : isBasic(status) ? BASIS_STATUS.zero : status,
    );
    return split(statuses, lp.n);
  }

  /** A variable between its bounds takes the place of one that is on a bound. */
  private bringIn(j: number): void {
    const { vertex, status } = this;
    if (!isBasic(status[j]) || vertex.position[j] >= 0) return;
    vertex.solveColumn(j);
    const { count, index, value } = vertex.pivotColumn;
    const k = largest(count, (at) => (isBasic(status[vertex.basic[index[at]]]) ? 0 : Math.abs(value[index[at]])));
    if (k < 0) return;
    vertex.pivotRow.solve(vertex.lu, index[k]);
    vertex.pivot(index[k], j, 0);
  }

  /** A basic variable with a price gives way to one without. */
  private takeOut(r: number): void {
    const { vertex, hasPrice } = this;
    const { pivotRow, pivotColumn } = vertex;
    if (!hasPrice(vertex.basic[r])) return;
    pivotRow.solve(vertex.lu, r);
    pivotRow.price();
    const { count, variable, value } = pivotRow;
    const k = largest(count, (at) => (hasPrice(variable[at]) ? 0 : Math.abs(value[at])));
    if (k < 0) return;
    vertex.solveColumn(variable[k]);
    if (vertex.isPivotSound(value[k], pivotColumn.value[r])) vertex.pivot(r, variable[k], 0);
  }
}
