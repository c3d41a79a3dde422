// The built-in engines in order: the quick one, then HiGHS with whatever it found.
import { brokenRow, isFeasible } from "../model/check.ts";
import { provesOptimal } from "../model/duality.ts";
import { hasUnboundedIntegers, type Problem } from "../model/problem.ts";
import { hintedPoint, Incumbent } from "../solve/incumbent.ts";
import { ENGINE_NAME } from "../version.ts";
import { type Outcome, setsOnlyGaps, type Task } from "./engine.ts";
import { solveWithHighs } from "./highs/engine.ts";
import { withoutHugeBounds } from "./highs/scaling.ts";
import { isWide, solveWide } from "./highs/wide.ts";
import { solveQuickly } from "./quick/engine.ts";
import { solveQuadratic } from "./quick/quadratic.ts";

function hasCrossedBounds({ lower, upper, rowLower, rowUpper }: Problem): boolean {
  for (let j = 0; j < lower.length; j++) if (lower[j] > upper[j]) return true;
  for (let i = 0; i < rowLower.length; i++) if (rowLower[i] > rowUpper[i]) return true;
  return false;
}

/** A search over unbounded integers can dive for ever past points that lie this near. */
const NEAR = 30;

/** The problem with its unbounded integers boxed in, which is good only for finding an incumbent. */
function nearZero(problem: Problem): Problem | undefined {
  const { integer, lower, upper } = problem;
  if (!hasUnboundedIntegers(problem)) return undefined;
  return {
    ...problem,
    lower: lower.map((bound, j) => (integer[j] && bound === -Infinity ? Math.min(0, upper[j]) - NEAR : bound)),
    upper: upper.map((bound, j) => (integer[j] && bound === Infinity ? Math.max(0, lower[j]) + NEAR : bound)),
  };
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

  // Huge bounds usually stand for none, and only harm the numerics. An answer without them stands if it keeps to them.
  const loose = withoutHugeBounds(problem);
  const ofLoose = loose && solveBuiltin(loose, task);
  const isSettled = ofLoose && ofLoose.status !== "unbounded" && ofLoose.status !== "failed";
  if (isSettled && (!ofLoose.x || isFeasible(problem, ofLoose.x, task.tolerance))) return ofLoose;

  const incumbent = new Incumbent(problem, task);
  if (task.hint) incumbent.offer(hintedPoint(task.hint, problem.cost.length), engine);
  const quick = solveQuickly(problem, task, incumbent);
  if (quick.status !== "stopped" || !task.highs) return quick;
  const boxed = incumbent.x ? undefined : nearZero(problem);
  if (boxed) solveQuickly(boxed, task, incumbent);
  const wide =
    setsOnlyGaps(task.options) && !task.log && isWide(problem) && solveWide(problem, task, task.highs, incumbent);
  const outcome = wide || solveWithHighs(problem, task, task.highs, incumbent);
  const { x, duals } = outcome;
  const isRough = problem.quadratic && outcome.status === "optimal" && x && duals && !provesOptimal(problem, x, duals);
  if (isRough || outcome.status === "failed" || outcome.stop === "trouble")
    return solveQuadratic(problem, task) ?? outcome;
  if (outcome.status !== "stopped") return outcome;
  return { ...outcome, bound: Math.max(outcome.bound ?? -Infinity, quick.bound ?? -Infinity) };
}
