// One solve as the page follows it: progress as it arrives, and an explanation at the end or at Stop.

import { create } from "@bufbuild/protobuf";
import { hasValues, incumbentAfter, updates } from "../client/events.ts";
import type { Either } from "../client/replies.ts";
import type { ClientOptions } from "../client/transport.ts";
import { ExplanationSchema, NamedExplanationSchema } from "../formats/messages.ts";
import type { Moment } from "./timeline.ts";

/** The incumbent that the page holds, with the latest bound. */
function stoppedAt(moments: Moment[]): Either<"explanation"> | undefined {
  const best = moments.findLast(({ response }) => hasValues(response))?.response;
  if (!best) return undefined;
  const summary = "You stopped the solve. This is the best solution found by then; it may not be optimal.";
  const solution = incumbentAfter(best, moments[moments.length - 1].response);
  solution.statusStr = summary;
  return "variables" in solution
    ? create(NamedExplanationSchema, { solution, summary })
    : create(ExplanationSchema, { solution, summary });
}

/** Adds to `moments` as it goes. There is no explanation if `stop` came before any solution. */
export async function follow(
  input: string | Uint8Array,
  options: ClientOptions,
  stop: AbortSignal,
  moments: Moment[],
  elapsed: () => number,
): Promise<{ explanation: Either<"explanation"> | undefined; engine?: string | undefined }> {
  try {
    const message = { method: "POST", path: "explain", input } as const;
    for await (const update of updates(message, "explanation", { ...options, signal: stop })) {
      const response = "result" in update ? update.result.solution : update.progress;
      if (response) moments.push({ seconds: elapsed(), response });
      if ("result" in update) return { explanation: update.result, engine: update.engine };
    }
  } catch (error) {
    if (!stop.aborted) throw error;
  }
  return { explanation: stoppedAt(moments) };
}
