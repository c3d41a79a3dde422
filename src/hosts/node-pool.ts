// Runs jobs on worker threads, behind a bounded queue.
import { Piscina } from "piscina";
import { declined } from "../refusal.ts";
import type { Job, Reply } from "../service/job.ts";
import type { Resolved } from "../service/settings.ts";

/** Places in the memory that a job shares with its thread. */
export const SIGNAL = { started: 0, cancelled: 1 };
/** A thread that is still busy this long after its job should have ended is stuck, and is replaced. */
const STUCK_MILLISECONDS = 30_000;
const LONGEST_TIMER = 2 ** 31 - 1;

export interface PoolSize {
  threads: number;
  maxQueue: number;
}

export function startPool(
  settings: Resolved,
  { threads, maxQueue }: PoolSize,
  script = new URL(import.meta.url.replace("node-pool.", "node-thread.")),
) {
  // Without "disabled", an idle thread blocks, and would not hear its OR-Tools process start.
  const pool = new Piscina({
    filename: script.href,
    minThreads: threads,
    maxThreads: threads,
    workerData: settings,
    atomics: "disabled",
  });
  // A thread that dies between jobs is replaced like any other.
  pool.on("error", () => {});
  let admitted = 0;

  async function run(job: Job, callerLeft: AbortSignal): Promise<Reply> {
    if (admitted >= threads + maxQueue)
      throw declined(503, "All solver threads are busy and the queue is full. Try again in a moment.");
    const signals = new Int32Array(new SharedArrayBuffer(8));
    const hasStarted = () => Atomics.load(signals, SIGNAL.started) === 1;
    const removal = new AbortController();
    const leave = () => {
      // A running solve sees this flag within a millisecond, which spares its thread and its warm code.
      Atomics.store(signals, SIGNAL.cancelled, 1);
      if (!hasStarted()) removal.abort(declined(499, "The caller disconnected."));
    };
    const giveUp = () => {
      if (!hasStarted())
        removal.abort(
          declined(
            504,
            "The deadline passed while the request waited for a solver thread. Set a later deadline, or send fewer requests at once.",
          ),
        );
    };
    let runningSince = Infinity;
    const watch = () => {
      if (hasStarted()) runningSince = Math.min(runningSince, Date.now());
      if (Date.now() > runningSince + 1100 * settings.maxSolveSeconds + STUCK_MILLISECONDS)
        removal.abort(new Error("stuck"));
    };
    const timers = [setInterval(watch, STUCK_MILLISECONDS / 10)];
    if (job.callerDeadline)
      timers.push(setTimeout(giveUp, Math.min(LONGEST_TIMER, 0.97 * (job.callerDeadline - Date.now()))));
    callerLeft.addEventListener("abort", leave);
    if (callerLeft.aborted) leave();
    admitted++;
    try {
      return await pool.run({ job, signals }, { signal: removal.signal });
    } catch (error) {
      throw removal.signal.aborted ? removal.signal.reason : error;
    } finally {
      admitted--;
      for (const timer of timers) clearTimeout(timer);
      callerLeft.removeEventListener("abort", leave);
    }
  }

  return { run, close: () => pool.destroy() };
}
