import type { Task } from "../engines/engine.ts";
import { isFeasible, snapped } from "../model/check.ts";
import { objectiveAt, type Problem, sizeOf, type Terms } from "../model/problem.ts";
import { SECONDS_PER_ENTRY } from "./budget.ts";

/** The best checked point so far. It lives outside the engines, so it survives whatever ends them. */
export class Incumbent {
  x: Float64Array | undefined;
  objective = Infinity;
  /** The engine that found it. */
  engine = "";
  private readonly problem: Problem;
  private readonly task: Task;

  constructor(problem: Problem, task: Task) {
    this.problem = problem;
    this.task = task;
  }

  /** Returns the point, with exact integers, if it is feasible; and keeps it if it is the best. */
  offer(raw: ArrayLike<number>, engine: string): Float64Array | undefined {
    const { problem, task } = this;
    task.budget.spend(2 * sizeOf(problem) * SECONDS_PER_ENTRY);
    const x = snapped(problem, raw);
    if (!isFeasible(problem, x, task.tolerance)) return undefined;
    const objective = objectiveAt(problem, x);
    if (objective < this.objective) {
      this.x = x;
      this.objective = objective;
      this.engine = engine;
      task.progress?.({ incumbent: objective });
    }
    return x;
  }

  /** The point as a start for the next engine, or else the caller's hint. */
  start(): Terms | undefined {
    return this.x ? asTerms(this.x) : this.task.hint;
  }
}

export const asTerms = (x: Float64Array): Terms => ({ index: new Int32Array(x.length).map((_, j) => j), value: x });

/** The hint as a point, with 0 for what it leaves out. */
export function hintedPoint(hint: Terms, n: number): Float64Array {
  const x = new Float64Array(n);
  for (let k = 0; k < hint.index.length; k++) x[hint.index[k]] = hint.value[k];
  return x;
}
