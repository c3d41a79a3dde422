// Our own simplex and branch and bound, as engines: in doubles, and in exact arithmetic for tiny problems. They claim
// only what they have verified. Unless they are told to be patient, they give up where HiGHS is likely to be faster.

import type { SolutionStore } from "../../check/store.ts";
import { WorkClock } from "../../linalg/clock.ts";
import { Crossover } from "../../lp/crossover.ts";
import { ExactSimplex } from "../../lp/exact/simplex.ts";
import { Sifting } from "../../lp/sifting.ts";
import { Simplex } from "../../lp/simplex.ts";
import { remaining, slowdown } from "../../model/budget.ts";
import type { Problem } from "../../model/problem.ts";
import { hasIntegers, sizeOf } from "../../model/problem.ts";
import type { Basis } from "../../model/result.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import type { Engine, Extras, Session } from "../engine.ts";
import { STEP_SECONDS } from "../engine.ts";
import { maxFactorEntries, quickBytes } from "./footprint.ts";
import { LpRun, TwoStageRun, takesSifting } from "./lp.ts";
import type { Method } from "./mip.ts";
import { MipRun, PLAIN } from "./mip.ts";
import type { Run } from "./run.ts";

const engine = ENGINE_NAME.quick;

/** The exact tableau is dense, and may have this many entries. */
const MAX_TABLEAU = 4000;
/** A step of a MIP is this short, so that the search's news and the end of its patience come in time. */
const MIP_STEP_SECONDS = 0.002;

/** What an operation costs, set so that a second of this work takes about as long as a second of HiGHS's. */
const OPERATION = {
  plain: { seconds: 1.3e-9, slowdown: { tiny: 1.9, large: 2.3 } },
  lp: { seconds: 1.9e-9, slowdown: { tiny: 1.3, large: 1.6 } },
  mip: { seconds: 2.9e-9, slowdown: { tiny: 1.3, large: 1.1 } },
};
/** The simplex reads its arrays by column out of order, so for the caches a column counts as this many entries. */
const ENTRIES_PER_COLUMN = 3;

function priceOf(problem: Problem, { isThorough }: Method): number {
  const { seconds, slowdown: factors } = OPERATION[!isThorough ? "plain" : hasIntegers(problem) ? "mip" : "lp"];
  return seconds * slowdown(ENTRIES_PER_COLUMN * problem.cost.length + problem.rowLower.length, factors);
}

/** The seconds of work that a run may have, given how far along it is. */
type Patience = (problem: Problem, progress: number) => number;

const ENDLESS: Patience = () => Infinity;

/** A first look at a MIP gets about what presolve and the search would take to start, and more as its tree closes. */
const PATIENCE: Record<"plain" | "thorough" | "exact", Patience> = {
  plain: (problem, progress) => (hasIntegers(problem) ? 0.003 + 0.02 * progress + 1e-6 * sizeOf(problem) : Infinity),
  thorough: () => Infinity,
  exact: (problem, progress) => Math.max(0.02, 0.09 * progress, 2e-6 * sizeOf(problem)),
};

const residentFor = (extras: Extras, method: Method) => (method.isThorough ? extras.resident : undefined);

function startRun(store: SolutionStore, extras: Extras, clock: WorkClock, method: Method, isFinal: boolean): Run {
  const { problem, tolerance } = store;
  const makeLp = (given: Problem) => {
    const lp = method.makeLp(given, clock);
    if (lp instanceof Simplex) lp.maxFactorEntries = maxFactorEntries(given, extras.room?.quickBytes);
    return lp;
  };
  if (hasIntegers(problem)) return new MipRun(store, clock, { ...method, ...extras.trial, makeLp });
  const entries = maxFactorEntries(problem, extras.room?.quickBytes);
  function runFrom(basis: Basis | undefined): Run {
    const resident = basis && residentFor(extras, method);
    const lp = resident ? resident.at(problem, basis, entries) : makeLp(problem);
    if (basis && !resident && lp instanceof Simplex) lp.basis = basis;
    // A miss within the tolerance is for the next engine to settle, if there is one.
    return new LpRun(store, lp, clock, isFinal && lp instanceof ExactSimplex ? 0 : tolerance);
  }
  const { basis, optimum } = extras;
  if (!method.isThorough) return runFrom(basis);
  if (basis && optimum) return new TwoStageRun(new Crossover(problem, optimum, basis, clock, entries), runFrom);
  if (!basis && takesSifting(store)) return new TwoStageRun(new Sifting(problem, clock, entries), runFrom);
  return runFrom(basis);
}

function open(store: SolutionStore, extras: Extras, method: Method, patience: Patience): Session {
  const { problem } = store;
  const { tally } = extras;
  const clock = residentFor(extras, method)?.clock ?? new WorkClock();
  const price = priceOf(problem, method);
  const isMip = hasIntegers(problem);
  let run: Run | undefined;
  let hasClaimed = false;
  const secondsLeft = () => patience(problem, run?.progress() ?? 0) - clock.operations * price;
  if (isMip && method.isThorough) store.relaxation ??= "under way";
  return {
    bound: () => run?.bound,
    *run(budget) {
      while (!hasClaimed && secondsLeft() > 0) {
        const seconds = Math.min(isMip ? MIP_STEP_SECONDS : STEP_SECONDS, remaining(budget), secondsLeft());
        if (seconds === 0) return undefined;
        const [began, pivots, nodes] = [clock.operations, run?.pivots ?? 0, run?.nodes ?? 0];
        clock.deadline = began + remaining(store.budget) / price;
        run ??= startRun(store, extras, clock, method, patience === ENDLESS);
        const claim = run.advance(began + Math.max(1, seconds / price));
        budget.spend((clock.operations - began) * price);
        if (tally) tally.simplexIterations += run.pivots - pivots;
        if (tally) tally.nodeCount += run.nodes - nodes;
        hasClaimed = claim !== undefined;
        if (claim && store.relaxation === "under way") store.relaxation = undefined;
        if (claim) return claim.says === "failed" && remaining(budget) === 0 ? undefined : claim;
        yield;
      }
      // Asked again after a claim, it knows that the claim did not convince.
      return { says: "failed", engine, stop: hasClaimed ? "numerics" : undefined };
    },
  };
}

const fits: Engine["accepts"] = (problem, _, { room }) =>
  !problem.quadratic && quickBytes(problem) <= (room?.quickBytes ?? Infinity);

const isTiny: Engine["accepts"] = ({ quadratic, cost, rowLower }) =>
  !quadratic && (cost.length + 1) * (rowLower.length + 1) <= MAX_TABLEAU;

const METHODS: Record<keyof typeof PATIENCE, [Method, Engine["accepts"]]> = {
  plain: [PLAIN, fits],
  thorough: [{ makeLp: (problem, clock) => new Simplex(problem, clock), isThorough: true }, fits],
  exact: [{ makeLp: (problem, clock) => new ExactSimplex(problem, clock), isThorough: false }, isTiny],
};

/** A patient one uses all the time that it is given, for when no other engine can follow. */
export function quickEngine(kind: keyof typeof METHODS, isPatient: boolean): Engine {
  const [method, accepts] = METHODS[kind];
  const patience = isPatient ? ENDLESS : PATIENCE[kind];
  return { name: engine, accepts, open: (store, extras) => open(store, extras, method, patience) };
}
