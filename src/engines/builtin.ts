// The built-in engines in order: the quick one, then HiGHS with whatever it found.
import { brokenRow } from "../model/check.ts";
import type { Problem } from "../model/problem.ts";
import { hintedPoint, Incumbent } from "../solve/incumbent.ts";
import { ENGINE_NAME } from "../version.ts";
import type { Outcome, Task } from "./engine.ts";
import { solveWithHighs } from "./highs/engine.ts";
import { solveQuickly } from "./quick/engine.ts";
import { solveQuadratic } from "./quick/quadratic.ts";

function hasCrossedBounds({ lower, upper, rowLower, rowUpper }: Problem): boolean {
  for (let j = 0; j < lower.length; j++) if (lower[j] > upper[j]) return true;
  for (let i = 0; i < rowLower.length; i++) if (rowLower[i] > rowUpper[i]) return true;
  return false;
}

/** The bounds of integer variables must be whole numbers. */
export function solveBuiltin(problem: Problem, task: Task): Outcome {
  const engine = ENGINE_NAME.validator;
  if (hasCrossedBounds(problem)) return { status: "infeasible", engine };
  if (problem.cost.length === 0) {
    const x = new Float64Array();
    if (brokenRow(problem, x, 0) >= 0) return { status: "infeasible", engine };
    return { status: "optimal", engine, x, duals: new Float64Array(problem.rowLower.length), bound: problem.offset };
  }

  const incumbent = new Incumbent(problem, task);
  if (task.hint) incumbent.offer(hintedPoint(task.hint, problem.cost.length), engine);
  const quick = solveQuickly(problem, task, incumbent);
  if (quick.status !== "stopped" || !task.highs) return quick;
  const outcome = solveWithHighs(problem, task, task.highs, incumbent);
  if (outcome.status === "failed") return solveQuadratic(problem, task) ?? outcome;
  if (outcome.status !== "stopped") return outcome;
  return { ...outcome, bound: Math.max(outcome.bound ?? -Infinity, quick.bound ?? -Infinity) };
}
