// HiGHS's options by the features of a problem. `npm run bench` is the evidence for each.

import { hasIntegers, type Problem, sizeOf } from "../../model/problem.ts";
import type { Options } from "./options.ts";

/** Below either size, presolve costs an LP more than it saves, unless it has many equations to substitute. */
const SMALL_LP = { rows: 550, terms: 8000, doubletonShare: 0.08 };
/** Up to this size, presolve's searches for dependent equations (bit 10) and parallel rows (bit 13) cost more than they find. */
const LIGHT_PRESOLVE = { terms: 100_000, rulesOff: (1 << 10) | (1 << 13) };
/** Past both, the interior-point method beats the simplex. */
const HEAVY_LP = { rows: 2000, termsPerColumn: 5 };
/** Smaller MIPs find an incumbent at the root sooner than feasibility jump sets itself up. */
const JUMP_FROM_SIZE = 4000;

function doubletonEquations({ rowStart, rowLower, rowUpper }: Problem): number {
  let count = 0;
  for (let i = 0; i < rowLower.length; i++)
    if (rowStart[i + 1] - rowStart[i] === 2 && rowLower[i] === rowUpper[i]) count++;
  return count;
}

function lpOptions(problem: Problem, needsBasis: boolean): Options {
  const [rows, terms] = [problem.rowLower.length, problem.index.length];
  const isSmall =
    (rows <= SMALL_LP.rows || terms <= SMALL_LP.terms) && doubletonEquations(problem) < SMALL_LP.doubletonShare * rows;
  const isHeavy = rows >= HEAVY_LP.rows && terms >= HEAVY_LP.termsPerColumn * problem.cost.length;
  // Strategy 4 scales by the largest entry, which is cheaper than equilibration and solves as well.
  return {
    simplex_scale_strategy: 4,
    ...(terms <= LIGHT_PRESOLVE.terms && { presolve_rule_off: LIGHT_PRESOLVE.rulesOff }),
    ...(isSmall && { presolve: "off" }),
    ...(isHeavy && !needsBasis && { solver: "ipm" }),
  };
}

export function tunedOptions(problem: Problem, known: { hasIncumbent: boolean; needsBasis: boolean }): Options {
  // The default regularisation moves a quadratic optimum by more than the checker allows.
  if (problem.quadratic) return { qp_regularization_value: 0 };
  if (!hasIntegers(problem)) return lpOptions(problem, known.needsBasis);
  // Of the heuristics that solve a smaller MIP, only RINS earns its time. Restarts stay: some models are six times slower without.
  return {
    mip_heuristic_run_feasibility_jump: !known.hasIncumbent && sizeOf(problem) >= JUMP_FROM_SIZE,
    mip_heuristic_run_rens: false,
    mip_heuristic_run_root_reduced_cost: false,
    mip_pscost_minreliable: 2,
    mip_pool_soft_limit: 100,
  };
}
