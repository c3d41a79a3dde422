// One run of HiGHS. What comes back is its claim, in the problem's own units, and nothing is believed yet.
import { hasIntegers, type Problem, sizeOf, type Terms } from "../../model/problem.ts";
import { type Budget, remaining, SECONDS_PER_ENTRY } from "../../solve/budget.ts";
import type { Options, Ranges, Stop, Task } from "../engine.ts";
import { type HighsHost, Interruption } from "./runtime.ts";
import { type Scaled, scale, WIDE_RANGE } from "./scaling.ts";
import { type Listeners, MODEL_STATUS, type Session, withSession } from "./session.ts";

/** Passes of JavaScript over the problem in scaling it. */
const SCALING_PASSES = 40;

export interface Attempt {
  host: HighsHost;
  problem: Problem;
  budget: Budget;
  options: Options;
  scaled: boolean;
  start?: Terms | undefined;
  listeners?: Listeners;
  ranging?: Task["ranging"];
  /** Judges an LP optimum. One that fails is polished from its basis at the tightest tolerances. */
  accepts?: (x: Float64Array, duals: Float64Array) => boolean;
}

export interface Claim {
  status: "optimal" | "infeasible" | "no optimum" | "stopped" | "failed";
  x?: Float64Array | undefined;
  duals?: Float64Array | undefined;
  bound: number;
  farkas?: Float64Array | undefined;
  ranges?: Ranges | undefined;
  stop?: Stop | undefined;
  lossy: boolean;
}

export const TIGHTEST: Options = { primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 };

const STOPS: Record<number, Stop> = {
  [MODEL_STATUS.timeLimit]: "time",
  [MODEL_STATUS.iterationLimit]: "iterations",
  [MODEL_STATUS.solutionLimit]: "nodes or solutions",
  [MODEL_STATUS.objectiveBound]: "objective target",
  [MODEL_STATUS.objectiveTarget]: "objective target",
};
const STATUSES: Record<number, Claim["status"]> = {
  [MODEL_STATUS.optimal]: "optimal",
  [MODEL_STATUS.infeasible]: "infeasible",
  [MODEL_STATUS.unbounded]: "no optimum",
  [MODEL_STATUS.unboundedOrInfeasible]: "no optimum",
};

function unscaling(scaled: Scaled | undefined) {
  const objective = scaled?.objective ?? 1;
  const by = (factor: (from: Scaled, k: number) => number) => (values: Float64Array) =>
    scaled ? values.map((value, k) => value * factor(scaled, k)) : values;
  return {
    objective,
    point: by((from, j) => from.column[j]),
    duals: by((from, i) => from.row[i] / objective),
    costs: by((from, j) => 1 / (from.column[j] * objective)),
    rowBounds: by((from, i) => 1 / from.row[i]),
  };
}

export function attempt(input: Attempt): Claim {
  const { host, budget, start, listeners = {} } = input;
  if (remaining(budget) === 0) return { status: "stopped", stop: "time", bound: -Infinity, lossy: false };
  const scaled = input.scaled ? scale(input.problem) : undefined;
  budget.spend(sizeOf(input.problem) * SECONDS_PER_ENTRY * (scaled ? SCALING_PASSES : 2));
  const problem = scaled?.problem ?? input.problem;
  const undo = unscaling(scaled);
  const isMip = hasIntegers(problem);
  const lossy = scaled?.lossy ?? false;
  // A MIP has no proof to check against the original, so nothing that this run could say would count.
  if (lossy && isMip) return { status: "failed", bound: -Infinity, lossy };
  const options = { ...(scaled && WIDE_RANGE), ...input.options };
  for (const name of ["mip_abs_gap", "objective_target"])
    if (name in options) options[name] = Number(options[name]) * undo.objective;

  let bound = -Infinity;
  const relay: Listeners = { log: listeners.log };
  if (isMip) {
    relay.solution = (x) => listeners.solution?.(undo.point(x));
    relay.bound = (value) => {
      bound = value / undo.objective;
      listeners.bound?.(bound);
    };
  }

  function read(session: Session, code: number): Claim {
    const found = session.solution();
    const stop = STOPS[code];
    const status = stop ? "stopped" : (STATUSES[code] ?? "failed");
    if (isMip && (stop || status === "optimal")) bound = session.bound() / undo.objective;
    return { status, stop, bound, lossy, x: found && undo.point(found.x), duals: found && undo.duals(found.duals) };
  }

  const result = withSession({ host, problem, options, budget, listeners: relay }, (session) => {
    if (start && isMip)
      session.start({
        ...start,
        value: Float64Array.from(start.value, (value, k) => value / (scaled?.column[start.index[k]] ?? 1)),
      });
    let claim = read(session, session.run());
    if (
      claim.status === "optimal" &&
      claim.x &&
      claim.duals &&
      input.accepts?.(claim.x, claim.duals) === false &&
      !problem.quadratic
    ) {
      session.set({ ...TIGHTEST, solver: "simplex" });
      const polished = read(session, session.run());
      if (polished.status === "optimal") claim = polished;
    }
    if (claim.status === "infeasible" && !isMip && options.presolve === "off" && !problem.quadratic) {
      const ray = session.dualRay();
      claim.farkas = ray && undo.duals(ray);
    }
    const ranges = claim.status === "optimal" && input.ranging ? session.ranging() : undefined;
    claim.ranges = ranges && {
      ...ranges,
      costLower: undo.costs(ranges.costLower),
      costUpper: undo.costs(ranges.costUpper),
      boundLower: undo.rowBounds(ranges.boundLower),
      boundUpper: undo.rowBounds(ranges.boundUpper),
    };
    return claim;
  });
  if (!(result instanceof Interruption)) return result;
  if (result.reason === "abort") return { status: "failed", stop: "trouble", bound: -Infinity, lossy };
  return { status: "stopped", stop: result.reason === "time" ? "hard stop" : "memory", bound, lossy };
}
