// The engines for small problems, one in doubles and one in exact arithmetic. They claim only what they have
// verified, and give up early on the rest.

import type { Known } from "../../check/known.ts";
import { farkasProof } from "../../check/multipliers.ts";
import { remaining, SECONDS_PER_OPERATION, slowdown } from "../../model/budget.ts";
import type { Problem } from "../../model/problem.ts";
import { hasIntegers, sizeOf } from "../../model/problem.ts";
import type { Claim } from "../../model/result.ts";
import { PROVEN } from "../../model/result.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import { BranchAndBound } from "../../simplex/branching.ts";
import { ExactSimplex } from "../../simplex/exact.ts";
import type { Lp } from "../../simplex/lp.ts";
import { DualSimplex } from "../../simplex/simplex.ts";
import type { Engine, Extras, Session, Tally } from "../engine.ts";
import { STEP_SECONDS } from "../engine.ts";
import { proofMeter, VerifiedGoal } from "./goal.ts";

const engine = ENGINE_NAME.quick;

/** Past these, HiGHS's presolve and sparser linear algebra win. */
const MAX_ROWS = { lp: 600, mip: 500 };
const MAX_SIZE = 60_000;
/** With this few rows, an LP takes few pivots whatever its size. */
const FEW_ROWS = 10;
/** The exact tableau is dense, and may have this many entries. */
const MAX_TABLEAU = 4000;
/** An LP gets about the time that HiGHS would take over it, which grows with its size. */
const LP_OPERATIONS_PER_ENTRY = 1500;
/** A MIP gets about HiGHS's set-up time, and up to the second figure while its tree promises to close by then. */
const MIP_SECONDS = [0.004, 0.09];
const SLOWDOWN = { tiny: 2, large: 4 };
/** The simplex reads its arrays by column out of order, so for the caches a column counts as this many entries. */
const ENTRIES_PER_COLUMN = 3;
/** What making a simplex costs, however small the problem. */
const SETUP_OPERATIONS = 10_000;
/** What exact arithmetic gets in any case. */
const EXACT_SECONDS = 0.02;

/** Goes on until the simplex has done this many operations in all. Returns nothing if that came first. */
type Advance = (until: (closedShare: number) => number) => Claim | undefined;

function lpAdvance(known: Known, lp: Lp, isPatient: boolean): Advance {
  lp.maxPivots = known.settings.simplexIterationLimit ?? Infinity;
  return (until) => {
    const ending = lp.solve(Infinity, until(0));
    if (ending === "paused") return undefined;
    if (ending === "stuck" && lp.pivots >= lp.maxPivots) return { says: "failed", engine, stop: "iterations" };
    if (ending === "optimal") {
      lp.refresh();
      const [x, duals] = [lp.x.subarray(0, lp.n), lp.duals()];
      return { says: "optimal", engine, x, duals, dualRemainder: lp.remainder, basis: lp.basis() };
    }
    if (lp.ray) return { says: "no optimum", engine, x: lp.x, ray: lp.ray };
    // A miss within the tolerance is for the next engine to settle, if there is one.
    const tolerance = isPatient && lp.remainder ? 0 : known.tolerance;
    const farkas =
      ending === "infeasible" && farkasProof(known.problem, lp.y, tolerance, proofMeter(lp, known.problem));
    return farkas ? { says: "infeasible", engine, farkas } : { says: "failed", engine, stop: "numerics" };
  };
}

function mipAdvance(known: Known, lp: Lp, tally: Tally | undefined): Advance {
  const goal = new VerifiedGoal(known, lp);
  const search = new BranchAndBound(lp, known.problem.integer, goal);
  const setBound = known.newBound();
  const { nodeLimit = Infinity, stallNodeLimit = Infinity, leafLimit = Infinity } = known.settings;
  search.maxNodes = Math.min(nodeLimit, stallNodeLimit, leafLimit);
  known.listen(() => {
    if (known.hasEnoughSolutions()) search.maxNodes = 0;
  });
  return (until) => {
    goal.follow();
    const { nodes } = search;
    const state = search.search(until);
    if (tally) tally.nodeCount += search.nodes - nodes;
    setBound(search.bound() + known.problem.offset, 0);
    if (state === "paused") return undefined;
    if (state === "out of nodes") return { says: "failed", engine, stop: "nodes or solutions" };
    if (state === "too deep") return { says: "failed", engine };
    if (state === "in doubt") return { says: "failed", engine, stop: "numerics" };
    return known.x ? { says: "optimal", engine } : { says: "infeasible", engine, witnesses: PROVEN };
  };
}

function open(known: Known, { tally }: Extras, lp: Lp, isPatient: boolean, leastSeconds = 0): Session {
  const { problem } = known;
  const isMip = hasIntegers(problem);
  const advance = isMip ? mipAdvance(known, lp, tally) : lpAdvance(known, lp, isPatient);
  const [least, most] = MIP_SECONDS.map((seconds) => (isMip ? seconds / SECONDS_PER_OPERATION : 0));
  const forLp = Math.max(
    least,
    leastSeconds / SECONDS_PER_OPERATION,
    (isMip ? LP_OPERATIONS_PER_ENTRY / 3 : LP_OPERATIONS_PER_ENTRY) * (sizeOf(problem) + 500),
  );
  const price = SECONDS_PER_OPERATION * slowdown(ENTRIES_PER_COLUMN * lp.n + lp.m, SLOWDOWN);
  let charged = -4 * sizeOf(problem) - SETUP_OPERATIONS;
  let patience = Infinity;
  return {
    *run(budget) {
      while (lp.operations < patience) {
        const seconds = Math.min(STEP_SECONDS, remaining(budget));
        if (seconds === 0) return undefined;
        const pauseAt = lp.operations + Math.max(1, seconds / price);
        const { pivots } = lp;
        const claim = advance((closedShare) => {
          patience = isPatient ? Infinity : Math.max(forLp, closedShare * most);
          return Math.min(pauseAt, patience);
        });
        budget.spend((lp.operations - charged) * price);
        charged = lp.operations;
        if (tally) tally.simplexIterations += lp.pivots - pivots;
        if (claim) {
          patience = -1;
          return claim;
        }
        yield;
      }
      // Asked again after a claim, it knows that the claim did not convince.
      return { says: "failed", engine, stop: patience < 0 ? "numerics" : undefined };
    },
  };
}

const isSmall = (problem: Problem): boolean =>
  problem.rowLower.length <= MAX_ROWS[hasIntegers(problem) ? "mip" : "lp"] &&
  (sizeOf(problem) <= MAX_SIZE || (problem.rowLower.length <= FEW_ROWS && !hasIntegers(problem)));

/** A patient one uses all the time that it is given, for when no other engine can follow. */
export const quickEngine = (isPatient: boolean): Engine => ({
  name: engine,
  accepts: (problem) => !problem.quadratic && isSmall(problem),
  open: (known, extras) => open(known, extras, new DualSimplex(known.problem), isPatient),
});

export const exactEngine = (isPatient: boolean): Engine => ({
  name: engine,
  accepts: ({ quadratic, cost, rowLower }) => !quadratic && (cost.length + 1) * (rowLower.length + 1) <= MAX_TABLEAU,
  open: (known, extras) => open(known, extras, new ExactSimplex(known.problem), isPatient, EXACT_SECONDS),
});
