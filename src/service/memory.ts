// Keeps the calls that take turns in one isolate within its memory. Each states its need before it allocates.

import type { Allowances } from "../engines/engine.ts";
import { lentBytes, makeRoom } from "../engines/highs/pool.ts";
import type { HighsHost } from "../engines/highs/runtime.ts";
import { presolveBytes, quickBytes } from "../engines/quick/footprint.ts";
import { grantFor } from "../engines/search/footprint.ts";
import type { Model } from "../model/model.ts";
import { hasIntegers, type Problem } from "../model/problem.ts";
import type { Platform } from "./platform.ts";
import { type Lease, Shares } from "./shares.ts";

/** A need this small may go into the reserve, past the capacity, so that a large solve can't lock out everyday ones. */
const SMALL = { bytes: 2 << 20, reserve: 6 << 20 };
/** The model's columns, the checker's, and the answer; `npm run bench -- worker-memory` shows that these suffice. */
const MODEL_BYTES = { fixed: 300_000, variable: { lp: 70, mip: 130 }, row: 60, term: 14, name: 40 };
/** The interior-point method's factor fills in, up to the room that it is given. */
const FACTOR_BYTES = { perEntry: 600, most: 30 << 20 };

/**
 * The search's optional parts keep within its share of the room. Presolve and the quick engine are each left out if they would take more than this part of what HiGHS could have. An LP
 * with few rows is better off with our simplex than with HiGHS, so there it may take more.
 */
const SHARE = { search: 0.6, presolve: 0.2, quick: 0.2, fewRows: 0.7 };
/** The part of presolve's memory that stays: the smaller problem, and the steps of postsolve. */
const PRESOLVE_KEEPS = 0.35;
const FEW_ROWS = 1000;

const everyCall = new Shares(true);

export interface Memory extends Lease {
  /** The host's HiGHS, less what this call and the others hold. */
  highs: HighsHost;
  /** Takes the share for solving a model, and returns the most that our own engines may use. */
  admit(model: Model, lowered: Problem): Allowances;
}

/** Nothing where the platform has no such limit. */
export function memoryFor({ capacityBytes: capacity, highs }: Platform): Memory | undefined {
  if (capacity === undefined) return undefined;
  const lease = everyCall.lease((bytes) => capacity - lentBytes(highs) + (bytes <= SMALL.bytes ? SMALL.reserve : 0));
  const own: HighsHost = { ...highs, roomBytes: () => capacity - everyCall.total() };
  function hold(bytes: number): void {
    lease.hold(bytes);
    makeRoom(own);
  }

  return {
    ...lease,
    hold,
    highs: own,
    admit(model, lowered) {
      const [n, m, terms] = [lowered.cost.length, lowered.rowLower.length, lowered.index.length];
      const { fixed, variable, row, term, name } = MODEL_BYTES;
      // Lowering, and branching on conditions, each keep a copy.
      const copies = model.general.length > 0 ? 3 : 1;
      const names = model.variableName.some(Boolean) ? name * (n + m) : 0;
      const isMip = hasIntegers(lowered);
      const held = fixed + copies * (variable[isMip ? "mip" : "lp"] * n + row * m + term * terms) + names;
      const entries = n + m + terms + (lowered.quadratic?.first.length ?? 0);
      const factor = lowered.quadratic ? Math.min(FACTOR_BYTES.most, FACTOR_BYTES.perEntry * entries) : 0;
      const grant =
        isMip && (grantFor(lowered, SHARE.search * (capacity - held)) ?? grantFor(lowered, capacity - held));
      const search = grant ? grant.total : 0;
      const left = capacity - held - factor - search;
      const granted = (bytes: number, share: number) => (bytes <= share * left && !lowered.quadratic ? bytes : 0);
      const quick = granted(quickBytes(lowered), m <= FEW_ROWS && !isMip ? SHARE.fewRows : SHARE.quick);
      // Presolve's workspace is gone before the search starts, so it borrows the search's room.
      const working = presolveBytes(lowered);
      const presolve = granted(Math.max(PRESOLVE_KEEPS * working, working - search), SHARE.presolve);
      hold(held + factor + search + quick + presolve);
      // HiGHS's cap depends on this call alone, so that equal requests get equal answers.
      own.maxMemoryBytes = Math.min(highs.maxMemoryBytes, left - quick - presolve);
      return { searchBytes: search, quickBytes: quick, presolveBytes: presolve && working };
    },
  };
}
