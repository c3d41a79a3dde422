// A MIP with far more columns than rows is mostly decided by its root LP. With L the LP's bound, moving
// an integer off the bound that its reduced cost r favours costs at least |r|. So given a solution worth
// U, every integer with |r| > U − L can be fixed; and the cheapest columns alone usually give a good U.
import { CANCELLATION, dualBound, newProof } from "../../model/duality.ts";
import {
  activityOf,
  countIntegers,
  extended,
  objectiveAt,
  type Problem,
  relaxed,
  rowOf,
  sizeOf,
  withoutRows,
} from "../../model/problem.ts";
import { remaining, SECONDS_PER_ENTRY, slice } from "../../solve/budget.ts";
import { Incumbent } from "../../solve/incumbent.ts";
import { ENGINE_NAME } from "../../version.ts";
import { allowedGap, type Outcome, type Task } from "../engine.ts";
import { attempt } from "./attempt.ts";
import { solveWithHighs } from "./engine.ts";
import type { HighsHost } from "./runtime.ts";
import { tunedOptions } from "./tuning.ts";

const WIDE = { integers: 1000, perRow: 15 };
/** How many integers are left free in the search for U, how that grows while it is infeasible, and its nodes. */
const CORE = { perRow: 4, least: 200, growth: 3, nodes: 200 };
/** The root LP and that search each get this part of the time left. */
const SHARE = 0.4;
/** Keeps a column whose reduced cost equals the gap up to rounding. */
const MARGIN = 1 + 1e-9;
const PASSES = 8;

/** The problem without the columns that `valueFor` fixes, and the way between its points and the original's. */
function fixing(problem: Problem, valueFor: (j: number) => number | undefined) {
  const free: number[] = [];
  const place = new Int32Array(problem.cost.length).fill(-1);
  const fixed = problem.cost.map((_, j) => {
    const value = valueFor(j);
    if (value === undefined) place[j] = free.push(j) - 1;
    return value ?? 0;
  });
  const narrow = (values: ArrayLike<number>) => Float64Array.from(free, (j) => values[j]);
  const rows = Array.from(problem.rowLower, (_, i) => {
    const row = rowOf(problem, i);
    const taken = activityOf(row, fixed);
    const [index, value]: number[][] = [[], []];
    for (let k = 0; k < row.index.length; k++) {
      if (place[row.index[k]] < 0) continue;
      index.push(place[row.index[k]]);
      value.push(row.value[k]);
    }
    return { index, value, lower: row.lower - taken, upper: row.upper - taken };
  });
  const [cost, lower, upper] = [problem.cost, problem.lower, problem.upper].map(narrow);
  const columns = {
    cost,
    lower,
    upper,
    integer: Uint8Array.from(narrow(problem.integer)),
    offset: objectiveAt(problem, fixed),
  };
  const widen = (x: Float64Array) => fixed.map((value, j) => (place[j] < 0 ? value : x[place[j]]));
  return { problem: extended({ ...withoutRows(problem), ...columns }, [], rows), narrow, widen };
}

export function isWide(problem: Problem): boolean {
  return !problem.quadratic && countIntegers(problem) >= Math.max(WIDE.integers, WIDE.perRow * problem.rowLower.length);
}

/** Nothing comes back if the root LP or the core gave no footing; the whole problem is then to be solved. */
export function solveWide(problem: Problem, task: Task, host: HighsHost, incumbent: Incumbent): Outcome | undefined {
  const { budget, tolerance } = task;
  const aside = (): Task => ({
    budget: slice(budget, SHARE * remaining(budget)),
    tolerance,
    highs: host,
    options: {},
  });
  const root = solveWithHighs(relaxed(problem), aside(), host);
  if (root.status !== "optimal" || !root.duals) return undefined;
  const proof = newProof(problem);
  const rootBound = problem.offset + dualBound(problem, problem.cost, root.duals, CANCELLATION, proof);
  if (rootBound === -Infinity) return undefined;

  const { reducedCost, scale } = proof;
  const price = reducedCost.map((r, j) =>
    problem.integer[j] && Math.abs(r) > CANCELLATION * scale[j] ? Math.abs(r) : 0,
  );
  const within = (gap: number) => {
    budget.spend(PASSES * sizeOf(problem) * SECONDS_PER_ENTRY);
    return fixing(problem, (j) =>
      price[j] <= gap ? undefined : reducedCost[j] > 0 ? problem.lower[j] : problem.upper[j],
    );
  };

  const prices = price.filter((_, j) => problem.integer[j]).sort();
  const { budget: coreBudget } = aside();
  for (
    let size = Math.max(CORE.least, CORE.perRow * problem.rowLower.length);
    2 * size < prices.length;
    size *= CORE.growth
  ) {
    const core = within(prices[size]);
    const options = {
      ...tunedOptions(core.problem, { hasIncumbent: true, needsBasis: false }),
      mip_max_nodes: CORE.nodes,
    };
    const found: Float64Array[] = [];
    const listeners = { solution: (x: Float64Array) => found.push(x) };
    const claim = attempt({ host, problem: core.problem, budget: coreBudget, options, scaled: false, listeners });
    const x = claim.x ?? found.at(-1);
    if (x) incumbent.offer(core.widen(x), ENGINE_NAME.highs);
    if (claim.status !== "infeasible") break;
  }
  if (!incumbent.x) return undefined;

  const narrowed = within(Math.max(0, incumbent.objective - rootBound) * MARGIN);
  const best = new Incumbent(narrowed.problem, task);
  if (narrowed.problem.cost.length === 0 || !best.offer(narrowed.narrow(incumbent.x), incumbent.engine))
    return undefined;
  const outcome = solveWithHighs(narrowed.problem, task, host, best);
  if (outcome.x) incumbent.offer(narrowed.widen(outcome.x), outcome.engine);
  const isKept = incumbent.objective <= best.objective + allowedGap({}, best.objective, 1) / 100;
  if ((outcome.status !== "optimal" && outcome.status !== "stopped") || !isKept) return undefined;
  return {
    ...outcome,
    x: incumbent.x,
    bound: Math.min(incumbent.objective, Math.max(rootBound, outcome.bound ?? -Infinity)),
  };
}
