import { farkasProof } from "../../check/multipliers.ts";
import type { SolutionStore } from "../../check/store.ts";
import type { WorkClock } from "../../linalg/clock.ts";
import type { Lp } from "../../lp/lp.ts";
import { proofMeter } from "../../lp/proofs.ts";
import { suitsSifting } from "../../lp/sifting.ts";
import type { Basis, Claim } from "../../model/result.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Run } from "./run.ts";

const engine = ENGINE_NAME.quick;
/** How often an answer that its own refinement, or its check, has shown wrong is solved on from there. */
const SECOND_THOUGHTS = 3;

/** Solves an LP, and claims what comes out, with the evidence. */
export class LpRun implements Run {
  readonly nodes = 0;
  private readonly store: SolutionStore;
  private readonly lp: Lp;
  private readonly clock: WorkClock;
  /** How far a row may be missed, short of which the LP is not called infeasible. */
  private readonly tolerance: number;
  private secondThoughts = 0;
  private refinedAt = -1;

  constructor(store: SolutionStore, lp: Lp, clock: WorkClock, tolerance: number) {
    this.store = store;
    this.lp = lp;
    this.clock = clock;
    this.tolerance = tolerance;
    lp.maxPivots = store.settings.simplexIterationLimit ?? Infinity;
  }

  get pivots(): number {
    return this.lp.pivots;
  }

  progress(): number {
    return 0;
  }

  advance(until: number): Claim | undefined {
    const { lp, clock } = this;
    const { problem } = this.store;
    for (; ; this.secondThoughts++) {
      const status = lp.solve(Infinity, until);
      const isFinal = this.secondThoughts >= SECOND_THOUGHTS;
      if (status === "paused") return undefined;
      if (status === "unbounded") return { says: "no optimum", engine, x: lp.x, ray: lp.ray };
      if (status === "optimal" && (isFinal || lp.pivots === this.refinedAt))
        return { says: "optimal", engine, x: lp.x, duals: lp.duals(), dualRemainder: lp.remainder, basis: lp.basis };
      if (status === "optimal") {
        lp.refine();
        this.refinedAt = lp.pivots;
        continue;
      }
      if (status === "stuck")
        return { says: "failed", engine, stop: lp.pivots >= lp.maxPivots ? "iterations" : "numerics" };
      const farkas = farkasProof(problem, lp.farkas, this.tolerance, proofMeter(clock, problem));
      if (farkas) return { says: "infeasible", engine, farkas };
      if (this.secondThoughts > 0) return { says: "failed", engine, stop: "numerics" };
      lp.distrustFactors();
    }
  }
}

/** A limit on iterations is for one simplex. */
export const takesSifting = ({ problem, settings }: SolutionStore): boolean =>
  suitsSifting(problem) && settings.simplexIterationLimit === undefined;

/** A method that finds a basis for the simplex to start from: sifting, or a crossover. */
interface BasisFinder {
  readonly pivots: number;
  readonly basis: Basis;
  /** Returns whether it has ended. */
  advance(until: number): boolean;
}

/** Finds a basis first, and then runs the whole LP from it. */
export class TwoStageRun implements Run {
  readonly nodes = 0;
  private readonly runFrom: (basis: Basis) => Run;
  /** It is let go once it has ended, for its memory. */
  private finder: BasisFinder | undefined;
  private firstPivots = 0;
  private whole: Run | undefined;

  constructor(finder: BasisFinder, runFrom: (basis: Basis) => Run) {
    this.finder = finder;
    this.runFrom = runFrom;
  }

  get pivots(): number {
    return this.firstPivots + (this.whole?.pivots ?? 0);
  }

  progress(): number {
    return 0;
  }

  advance(until: number): Claim | undefined {
    const basis = this.found(until);
    if (basis) this.whole = this.runFrom(basis);
    return this.whole?.advance(until);
  }

  private found(until: number): Basis | undefined {
    const { finder } = this;
    if (!finder) return undefined;
    const hasEnded = finder.advance(until);
    this.firstPivots = finder.pivots;
    if (!hasEnded) return undefined;
    this.finder = undefined;
    return finder.basis;
  }
}
