// The pipeline from a plan to an answer.
import type { Outcome } from "../engines/engine.ts";
import { Status } from "../messages.ts";
import { dualBound, newProof, reducedCosts } from "../model/duality.ts";
import { objectiveAt, sizeOf } from "../model/problem.ts";
import { ENGINE_NAME } from "../version.ts";
import type { Answer } from "./answer.ts";
import { SECONDS_PER_ENTRY } from "./budget.ts";
import { checkedPoint, solveLowered } from "./disjunctions.ts";
import type { Plan } from "./plan.ts";
import { runnersUp } from "./runners-up.ts";
import { describe, trivialConflict } from "./verdict.ts";

export function runEngines(plan: Plan): Outcome {
  const cause = trivialConflict(plan);
  return cause
    ? { status: "infeasible", engine: ENGINE_NAME.validator, cause }
    : solveLowered(plan.model, plan.lowered, plan.task);
}

/** The last gate: whatever an engine said, only a point that meets the caller's own model leaves. */
function checkOutcome({ model, task }: Plan, outcome: Outcome): Outcome {
  if (!outcome.x || (outcome.status !== "optimal" && outcome.status !== "stopped")) return { ...outcome, x: undefined };
  task.budget.spend(4 * sizeOf(model) * SECONDS_PER_ENTRY);
  const x = checkedPoint(model, outcome.x, task.tolerance);
  return x && Number.isFinite(objectiveAt(model, x)) ? { ...outcome, x } : { status: "failed", engine: outcome.engine };
}

function statusOf({ status, x }: Outcome): Status {
  if (status === "stopped") return x ? Status.MPSOLVER_FEASIBLE : Status.MPSOLVER_NOT_SOLVED;
  const {
    MPSOLVER_OPTIMAL: optimal,
    MPSOLVER_INFEASIBLE: infeasible,
    MPSOLVER_UNBOUNDED: unbounded,
    MPSOLVER_ABNORMAL: failed,
  } = Status;
  return { optimal, infeasible, unbounded, failed }[status];
}

/** What the bounds of the variables prove by themselves. */
function trivialBound({ lowered: { problem } }: Plan): number {
  if (problem.quadratic) return -Infinity;
  return (
    problem.offset + dualBound(problem, problem.cost, new Float64Array(problem.rowLower.length), 1, newProof(problem))
  );
}

export function toAnswer(plan: Plan, found: Outcome): Answer {
  const { model, task, solver } = plan;
  const outcome = checkOutcome(plan, found);
  const { x } = outcome;
  const objective = x ? objectiveAt(model, x) : 0;
  // Adding 0 turns −0 into 0.
  const inSense = (value: number) => (model.maximize ? 0 - value : value + 0);
  const answer: Answer = {
    status: statusOf(outcome),
    statusStr: [describe(plan, outcome, objective), ...plan.notes].filter(Boolean).join(" "),
  };
  if (x) {
    answer.objectiveValue = inSense(objective);
    answer.variableValue = x;
    if (solver.integrality === "ignored") {
      // The duals of an LP cut short prove nothing, but the specification wants them, and they keep c = Aᵀy + r.
      const duals = outcome.duals?.every(Number.isFinite) ? outcome.duals : new Float64Array(model.rowLower.length);
      answer.reducedCost = reducedCosts(model, x, duals).map(inSense);
      answer.dualValue = duals.map(inSense);
    } else {
      const bound =
        outcome.status === "optimal"
          ? (outcome.bound ?? objective)
          : Math.max(outcome.bound ?? -Infinity, trivialBound(plan));
      answer.bestObjectiveBound = inSense(Math.min(objective, bound));
    }
    answer.additionalSolutions = runnersUp(model, x, plan.runnersUp, task, plan.solveModel)
      .filter((other) => checkedPoint(model, other, task.tolerance))
      .map((other) => ({ objectiveValue: inSense(objectiveAt(model, other)), variableValue: other }));
  }
  const seconds = Math.ceil(task.budget.elapsed() * 1e6) / 1e6;
  answer.solveInfo = { solveWallTimeSeconds: seconds, solveUserTimeSeconds: seconds };
  if (task.log) answer.log = plan.log.join("") || `${outcome.engine} wrote no log for this model.\n`;
  return answer;
}

export function validAnswer(plan: Plan): Answer {
  const conflict = trivialConflict(plan);
  if (conflict) return { status: Status.MPSOLVER_INFEASIBLE, statusStr: conflict };
  return {
    status: Status.MPSOLVER_MODEL_IS_VALID,
    statusStr: ["The model is valid; POST it to /v1/solve to solve it.", ...plan.notes].join(" "),
  };
}
