// One run of one racer: it claims its seat, solves, and trades news with the ledger until one of them ends it.

import { fromBinary } from "@bufbuild/protobuf";
import { MPSolutionResponseSchema } from "../formats/messages.ts";
import { sleep } from "../model/steps.ts";
import { rounded } from "../model/wording.ts";
import { hasSolution } from "../protocols/mp/status.ts";
import { type Progress, superseding } from "../protocols/reporter.ts";
import type { Reply } from "../service/call.ts";
import type { Runner } from "../service/runner.ts";
import { LEASE_MILLISECONDS, type Ledger, type Remote, type Seat } from "./ledger.ts";

export interface Track {
  ledger: Remote<Pick<Ledger, "claim" | "report" | "finish" | "release">>;
  run: Runner;
  /** Whether this host is sure that no earlier run of the seat is alive. */
  isSole: boolean;
  /** Whether the job's time is the real time, also while the solve can't report. */
  isRealTime: boolean;
  /** Takes the seat back, at no cost to the job. */
  signal?: AbortSignal;
}

/** A solve that can't report, as while it reads a large model, keeps its lease by this. */
const HEARTBEAT_MILLISECONDS = LEASE_MILLISECONDS / 4;
/** An answer that can't be stored, as on a full disk, is held and offered again. */
const RETRY_MILLISECONDS = 1000;
/** A racer whose isolate has no memory to spare comes back after this long. */
const BUSY_MILLISECONDS = 3000;

/** A racer's last word, as news: its last incumbent may not have been reported yet. */
function lastNews(answer: Uint8Array, { engine }: Reply, latest: Progress): Progress {
  const { status, objectiveValue, variableValue } = fromBinary(MPSolutionResponseSchema, answer);
  if (!hasSolution(status)) return latest;
  return { ...latest, objective: objectiveValue, values: Float64Array.from(variableValue), engine };
}

export async function race(seat: Seat, { ledger, run, isSole, isRealTime, signal }: Track): Promise<void> {
  const claim = await ledger.claim(seat, isSole);
  if (!claim) return;
  const { ticket, request, standing, timeLimit, racers } = claim;
  const began = Date.now();
  const stop = new AbortController();
  const takeBack = () => stop.abort();
  signal?.addEventListener("abort", takeBack);
  let latest: Progress = { seconds: standing.seconds, objective: standing.objective };
  let tell = (_: Progress) => {};
  let [isSending, isDue, sent] = [false, false, began];

  function current(): Progress {
    const real = standing.seconds + (Date.now() - began) / 1000;
    // Racers that share a core would take a multiple of the limit, were their time only their work.
    const isCrowded = !isRealTime && racers > 1;
    if (isCrowded && real > timeLimit) stop.abort(`The time limit of ${rounded(timeLimit, 3)} s was reached.`);
    return isRealTime || isCrowded ? { ...latest, seconds: Math.max(latest.seconds, real) } : latest;
  }

  async function send(): Promise<void> {
    isDue = true;
    if (isSending) return;
    for (isSending = true; isDue; ) {
      [isDue, sent] = [false, Date.now()];
      const { values } = latest;
      try {
        const news = await ledger.report(ticket, current());
        if (latest.values === values) latest = { ...latest, values: undefined };
        if (news) tell(news);
        else stop.abort();
      } catch {
        // What could not be stored goes along with the next report.
      }
    }
    isSending = false;
  }

  const heartbeat = setInterval(
    () => Date.now() - sent >= HEARTBEAT_MILLISECONDS && send(),
    HEARTBEAT_MILLISECONDS / 2,
  );
  const job = { racer: seat.racer, seconds: standing.seconds };
  const reply = await run(
    { ...request, operation: "solve", output: "binary", job },
    {
      signal: stop.signal,
      progress(progress) {
        latest = superseding(latest, progress);
        void send();
      },
      connect(listener) {
        tell = listener;
        tell(standing);
      },
    },
  ).catch(() => undefined);
  const answer = reply?.refusal?.kind === "fault" ? undefined : (reply?.body as Uint8Array | undefined);
  const last = reply && answer ? lastNews(answer, reply, current()) : current();

  for (let isStored = false; !isStored; ) {
    try {
      if (reply?.refusal?.kind === "busy") await ledger.release(ticket, last, false, Date.now() + BUSY_MILLISECONDS);
      else if (!reply || !answer || signal?.aborted) await ledger.release(ticket, last, !signal?.aborted);
      else await ledger.finish(ticket, last, { status: reply.status, answer, engine: reply.engine });
      isStored = true;
    } catch {
      if (signal?.aborted) break;
      await sleep(RETRY_MILLISECONDS);
    }
  }
  clearInterval(heartbeat);
  signal?.removeEventListener("abort", takeBack);
}
