// Follows a solve or a job on the terminal, until its result or Ctrl-C.

import { create, type DescMessage, fromBinary, type MessageShape } from "@bufbuild/protobuf";
import type { Update } from "../client/events.ts";
import { type MPSolutionResponse, MPSolutionResponseSchema, Status } from "../formats/messages.ts";
import type { LocalCall } from "../service/library.ts";
import { callLocally } from "./local.ts";
import { progressLine, type Standing } from "./progress.ts";

const INTERRUPTED = "The solve was interrupted.";

/** The result; or, if Ctrl-C came first, the best solution that had arrived. */
export type Followed<T> = { result: T; engine: string | undefined } | { interrupted: MPSolutionResponse };

/** A second Ctrl-C ends the process at once. */
async function watching<T>(
  wanted: boolean,
  work: (signal: AbortSignal, show: (standing: Standing) => void) => Promise<T>,
) {
  const stop = new AbortController();
  const interrupt = () => stop.abort(INTERRUPTED);
  const line = progressLine(wanted);
  process.once("SIGINT", interrupt);
  try {
    return await work(stop.signal, line.show);
  } finally {
    process.off("SIGINT", interrupt);
    line.clear();
  }
}

export const followLocal = <Schema extends DescMessage>(
  call: LocalCall,
  schema: Schema,
  showsProgress: boolean,
): Promise<Followed<MessageShape<Schema>>> =>
  watching(showsProgress, async (signal, progress) => {
    const { body, engine } = await callLocally(call, { signal, progress });
    return { result: fromBinary(schema, body as Uint8Array), engine };
  });

/** `cause` says what Ctrl-C did. */
export const followRemote = <T>(
  open: (signal: AbortSignal) => AsyncIterable<Update<T>>,
  showsProgress: boolean,
  cause = INTERRUPTED,
): Promise<Followed<T>> =>
  watching(showsProgress, async (signal, show) => {
    let best = create(MPSolutionResponseSchema, { status: Status.MPSOLVER_NOT_SOLVED });
    try {
      for await (const update of open(signal)) {
        if ("result" in update) return update;
        const { progress } = update;
        if (progress.variableValue.length === 0) progress.variableValue = best.variableValue;
        best = progress;
        const given = (field: "objectiveValue" | "bestObjectiveBound") =>
          Object.hasOwn(best, field) ? best[field] : undefined;
        show({ objective: given("objectiveValue"), bound: given("bestObjectiveBound") });
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    const found =
      best.variableValue.length > 0
        ? "This is the best solution found; it may not be optimal."
        : "No solution had been found.";
    best.statusStr = `${cause} ${found}`;
    return { interrupted: best };
  });
