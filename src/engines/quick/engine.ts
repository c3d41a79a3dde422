// The accelerator for small problems. It answers only with a proof, and otherwise leaves the problem,
// and any incumbent that it found, to HiGHS.
import { provesInfeasible, provesOptimal } from "../../model/duality.ts";
import { hasIntegers, objectiveAt, type Problem, sizeOf } from "../../model/problem.ts";
import { remaining, SECONDS_PER_ENTRY } from "../../solve/budget.ts";
import type { Incumbent } from "../../solve/incumbent.ts";
import { ENGINE_NAME } from "../../version.ts";
import { type Outcome, setsOnlyGaps, type Task } from "../engine.ts";
import { branchAndBound } from "./search.ts";
import { DualSimplex } from "./simplex.ts";

const engine = ENGINE_NAME.quick;

/** The dense inverse has rows² entries. */
const MAX_ROWS = 500;
const MAX_SIZE = 60_000;
const SECONDS_PER_STEP = 3e-9;
/** An LP gets about the time that HiGHS would take over it, which grows with its size. */
const LP_STEPS_PER_ENTRY = 700;
/** A MIP gets about HiGHS's set-up time, and up to the second figure while its tree promises to close by then. */
const MIP_SECONDS = [0.004, 0.09];
/** The share of the time left that it may take when HiGHS is there to follow. */
const SHARE = 0.25;

function suits(problem: Problem, task: Task): boolean {
  const isSmall = problem.rowLower.length <= MAX_ROWS && sizeOf(problem) <= MAX_SIZE;
  return isSmall && !problem.quadratic && !task.log && !task.ranging && setsOnlyGaps(task.options);
}

function solveLp(
  problem: Problem,
  task: Task,
  lp: DualSimplex,
  incumbent: Incumbent,
  maxSteps: number,
): Outcome | undefined {
  const result = lp.solve(Infinity, maxSteps);
  if (result === "infeasible" && !incumbent.x && provesInfeasible(problem, lp.y, task.tolerance))
    return { status: "infeasible", engine, farkas: lp.y };
  if (result !== "optimal") return undefined;
  lp.refresh();
  const x = incumbent.offer(lp.x, engine);
  const duals = lp.duals();
  return x && provesOptimal(problem, x, duals)
    ? { status: "optimal", engine, x, duals, bound: objectiveAt(problem, x) }
    : undefined;
}

/** "stopped" means undecided: the caller goes on with HiGHS if it can. */
export function solveQuickly(problem: Problem, task: Task, incumbent: Incumbent): Outcome {
  const undecided = (bound?: number): Outcome => ({ status: "stopped", engine, stop: "time", x: incumbent.x, bound });
  const { budget, highs } = task;
  const available = (remaining(budget) * (highs ? SHARE : 1)) / SECONDS_PER_STEP;
  if (!suits(problem, task) || available < sizeOf(problem)) return undecided();

  const lp = new DualSimplex(problem);
  const lpSteps = highs ? Math.min(available, LP_STEPS_PER_ENTRY * (sizeOf(problem) + 500)) : available;
  try {
    if (!hasIntegers(problem)) return solveLp(problem, task, lp, incumbent, lpSteps) ?? undecided();
    const [least, most] = MIP_SECONDS.map((seconds) => seconds / SECONDS_PER_STEP);
    const maxSteps = (closed: number) =>
      highs ? Math.min(available, Math.max(least, lpSteps, closed * most)) : available;
    const { isClosed, bound } = branchAndBound(problem, task, lp, incumbent, { maxSteps });
    if (!isClosed) return undecided(bound);
    return incumbent.x ? { status: "optimal", engine, x: incumbent.x, bound } : { status: "infeasible", engine };
  } finally {
    budget.spend(lp.steps * SECONDS_PER_STEP + sizeOf(problem) * 4 * SECONDS_PER_ENTRY);
  }
}
