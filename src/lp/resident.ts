// One simplex that stays for a series of LPs with the same matrix, each of which starts from the same basis. The
// scaling, the factors and the steepest-edge weights are then made only once.

import { WorkClock } from "../linalg/clock.ts";
import type { Problem } from "../model/problem.ts";
import type { Basis } from "../model/result.ts";
import { Simplex } from "./simplex.ts";

const hasSameMatrix = (a: Problem, b: Problem) =>
  a.rowStart === b.rowStart && a.index === b.index && a.value === b.value && a.cost.length === b.cost.length;

export class ResidentSimplex {
  /** It counts the work of the whole series. */
  readonly clock = new WorkClock();
  private simplex: Simplex | undefined;
  private isSaved = false;

  /** The simplex at the basis, for this problem. The one before it must be done with. */
  at(problem: Problem, basis: Basis, maxFactorEntries: number): Simplex {
    const isSame = this.simplex !== undefined && hasSameMatrix(this.simplex.problem, problem);
    const simplex = isSame ? (this.simplex as Simplex) : new Simplex(problem, this.clock);
    this.simplex = simplex;
    this.isSaved &&= isSame;
    simplex.maxFactorEntries = maxFactorEntries;
    if (isSame) simplex.reload(problem);
    if (this.isSaved) return simplex;
    simplex.basis = basis;
    // Only a matrix that comes a second time is likely to come a third.
    this.isSaved = isSame && simplex.saveAsStart();
    return simplex;
  }
}
