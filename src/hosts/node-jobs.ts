// Jobs on Node: the ledger over SQLite, and racers on threads.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { Ledger } from "../jobs/ledger.ts";
import { scheduler } from "../jobs/scheduler.ts";
import { openStore } from "../jobs/store.ts";
import type { Resolved } from "../service/settings.ts";
import { openSqlite } from "./node-sqlite.ts";
import { startThreads } from "./node-threads.ts";

/** How often expired jobs, and seats whose process died, are looked for. */
const LOOK_MILLISECONDS = 500;

function open(file: string, settings: Resolved, threads: number) {
  const sql = openSqlite(file);
  try {
    const ledger: Ledger = new Ledger(openStore(sql), settings, () => setTimeout(seats.look, 0));
    // Racers get threads beside those of plain requests, which therefore never wait for a job.
    const pool = startThreads(settings, 0, threads);
    const seats = scheduler(ledger, threads, pool.run);
    const timer = setInterval(seats.look, LOOK_MILLISECONDS).unref();
    setTimeout(seats.look, 0);
    async function close(): Promise<void> {
      clearInterval(timer);
      await seats.close();
      await pool.close();
    }
    return { ledger, close };
  } catch (error) {
    sql.close();
    throw error;
  }
}

/** The store is opened by the first job, or at once if it holds earlier ones. */
export function nodeJobs(settings: Resolved, threads: number) {
  const file = join(settings.dataDir, "jobs.sqlite");
  let opened: ReturnType<typeof open> | undefined;
  function ledger(): Ledger {
    opened ??= open(file, settings, Math.max(threads, settings.maxRacers));
    return opened.ledger;
  }
  try {
    if (existsSync(file)) ledger();
  } catch (error) {
    // Plain requests need no store, so the host serves on.
    console.error(`edgesolve: ${(error as Error).message}`);
  }
  return { ledger, close: () => opened?.close() };
}
