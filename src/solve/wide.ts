// A MIP with far more columns than rows is mostly decided by its root LP. With L the LP's bound, moving
// an integer off the bound that its reduced cost r favours costs at least |r|. So given a solution worth
// U, every integer with |r| > U − L can be fixed; and the cheapest columns alone usually give a good U.

import { dualBound, newProof, provenReducedCost } from "../check/duality.ts";
import { charge, share } from "../model/budget.ts";
import type { Problem } from "../model/problem.ts";
import { countIntegers, fixedAt, relaxed, sizeOf } from "../model/problem.ts";
import type { Stop } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import { restrictedTo } from "../presolve/restriction.ts";
import { linkedTo } from "./linked.ts";
import type { Attempt } from "./task.ts";
import { subtask } from "./task.ts";

const WIDE = { integers: 1000, perRow: 15 };
/** How many integers are left free in the search for U, how that grows while it is infeasible, and its nodes. */
const CORE = { perRow: 4, least: 200, growth: 3, nodes: 200 };
/** The root LP and that search each get this part of the time left. */
const SHARE = 0.4;
/** Keeps a column whose reduced cost equals the gap up to rounding. */
const MARGIN = 1 + 1e-9;
const PASSES = 8;

export function isWide(problem: Problem): boolean {
  return !problem.quadratic && countIntegers(problem) >= Math.max(WIDE.integers, WIDE.perRow * problem.rowLower.length);
}

/** Leaves the problem unsettled, with no stop, if the root LP or the core gave no footing. */
export function* solveWide(attempt: Attempt): Steps<Stop | undefined> {
  const { problem, task, store, judge, solve } = attempt;
  const { budget } = task;
  const root = yield* solve(relaxed(problem), subtask(task, { budget: share(budget, SHARE) }));
  if (root.status !== "optimal" || !root.duals) return undefined;
  const proof = newProof(problem);
  const rootBound = problem.offset + dualBound(problem, root.duals, root.x, proof);
  if (rootBound === -Infinity) return undefined;
  store.newBound()(rootBound, 0);

  const { reducedCost } = proof;
  const price = reducedCost.map((_, j) => (problem.integer[j] ? Math.abs(provenReducedCost(proof, j)) : 0));
  const within = (gap: number) => {
    charge(budget, sizeOf(problem), PASSES);
    const resting = reducedCost.map((r, j) => (r > 0 ? problem.lower[j] : problem.upper[j]));
    return restrictedTo(
      problem,
      fixedAt(problem, resting, (j) => price[j] > gap),
      0,
    );
  };

  const prices = price.filter((_, j) => problem.integer[j]).sort();
  const coreTask = subtask(task, {
    budget: share(budget, SHARE),
    // Presolving so many columns can take all of the share, and leave no solution.
    settings: { nodeLimit: CORE.nodes, presolve: "off" },
    isBounded: true,
  });
  for (
    let size = Math.max(CORE.least, CORE.perRow * problem.rowLower.length);
    2 * size < prices.length;
    size *= CORE.growth
  ) {
    const core = within(prices[size]);
    if (
      (yield* solve(core.problem, { ...coreTask, ...linkedTo(attempt, core, () => -Infinity) })).status !== "infeasible"
    )
      break;
  }
  if (!store.x || judge.isSettled()) return undefined;

  // Whatever this leaves out is no better than the incumbent.
  const cutoff = store.objective;
  const rest = within(Math.max(0, cutoff - rootBound) * MARGIN);
  const result = yield* solve(rest.problem, {
    ...subtask(task),
    settings: task.settings,
    ...linkedTo(attempt, rest, (bound) => Math.min(bound, cutoff)),
    isBounded: true,
    isNarrowed: true,
    skipsSearch: true,
  });
  judge.hear({
    says: "stopped",
    engine: result.engine,
    bound: Math.min(cutoff, result.bound),
    resolution: result.resolution,
  });
  return result.stop === "numerics" ? undefined : result.stop;
}
