// One solve as the page follows it: progress as it arrives, and an explanation at the end or at Stop.

import { create } from "@bufbuild/protobuf";
import { updates } from "../client/events.ts";
import type { ClientOptions } from "../client/transport.ts";
import { type Explanation, ExplanationSchema } from "../formats/messages.ts";
import { type AnyAnswer, hasValues } from "./answers.ts";
import type { Moment } from "./timeline.ts";

export type AnyExplanation = Omit<Explanation, "solution" | "$typeName"> & { solution?: AnyAnswer | undefined };

/** The incumbent that the page holds, with the latest bound. */
function stoppedAt(moments: Moment[]): AnyExplanation | undefined {
  const solution = moments.findLast(({ response }) => hasValues(response))?.response;
  if (!solution) return undefined;
  const summary = "You stopped the solve. This is the best solution found by then; it may not be optimal.";
  const latest = moments[moments.length - 1].response;
  if (Object.hasOwn(latest, "bestObjectiveBound")) solution.bestObjectiveBound = latest.bestObjectiveBound;
  solution.statusStr = summary;
  return { ...create(ExplanationSchema, { summary }), solution };
}

/** Adds to `moments` as it goes. There is no explanation if `stop` came before any solution. */
export async function follow(
  input: string | Uint8Array,
  options: ClientOptions,
  stop: AbortSignal,
  moments: Moment[],
  elapsed: () => number,
): Promise<{ explanation: AnyExplanation | undefined; engine?: string | undefined }> {
  try {
    const message = { method: "POST", path: "explain", input } as const;
    for await (const update of updates(message, "explanation", { ...options, signal: stop })) {
      const response = ("result" in update ? update.result.solution : update.progress) as AnyAnswer | undefined;
      if (response) moments.push({ seconds: elapsed(), response });
      if ("result" in update) return { explanation: update.result, engine: update.engine };
    }
  } catch (error) {
    if (!stop.aborted) throw error;
  }
  return { explanation: stoppedAt(moments) };
}
