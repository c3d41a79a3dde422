// The accelerator for small problems. It claims only what it has verified, and gives up early on the rest.

import { provesInfeasible } from "../../check/duality.ts";
import type { Known } from "../../check/known.ts";
import { remaining, SECONDS_PER_OPERATION } from "../../model/budget.ts";
import { hasIntegers, sizeOf } from "../../model/problem.ts";
import type { Claim } from "../../model/result.ts";
import { PROVEN } from "../../model/result.ts";
import { GAPS, setsOnly } from "../../model/settings.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import { BranchAndBound } from "../../simplex/branching.ts";
import { DualSimplex } from "../../simplex/simplex.ts";
import type { Engine, Session } from "../engine.ts";
import { STEP_SECONDS } from "../engine.ts";
import { VerifiedGoal } from "./goal.ts";

const engine = ENGINE_NAME.quick;

/** Past these, HiGHS's presolve and sparser linear algebra win. */
const MAX_ROWS = { lp: 600, mip: 500 };
const MAX_SIZE = 60_000;
/** With this few rows, an LP takes few pivots whatever its size. */
const FEW_ROWS = 10;
/** An LP gets about the time that HiGHS would take over it, which grows with its size. */
const LP_OPERATIONS_PER_ENTRY = 1500;
/** A MIP gets about HiGHS's set-up time, and up to the second figure while its tree promises to close by then. */
const MIP_SECONDS = [0.004, 0.09];

/** Goes on until the simplex has done this many operations in all. Returns nothing if that came first. */
type Advance = (until: (closedShare: number) => number) => Claim | undefined;

function lpAdvance(known: Known, lp: DualSimplex): Advance {
  return (until) => {
    const ending = lp.solve(Infinity, until(0));
    if (ending === "paused") return undefined;
    if (ending === "optimal") {
      lp.refresh();
      return { says: "optimal", engine, x: lp.x.subarray(0, lp.n), duals: lp.duals(), basis: lp.basis() };
    }
    // A miss within the tolerance is for HiGHS to settle.
    const isClear = provesInfeasible(known.problem, lp.y, known.tolerance);
    return isClear ? { says: "infeasible", engine, farkas: lp.y } : { says: "failed", engine };
  };
}

function mipAdvance(known: Known, lp: DualSimplex): Advance {
  const goal = new VerifiedGoal(known, lp);
  const search = new BranchAndBound(lp, known.problem.integer, goal);
  const setBound = known.newBound();
  return (until) => {
    goal.follow();
    const state = search.search(until);
    setBound(Math.min(search.bound() + known.problem.offset, known.objective), 0);
    if (state === "paused") return undefined;
    if (state === "in doubt") return { says: "failed", engine };
    return known.x ? { says: "optimal", engine } : { says: "infeasible", engine, witnesses: PROVEN };
  };
}

function open(known: Known, isPatient: boolean): Session {
  const { problem } = known;
  const lp = new DualSimplex(problem);
  const isMip = hasIntegers(problem);
  const advance = (isMip ? mipAdvance : lpAdvance)(known, lp);
  const [least, most] = MIP_SECONDS.map((seconds) => (isMip ? seconds / SECONDS_PER_OPERATION : 0));
  const forLp = Math.max(
    least,
    (isMip ? LP_OPERATIONS_PER_ENTRY / 3 : LP_OPERATIONS_PER_ENTRY) * (sizeOf(problem) + 500),
  );
  let charged = -4 * sizeOf(problem);
  let patience = Infinity;
  return {
    *run(budget) {
      while (lp.operations < patience) {
        const seconds = Math.min(STEP_SECONDS, remaining(budget));
        if (seconds === 0) return undefined;
        const pauseAt = lp.operations + seconds / SECONDS_PER_OPERATION;
        const claim = advance((closedShare) => {
          patience = isPatient ? Infinity : Math.max(forLp, closedShare * most);
          return Math.min(pauseAt, patience);
        });
        budget.spend((lp.operations - charged) * SECONDS_PER_OPERATION);
        charged = lp.operations;
        if (claim) {
          patience = 0;
          return claim;
        }
        yield;
      }
      return { says: "failed", engine };
    },
  };
}

/** A patient one uses all the time that it is given, for when no other engine can follow. */
export const quickEngine = (isPatient: boolean): Engine => ({
  name: engine,
  accepts: (problem, settings, { log, ranging, basis }) =>
    problem.rowLower.length <= MAX_ROWS[hasIntegers(problem) ? "mip" : "lp"] &&
    (sizeOf(problem) <= MAX_SIZE || (problem.rowLower.length <= FEW_ROWS && !hasIntegers(problem))) &&
    !(problem.quadratic || log || ranging || basis) &&
    setsOnly(settings, GAPS),
  open: (known) => open(known, isPatient),
});
