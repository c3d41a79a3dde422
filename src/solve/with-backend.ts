// Puts a real OR-Tools back end in front of the built-in engines, under the same checks.
import type { Outcome } from "../engines/engine.ts";
import { relax } from "../lower/big-m.ts";
import { snapped } from "../model/check.ts";
import { provesOptimal } from "../model/duality.ts";
import { largestMagnitude, objectiveAt, type Problem } from "../model/problem.ts";
import { mayRunAway } from "../model/recession.ts";
import { slice } from "./budget.ts";
import { checkedPoint } from "./disjunctions.ts";
import { asTerms, hintedPoint } from "./incumbent.ts";
import type { Plan } from "./plan.ts";
import { runEngines } from "./solve.ts";
import type { SolverInfo } from "./solver-types.ts";
import { trivialConflict } from "./verdict.ts";

export interface Backend {
  serves(solver: SolverInfo): boolean;
  /** Whether it has a parameter format of its own. */
  takesParameters(solver: SolverInfo): boolean;
  /** Throws the refusal that `solve` would. */
  checkParameters(plan: Plan): Promise<void>;
  /** An unchecked claim. "failed" comes with a cause. */
  solve(problem: Problem, plan: Plan): Promise<Outcome>;
}

/** The back ends' own dual tolerance, relative to the largest cost. */
const BACKEND_DUAL = 1e-7;
/** A claim of infeasibility is tested for this many times as long as it took, and at least the seconds below. */
const SECOND_OPINION = { factor: 3, seconds: 1 };

function doubtAbout(claim: Outcome, plan: Plan, problem: Problem): string | undefined {
  const { model, task, solver } = plan;
  if (claim.status === "failed") return claim.cause;
  if (claim.status === "unbounded") return "gave no ray for its claim of unboundedness";
  if (!claim.x) return claim.status === "optimal" ? "gave no solution" : undefined;
  const x = checkedPoint(model, claim.x, task.tolerance);
  if (!x) return "gave a solution that failed the checker";
  if (claim.status !== "optimal") return undefined;
  if (solver.integrality === "ignored") {
    const isProven =
      claim.duals &&
      provesOptimal(problem, snapped(problem, x), claim.duals, BACKEND_DUAL * largestMagnitude(problem.cost));
    return isProven ? undefined : "gave duals that failed the checker";
  }
  const hinted = task.hint && checkedPoint(model, hintedPoint(task.hint, x.length), task.tolerance);
  return hinted && objectiveAt(model, hinted) < (claim.bound ?? objectiveAt(model, x)) - task.tolerance
    ? "gave a bound that the hint beats"
    : undefined;
}

export async function runBackend(plan: Plan, backend: Backend): Promise<Outcome> {
  const { lowered, task, model, solver } = plan;
  const fallBack = (cause: string | undefined, start?: Float64Array) => {
    plan.notes.push(
      `OR-Tools' ${solver.family} ${cause}, so the built-in engine answered, with those parameters that it knows.`,
    );
    return runEngines({ ...plan, task: { ...task, hint: start ? asTerms(start) : task.hint } });
  };
  const relaxation = relax(lowered, lowered.problem, Infinity);
  if (trivialConflict(plan) || model.cost.length === 0) {
    await backend.checkParameters(plan);
    return runEngines(plan);
  }
  if (!relaxation || relaxation.deferred.length > 0 || relaxation.problem.quadratic) {
    await backend.checkParameters(plan);
    return fallBack("is given neither quadratic objectives nor general constraints without bounds");
  }

  const { problem } = relaxation;
  const began = task.budget.elapsed();
  const claim = await backend.solve(problem, plan);
  const doubt = doubtAbout(claim, plan, problem);
  if (doubt) return fallBack(doubt, claim.x && checkedPoint(model, claim.x, task.tolerance));
  if (claim.status === "stopped" && task.hint) {
    const hinted = checkedPoint(model, hintedPoint(task.hint, model.cost.length), task.tolerance);
    if (hinted && (!claim.x || objectiveAt(model, hinted) < objectiveAt(model, claim.x)))
      return { ...claim, x: hinted };
  }
  if (claim.status !== "infeasible") return claim;

  // OR-Tools also says INFEASIBLE of some unbounded models, so where that is possible its word never stands alone.
  const isAmbiguous = mayRunAway(problem);
  const seconds = Math.max(SECOND_OPINION.seconds, SECOND_OPINION.factor * (task.budget.elapsed() - began));
  const second = runEngines({
    ...plan,
    task: { ...task, log: undefined, budget: isAmbiguous ? task.budget : slice(task.budget, seconds) },
  });
  if (second.status === "infeasible" || (!second.x && !isAmbiguous)) return claim;
  plan.notes.push(
    `OR-Tools' ${solver.family} said INFEASIBLE, which the built-in engine did not confirm; this is its answer.`,
  );
  return second.status === "stopped" && !isAmbiguous ? runEngines(plan) : second;
}
