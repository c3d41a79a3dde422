// Runs calls on worker threads, behind a bounded queue.

import { Piscina } from "piscina";
import { Refusal } from "../model/refusal.ts";
import type { Call, Reply } from "../service/call.ts";
import type { Resolved } from "../service/settings.ts";

/** A thread that is still busy this long after its call should have ended is stuck, and is replaced. */
const STUCK_MILLISECONDS = 30_000;
const LONGEST_TIMER = 2 ** 31 - 1;
/** A waiting request is answered at this part of its deadline, while the caller still listens. */
const PATIENCE = 0.97;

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
    // Left alone, each thread's young generation swells under load, though nothing in it lives long.
    resourceLimits: { maxYoungGenerationSizeMb: 16 },
  });
  // A thread that dies between calls is replaced like any other.
  pool.on("error", () => {});
  // The queue is ours, because taking a call back from the pool may kill a warm thread.
  const waiting = new Set<() => void>();
  let idle = threads;

  function turn({ callerDeadline = Infinity }: Call, callerLeft: AbortSignal): Promise<void> {
    if (waiting.size >= maxQueue)
      throw new Refusal("busy", "All solver threads are busy and the queue is full. Try again in a moment.");
    return new Promise((resolve, reject) => {
      const end = (refusal?: Error) => {
        waiting.delete(end);
        clearTimeout(timer);
        callerLeft.removeEventListener("abort", leave);
        if (refusal) reject(refusal);
        else resolve();
      };
      const leave = () => end(new Refusal("caller left", "The caller disconnected."));
      const expire = () =>
        end(
          new Refusal(
            "deadline",
            "The deadline passed while the request waited for a solver thread. Set a later deadline, or send fewer requests at once.",
          ),
        );
      const timer = setTimeout(expire, Math.max(0, Math.min(LONGEST_TIMER, PATIENCE * (callerDeadline - Date.now()))));
      waiting.add(end);
      callerLeft.addEventListener("abort", leave);
      if (callerLeft.aborted) leave();
    });
  }

  async function run(call: Call, callerLeft: AbortSignal): Promise<Reply> {
    if (idle > 0) idle--;
    else await turn(call, callerLeft);
    // A running solve sees this flag within a millisecond, which frees its thread without ending it.
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const cancel = () => Atomics.store(cancelled, 0, 1);
    callerLeft.addEventListener("abort", cancel);
    if (callerLeft.aborted) cancel();
    const stuck = new AbortController();
    const timer = setTimeout(() => stuck.abort(), 1100 * settings.maxSolveSeconds + STUCK_MILLISECONDS);
    try {
      return await pool.run({ call, cancelled }, { signal: stuck.signal });
    } finally {
      clearTimeout(timer);
      callerLeft.removeEventListener("abort", cancel);
      const [next] = waiting;
      if (next) next();
      else idle++;
    }
  }

  return { run, close: () => pool.destroy() };
}
