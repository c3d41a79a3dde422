import { doubles, ints } from "../linalg/arrays.ts";
import type { TreeNode } from "../model/tree.ts";

/** A value this near a whole number is one. */
export const INTEGRALITY = 1e-7;
/** Keeps one side's zero gain from hiding the other's in the product score. */
const LEAST_GAIN = 1e-6;

/** The objective's gain for each unit that a variable was moved by branching: down at 2j, up at 2j + 1. */
export class Pseudocosts {
  private readonly gain: Float64Array;
  private readonly seen: Int32Array;
  private totalGain = 0;
  private totalSeen = 0;

  constructor(n: number) {
    this.gain = doubles(2 * n);
    this.seen = ints(2 * n);
  }

  learn({ variable, value, up, parentObjective }: TreeNode, objective: number): void {
    const perUnit = Math.max(0, objective - parentObjective) / Math.abs(Math.floor(value) + Number(up) - value);
    this.gain[2 * variable + Number(up)] += perUnit;
    this.seen[2 * variable + Number(up)]++;
    this.totalGain += perUnit;
    this.totalSeen++;
  }

  /** The fractional integer whose two branches promise the most, or −1. */
  choose(integers: number[], x: Float64Array): number {
    const { gain, seen } = this;
    const average = this.totalSeen > 0 ? this.totalGain / this.totalSeen : 1;
    let best = -1;
    let bestScore = -1;
    for (let k = 0; k < integers.length; k++) {
      const j = integers[k];
      const part = x[j] - Math.floor(x[j]);
      if (part < INTEGRALITY || part > 1 - INTEGRALITY) continue;
      const down = part * (seen[2 * j] > 0 ? gain[2 * j] / seen[2 * j] : average);
      const up = (1 - part) * (seen[2 * j + 1] > 0 ? gain[2 * j + 1] / seen[2 * j + 1] : average);
      const score = Math.max(down, LEAST_GAIN * part) * Math.max(up, LEAST_GAIN * (1 - part));
      if (score <= bestScore) continue;
      best = j;
      bestScore = score;
    }
    return best;
  }
}
