// One run of HiGHS. What comes back is its claim, and nothing is believed yet.

import { charge } from "../../model/budget.ts";
import type { SparseVector } from "../../model/problem.ts";
import { hasIntegers, sizeOf } from "../../model/problem.ts";
import type { Basis, Claim, Stop } from "../../model/result.ts";
import type { Steps } from "../../model/steps.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Tally } from "../engine.ts";
import type { Loading } from "./binding.ts";
import { MODEL_STATUS, withHighs } from "./binding.ts";
import { Interruption } from "./runtime.ts";

const STOPS: Record<number, Stop> = {
  [MODEL_STATUS.timeLimit]: "time",
  [MODEL_STATUS.iterationLimit]: "iterations",
  [MODEL_STATUS.solutionLimit]: "nodes or solutions",
};
const SAYS: Record<number, Claim["says"]> = {
  [MODEL_STATUS.optimal]: "optimal",
  [MODEL_STATUS.infeasible]: "infeasible",
  [MODEL_STATUS.unbounded]: "no optimum",
  [MODEL_STATUS.unboundedOrInfeasible]: "no optimum",
};
const INTERRUPTIONS: Record<Interruption["reason"], Stop> = { time: "hard stop", memory: "memory", abort: "abort" };

export interface Run extends Loading {
  /** A point for a MIP to start from, and a basis for an LP. */
  start?: SparseVector | undefined;
  basis?: Basis | undefined;
  ranging?: boolean | undefined;
  tally?: Tally | undefined;
}

export function* runHighs(run: Run): Steps<Claim> {
  const { problem, options } = run;
  const engine = ENGINE_NAME.highs;
  const isMip = hasIntegers(problem);
  const isLp = !isMip && !problem.quadratic;
  charge(run.budget, sizeOf(problem), 2);
  const result = yield* withHighs(run, function* (highs): Steps<Claim> {
    if (run.start && isMip) highs.start(run.start);
    if (run.basis && isLp) highs.startFrom(run.basis);
    const code = yield* highs.run();
    const { tally } = run;
    if (tally) {
      tally.simplexIterations += highs.count("simplex_iteration_count") + highs.count("qp_iteration_count");
      tally.barrierIterations += highs.count("ipm_iteration_count");
      tally.firstOrderIterations += highs.count("pdlp_iteration_count");
      tally.nodeCount += highs.count("mip_node_count");
    }
    const stop = STOPS[code];
    const says = stop ? "stopped" : (SAYS[code] ?? "failed");
    const claim: Claim = { says, engine, stop, ...highs.solution() };
    if (isMip) return { ...claim, duals: undefined, bound: stop || says === "optimal" ? highs.bound() : undefined };
    if (isLp && says === "infeasible" && options.presolve === "off") claim.farkas = highs.dualRay();
    if (isLp && says === "optimal") claim.basis = highs.basis();
    if (isLp && says === "optimal" && run.ranging) claim.ranges = highs.ranging();
    return claim;
  });
  if (!(result instanceof Interruption)) return result;
  return { says: result.reason === "abort" ? "failed" : "stopped", engine, stop: INTERRUPTIONS[result.reason] };
}
