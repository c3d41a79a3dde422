// The way back from a reduced problem. Rows and columns keep their numbers during presolve, so a solution is first
// spread out over the original's, and then each reduction is undone on it, the last one first.

import { SparseLines } from "../linalg/lines.ts";
import { CANCELLATION } from "../linalg/mend.ts";

/** A point, and for an LP its row multipliers. */
export interface Solution {
  x: Float64Array;
  y: Float64Array | undefined;
}

export interface Step {
  /** Turns a solution of the problem after the reduction into one of the problem before it. */
  undo(solution: Solution): void;
  /** Takes a point the other way. Only a reduction that changes what a column means has this. */
  redo?(x: Float64Array): void;
}

/** Copies of rows and columns as they were at some reduction. A copy is known by where it starts. */
export class Archive {
  private readonly lines = new SparseLines(1, 256);

  /** Copies a line, without its entry at the index `except`, together with one number. */
  save({ start, end, index, value }: SparseLines, line: number, except: number, constant: number): number {
    const { lines } = this;
    lines.open(0, end[line] - start[line] + 1);
    const at = lines.start[0];
    lines.append(0, 0, constant);
    for (let k = start[line]; k < end[line]; k++) if (index[k] !== except) lines.append(0, index[k], value[k]);
    lines.index[at] = lines.end[0];
    return at;
  }

  /** The copy's number, less its entries times v. It is 0 where that is mere cancellation. */
  remainder(copy: number, v: Float64Array): number {
    const { index, value } = this.lines;
    let sum = value[copy];
    let magnitude = Math.abs(sum);
    for (let k = copy + 1; k < index[copy]; k++) {
      sum -= value[k] * v[index[k]];
      magnitude += Math.abs(value[k] * v[index[k]]);
    }
    return Math.abs(sum) > (CANCELLATION / 16) * magnitude ? sum : 0;
  }
}
