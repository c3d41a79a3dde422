// Turns claims into a status. This is the only place that does.

import type { Budget } from "../model/budget.ts";
import { charge } from "../model/budget.ts";
import { hasIntegers, objectiveAt, sizeOf } from "../model/problem.ts";
import type { Claim, Result, Stop } from "../model/result.ts";
import { PROVEN } from "../model/result.ts";
import { ENGINE_NAME } from "../model/version.ts";
import { dualityGap, provesInfeasible } from "./duality.ts";
import { allowedGap, CONTINUOUS_GAP, objectiveSize } from "./gap.ts";
import type { Known } from "./known.ts";
import { verifiedRay } from "./ray.ts";

/** Without a proof, infeasibility takes this many separate runs that agree, and a problem with integers. */
const WITNESSES_NEEDED = 2;
/** An engine measures its gap on its own rounding of the point; this much more is allowed for that. */
const GAP_SLACK = 1.001;
/** A caller's tolerance above the engines' default loosens the proof with it. */
const DEFAULT_ENGINE_TOLERANCE = 1e-7;
/** Passes of JavaScript over the problem in checking duals, and a ray. */
const PASSES = { duals: 3, ray: 12 };

/** Hears the claims about one problem, and checks what backs them up. */
export class Judge {
  readonly known: Known;
  /** Whether the problem has choices to branch on, so that duals can't prove its optimum. */
  readonly isDiscrete: boolean;
  /** The checked ray, once there is one. */
  ray: Float64Array | undefined;
  /** The latest claim of an optimum that could not be proven. */
  unproven: Claim | undefined;
  private readonly budget: Budget;
  private optimum: Claim | undefined;
  private farkas: Float64Array | undefined;
  private witnesses = 0;
  private firstWitness = "";
  private lastHeard = ENGINE_NAME.validator;

  constructor(known: Known, budget: Budget, isDiscrete = hasIntegers(known.problem)) {
    this.known = known;
    this.budget = budget;
    this.isDiscrete = isDiscrete;
  }

  /** Takes in whatever holds of a claim. Returns whether the problem is now settled. */
  hear(claim: Claim): boolean {
    const { known } = this;
    if (claim.engine !== ENGINE_NAME.validator) this.lastHeard = claim.engine;
    const x = claim.x && known.offer(claim.x, claim.engine);
    if (claim.bound !== undefined && this.isDiscrete) known.newBound()(claim.bound, claim.resolution ?? Infinity);
    if (claim.says === "optimal" && x && claim.duals && !this.isDiscrete && this.proves(x, claim.duals))
      this.optimum = { ...claim, x };
    else if (claim.says === "optimal") this.unproven = claim;
    if (claim.says === "infeasible") this.hearInfeasible(claim);
    if (claim.ray && !this.ray) {
      charge(this.budget, sizeOf(known.problem), PASSES.ray);
      this.ray = verifiedRay(known.problem, claim.ray);
    }
    return this.isSettled();
  }

  isSettled(): boolean {
    const status = this.status();
    return status !== "feasible" && status !== "unknown";
  }

  /** Whether an engine has called the problem infeasible. */
  suspectsInfeasible(): boolean {
    return this.firstWitness !== "";
  }

  /** The status that the evidence supports. `stop` is why no more was sought. */
  verdict(stop: Stop = "numerics"): Result {
    const { known, optimum, unproven, witnesses } = this;
    const status = this.status();
    if (optimum?.x) {
      const objective = objectiveAt(known.problem, optimum.x);
      const { engine, x, duals, basis, ranges } = optimum;
      return { status, engine, x, duals, basis, ranges, objective, bound: objective, resolution: 0, witnesses: 0 };
    }
    const { x, objective } = known;
    const { value: bound, resolution } = known.bound();
    const engine = this.lastHeard;
    const result: Result = { status, engine, x, objective, bound, resolution, witnesses: x ? 0 : witnesses };
    if (status === "infeasible")
      return {
        ...result,
        engine: this.firstWitness,
        x: undefined,
        objective: Infinity,
        witnesses,
        farkas: this.farkas,
      };
    if (status === "unbounded") return { ...result, ray: this.ray, bound: -Infinity };
    if (status === "optimal") return { ...result, engine: unproven?.engine ?? known.engine };
    return { ...result, engine: known.engine || engine, stop, duals: unproven?.duals, unproven };
  }

  private status(): Result["status"] {
    const { known } = this;
    if (!known.x) return this.witnesses >= (this.isDiscrete ? WITNESSES_NEEDED : PROVEN) ? "infeasible" : "unknown";
    if (this.optimum) return "optimal";
    // An LP that only the tolerance makes feasible has no duals to prove an optimum with.
    if (this.farkas && !this.isDiscrete) return "infeasible";
    if (this.ray) return "unbounded";
    return this.isDiscrete && known.objective - known.bound().value <= GAP_SLACK * known.gap() ? "optimal" : "feasible";
  }

  private proves(x: Float64Array, duals: Float64Array): boolean {
    const { problem, settings } = this.known;
    charge(this.budget, sizeOf(problem), PASSES.duals);
    const asked = Math.max(settings.dualTolerance ?? 0, settings.primalTolerance ?? 0);
    const loosened = asked > DEFAULT_ENGINE_TOLERANCE ? asked : 0;
    const objective = objectiveAt(problem, x);
    const gap = allowedGap({}, objective, objectiveSize(problem, x), CONTINUOUS_GAP);
    return dualityGap(problem, x, duals, loosened) <= gap + loosened * Math.max(1, Math.abs(objective));
  }

  private hearInfeasible({ engine, farkas, witnesses = 0 }: Claim): void {
    const { problem } = this.known;
    this.firstWitness ||= engine;
    this.witnesses += witnesses;
    if (!farkas) return;
    charge(this.budget, sizeOf(problem), PASSES.duals);
    if (!provesInfeasible(problem, farkas, 0)) return;
    this.farkas = farkas;
    this.witnesses = PROVEN;
  }
}
