// Jobs on Workers. One Durable Object keeps the ledger of each key, and one more runs each racer.

import { DurableObject, type DurableObjectState } from "cloudflare:workers";
import type { Host } from "../http/host.ts";
import { LEASE_MILLISECONDS, Ledger, type Seat } from "../jobs/ledger.ts";
import { race } from "../jobs/race.ts";
import { type Method, type Outcome, outcomeOf, type Remote, remoteLedger } from "../jobs/remote.ts";
import { openStore, type Sql } from "../jobs/store.ts";
import { Refusal } from "../model/refusal.ts";
import { runnerHere } from "../service/runner.ts";
import { resolveSettings, settingsFromEnv } from "../service/settings.ts";
import { inFlight } from "../service/shares.ts";
import { workersPlatform } from "./workers-platform.ts";

/** The work of one alarm, which has a CPU limit of its own. It is the cap on a request, but within these. */
const SLICE_SECONDS = { least: 1, most: 5 };
/** While jobs are open, the ledger looks this often for racers that have gone silent. */
const WATCHDOG_MILLISECONDS = 2 * LEASE_MILLISECONDS;

interface Namespace<T> {
  getByName(name: string): Remote<T>;
}
interface Bindings {
  JOB_LEDGERS: Namespace<Pick<JobLedger, "invoke">>;
  JOB_RACERS: Namespace<Pick<JobRacer, "start">>;
}

const settingsOf = (env: object) => resolveSettings(settingsFromEnv(env), workersPlatform.defaults);

const unavailable = () =>
  new Refusal(
    "storage",
    "The job store failed: its Durable Object is restarting, full, or past the plan's daily limits. Try again in a moment.",
  );

/** An alarm that is set to the present, while one runs, may never fire. */
const soon = () => Date.now() + 1;

const ledgerOf = ({ JOB_LEDGERS }: Bindings, owner: string) =>
  // A stub that has failed once stays broken, so each call takes a new one.
  remoteLedger((method, values) =>
    Promise.resolve(JOB_LEDGERS.getByName(owner).invoke(owner, method, values)).catch(() => {
      throw unavailable();
    }),
  );

/** A Worker that was deployed without the bindings has no jobs. */
export const jobsOnWorkers: Host["jobs"] = (env) => {
  const bindings = env as Partial<Bindings> | undefined;
  return bindings?.JOB_LEDGERS && bindings.JOB_RACERS ? (owner) => ledgerOf(env as Bindings, owner) : undefined;
};

/** Holds the jobs of one key. It never solves, so it is always free to answer. */
export class JobLedger extends DurableObject<Bindings> {
  private ledger: Ledger | undefined;
  private isStale = true;

  invoke(owner: string, method: Method, values: unknown[]): Promise<Outcome> {
    return outcomeOf(async () => {
      const ledger = this.open();
      if (method === "submit" && !this.ctx.storage.kv.get("owner")) this.ctx.storage.kv.put("owner", owner);
      const value = Reflect.apply(ledger[method], ledger, values);
      // The alarm is stored together with the change that calls for it.
      const isStale = this.isStale;
      this.isStale = false;
      return (await Promise.all([value, isStale && this.ctx.storage.setAlarm(soon())]))[0];
    });
  }

  /** Erases what has expired, and starts every racer that isn't running. Doing either twice does no harm. */
  async alarm(): Promise<void> {
    const ledger = this.open();
    const owner = this.ctx.storage.kv.get<string>("owner") ?? "";
    const expiry = ledger.tidy() ?? Infinity;
    const seats = ledger.seats();
    const next = Math.min(expiry, seats.length > 0 ? Date.now() + WATCHDOG_MILLISECONDS : Infinity);
    if (next < Infinity) await this.ctx.storage.setAlarm(Math.max(next, soon()));
    await Promise.allSettled(
      seats
        .filter(({ isTaken }) => !isTaken)
        .map(({ job, racer }) => this.env.JOB_RACERS.getByName(`${job}/${racer}`).start(owner, { job, racer })),
    );
  }

  private open(): Ledger {
    const { storage } = this.ctx;
    const sql: Sql = {
      query: <Row>(statement: string, ...values: unknown[]) => storage.sql.exec<Row>(statement, ...values).toArray(),
      transaction: (work) => storage.transactionSync(work),
      isFull: (error) => String(error).includes("SQLITE_FULL"),
    };
    this.ledger ??= new Ledger(openStore(sql), settingsOf(this.env), () => {
      this.isStale = true;
    });
    return this.ledger;
  }
}

/**
 * Runs one racer, a slice in each alarm. Between slices the solve waits in memory, so HiGHS keeps its tree.
 * If the object is lost, the next alarm starts again from what the ledger holds.
 */
export class JobRacer extends DurableObject<Bindings> {
  private readonly sliceSeconds: number;
  private run: Promise<"ended"> | undefined;
  /** The slice in hand: how to end it, and the work at which it began. */
  private slice: { ended: Promise<unknown>; end(): void; from?: number } | undefined;
  private resume: (() => void) | undefined;

  constructor(ctx: DurableObjectState, env: Bindings) {
    super(ctx, env);
    this.sliceSeconds = Math.min(SLICE_SECONDS.most, Math.max(SLICE_SECONDS.least, settingsOf(env).maxSolveSeconds));
  }

  async start(owner: string, seat: Seat): Promise<void> {
    if (this.slice) return;
    this.ctx.storage.kv.put("seat", { owner, seat });
    await this.ctx.storage.setAlarm(soon());
  }

  async alarm(): Promise<void> {
    const { storage } = this.ctx;
    // An alarm may be delivered twice.
    if (this.slice) return void (await this.slice.ended);
    const given = storage.kv.get<{ owner: string; seat: Seat }>("seat");
    if (!given) return;
    let end = () => {};
    const spent = new Promise<"spent">((resolve) => {
      end = () => resolve("spent");
    });
    this.run ??= this.begin(given.owner, given.seat);
    const ended = Promise.race([this.run, spent]);
    this.slice = { ended, end };
    this.resume?.();
    const outcome = await ended;
    this.slice = undefined;
    if (outcome === "spent") return storage.setAlarm(soon());
    this.run = undefined;
    await storage.deleteAll();
  }

  private async begin(owner: string, seat: Seat): Promise<"ended"> {
    const settings = settingsOf(this.env);
    const run = runnerHere(settings, workersPlatform, (work) => this.gate(work));
    const [ledger, bodyLease] = [ledgerOf(this.env, owner), inFlight(settings.maxBodyBytes, true)()];
    // If the seat can't be claimed now, the ledger's watchdog asks again.
    await race(seat, { ledger, run, bodyLease, isSole: true, isRealTime: false }).catch(() => {});
    return "ended";
  }

  /** Holds the solve from the end of one slice until the next alarm. */
  private gate(work: number): Promise<void> | undefined {
    const { slice } = this;
    if (slice) slice.from ??= work;
    if (slice?.from !== undefined && work - slice.from < this.sliceSeconds) return undefined;
    slice?.end();
    return new Promise((resolve) => {
      this.resume = resolve;
    });
  }
}
