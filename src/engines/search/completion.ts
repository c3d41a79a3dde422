// Values for the variables that a dive leaves open, once its decisions are made.
import { brokenRow, snapped } from "../../check/feasibility.ts";
import type { WorkClock } from "../../linalg/clock.ts";
import { Simplex } from "../../lp/simplex.ts";
import { type Problem, sizeOf } from "../../model/problem.ts";
import { restriction } from "../../presolve/restriction.ts";
import type { Domain } from "../../propagate/domain.ts";
import type { Layout } from "./layout.ts";
import { SLACK } from "./layout.ts";

/** What the LP that sets the continuous variables may take. */
const LP_OPERATIONS_PER_TERM = 3000;

/** The value that a variable would take if nothing pushed it: its cheap bound, or without a cost the one nearer zero. */
export function resting({ lower, upper, constraints: layout }: Domain<Layout>, j: number): number {
  const cost = layout.cost[j];
  return cost > 0 ? lower[j] : cost < 0 ? upper[j] : Math.min(upper[j], Math.max(lower[j], 0));
}

/** Lets every variable rest, in `point`. Returns whether the rows hold there. */
export function completeAtRest(domain: Domain<Layout>, point: Float64Array): boolean {
  const { least, most, constraints: layout } = domain;
  const { n, m, rowStart, index, value, rowLower, rowUpper } = layout;
  for (let j = 0; j < n; j++) point[j] = resting(domain, j);
  domain.clock.operations += 4 * n + 2 * m;
  for (let i = 0; i < m; i++) {
    if (least[i] >= rowLower[i] && most[i] <= rowUpper[i]) continue;
    let activity = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) activity += value[k] * point[index[k]];
    domain.clock.operations += 2 * (rowStart[i + 1] - rowStart[i]);
    if (activity < rowLower[i] - SLACK || activity > rowUpper[i] + SLACK) return false;
  }
  return true;
}

/** Sets the open variables in `point` by an LP. Returns whether it has a solution under the cutoff. */
export function completeByLp(domain: Domain<Layout>, point: Float64Array): boolean {
  const { constraints: layout } = domain;
  const { clock } = domain;
  const { problem, postsolve } = restriction(layout, domain, () => false, SLACK);
  const lp = new Simplex(problem, clock);
  const allowed = clock.allow(LP_OPERATIONS_PER_TERM * (sizeOf(problem) + 100));
  clock.operations += 10 * (layout.n + layout.rowStart[layout.m]);
  if (lp.solve(domain.cutoff - problem.offset, clock.operations + allowed) !== "optimal") return false;
  lp.refine();
  point.set(postsolve(lp.x));
  return true;
}

/** A point of the LP with exact integers. Nothing comes back if that breaks a row, as a hair times a big-M does. */
export function roundedPoint(point: Float64Array, problem: Problem, clock: WorkClock): Float64Array | undefined {
  const x = snapped(problem, point);
  clock.operations += sizeOf(problem);
  return brokenRow(problem, x, SLACK) < 0 ? x : undefined;
}
