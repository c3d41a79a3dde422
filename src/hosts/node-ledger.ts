// The thread that holds the job store on Node, and starts its racers. SQLite waits for locks and for the disk
// where it stands, so it must not stand on the thread that serves requests.

import { workerData } from "piscina";
import { Ledger } from "../jobs/ledger.ts";
import { type Method, type Outcome, outcomeOf } from "../jobs/remote.ts";
import { scheduler } from "../jobs/scheduler.ts";
import { openStore } from "../jobs/store.ts";
import type { Resolved } from "../service/settings.ts";
import { openSqlite } from "./node-sqlite.ts";
import { startThreads } from "./node-threads.ts";

export interface LedgerSetup {
  file: string;
  settings: Resolved;
  threads: number;
}
export type LedgerTask = { method: Method; values: unknown[] } | "open" | "close";

/** How often expired jobs, and seats whose process died, are looked for. */
const LOOK_MILLISECONDS = 500;

function open({ file, settings, threads }: LedgerSetup) {
  const sql = openSqlite(file);
  try {
    const ledger: Ledger = new Ledger(openStore(sql), settings, () => setTimeout(seats.look, 0));
    // Racers get threads beside those of plain requests, which therefore never wait for a job.
    const pool = startThreads(settings, 0, threads);
    const seats = scheduler(ledger, threads, pool.run);
    const timer = setInterval(seats.look, LOOK_MILLISECONDS);
    setTimeout(seats.look, 0);
    async function close(): Promise<void> {
      clearInterval(timer);
      await seats.close();
      await pool.close();
      sql.close();
    }
    return { ledger, close };
  } catch (error) {
    sql.close();
    throw error;
  }
}

let opened: ReturnType<typeof open> | undefined;

export default (task: LedgerTask): Promise<Outcome> =>
  outcomeOf(() => {
    if (task === "close") return opened?.close();
    opened ??= open(workerData);
    return task === "open" ? undefined : Reflect.apply(opened.ledger[task.method], opened.ledger, task.values);
  });
