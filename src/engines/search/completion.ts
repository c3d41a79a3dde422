// Values for the variables that a dive leaves open, once its decisions are made.
import { brokenRow, snapped } from "../../check/feasibility.ts";
import { type Problem, sizeOf } from "../../model/problem.ts";
import { DualSimplex } from "../../simplex/simplex.ts";
import { compact } from "./compact.ts";
import type { Domain } from "./domain.ts";
import { SLACK } from "./layout.ts";

/** What the LP that sets the continuous variables may take. */
const LP_OPERATIONS_PER_TERM = 3000;

/** The value that a variable would take if nothing pushed it: its cheap bound, or without a cost the one nearer zero. */
export function resting({ lower, upper, layout }: Domain, j: number): number {
  const cost = layout.cost[j];
  return cost > 0 ? lower[j] : cost < 0 ? upper[j] : Math.min(upper[j], Math.max(lower[j], 0));
}

/** Lets every variable rest, in `point`. Returns whether the rows hold there. */
export function completeAtRest(domain: Domain, point: Float64Array): boolean {
  const { least, most, layout } = domain;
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
export function completeByLp(domain: Domain, point: Float64Array): boolean {
  const { layout } = domain;
  const { problem, columns } = compact(layout, layout.n, layout.m, domain, () => false);
  const lp = new DualSimplex(problem);
  const allowed = domain.clock.allow(LP_OPERATIONS_PER_TERM * (sizeOf(problem) + 100));
  const ending = lp.solve(domain.cutoff - problem.offset, allowed);
  lp.refresh();
  domain.clock.operations += lp.operations + 10 * (layout.n + layout.rowStart[layout.m]);
  for (let j = 0; j < layout.n; j++) point[j] = domain.lower[j];
  for (let at = 0; at < columns.length; at++) point[columns[at]] = lp.x[at];
  return ending === "optimal";
}

/** The simplex's point with exact integers. Nothing comes back if that breaks a row, as a hair times a big-M does. */
export function roundedPoint(lp: DualSimplex, problem: Problem): Float64Array | undefined {
  const x = snapped(problem, lp.x);
  lp.count(sizeOf(problem));
  return brokenRow(problem, x, SLACK) < 0 ? x : undefined;
}
