// Jobs on Node, as the thread that serves requests sees them.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { Piscina } from "piscina";
import { type Outcome, remoteLedger } from "../jobs/remote.ts";
import { Refusal } from "../model/refusal.ts";
import type { Resolved } from "../service/settings.ts";
import type { LedgerSetup, LedgerTask } from "./node-ledger.ts";
import { threadScript } from "./node-threads.ts";

/** A store that can't be opened at start, as while a backup locks it, is tried again this often. */
const REOPEN_MILLISECONDS = 5000;

/** The store is opened by the first job, or at once if it holds earlier ones. */
export function nodeJobs(settings: Resolved, threads: number) {
  const file = join(settings.dataDir, "jobs.sqlite");
  const workerData: LedgerSetup = { file, settings, threads: Math.max(threads, settings.maxRacers) };
  let thread: Piscina<LedgerTask, Outcome> | undefined;
  let reopening: ReturnType<typeof setTimeout> | undefined;

  function send(task: LedgerTask): Promise<Outcome> {
    thread ??= new Piscina({
      filename: threadScript("node-ledger").href,
      workerData,
      minThreads: 1,
      maxThreads: 1,
      // Watchers wait side by side, and the thread's timers run on between calls.
      concurrentTasksPerWorker: 2 ** 30,
      atomics: "disabled",
    }).on("error", () => resume());
    return thread.run(task).catch(() => {
      throw new Refusal("storage", "The job store's thread failed, and is being replaced. Try again in a moment.");
    });
  }

  /** Has the earlier jobs go on. Plain requests need no store, so the host serves on if that fails. */
  async function resume(isFirstTry = true): Promise<void> {
    const outcome = await send("open").catch((error: Refusal) => error);
    if (!("kind" in outcome)) return;
    if (isFirstTry) console.error(`edgesolve: ${outcome.message}`);
    reopening = setTimeout(resume, REOPEN_MILLISECONDS, false).unref();
  }
  if (existsSync(file)) void resume();

  return {
    ledger: remoteLedger((method, values) => send({ method, values })),
    async close(): Promise<void> {
      if (!thread) return;
      await send("close");
      clearTimeout(reopening);
      await thread.destroy();
    },
  };
}
