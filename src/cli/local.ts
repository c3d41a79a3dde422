// Calls that the commands serve in their own process.

import { create } from "@bufbuild/protobuf";
import { SolveError } from "../client/errors.ts";
import { MPSolutionResponseSchema } from "../formats/messages.ts";
import { nodePlatform } from "../hosts/node-platform.ts";
import { statusCodeOf } from "../http/status-codes.ts";
import type { Reply } from "../service/call.ts";
import { type LocalCall, runLocally } from "../service/library.ts";
import { type Follower, runnerHere } from "../service/runner.ts";
import { resolveSettings, settingsFromEnv } from "../service/settings.ts";

/** On one's own machine nothing needs a cap that wasn't asked for. */
const LOCAL_DEFAULTS = { ...nodePlatform.defaults, maxSolveSeconds: 1e6 };

/** Throws a refusal as the client would. A solve that is followed must hear Ctrl-C, also while HiGHS runs. */
export async function callLocally(call: LocalCall, follower?: Follower): Promise<Reply> {
  const settings = resolveSettings({ allowSolverOutput: true, ...settingsFromEnv(process.env) }, LOCAL_DEFAULTS);
  const needsThread = follower !== undefined && !("Suspending" in WebAssembly);
  const threads = needsThread ? (await import("../hosts/node-threads.ts")).startThreads(settings, 0, 1) : undefined;
  const run = threads?.run ?? runnerHere(settings, nodePlatform);
  const reply = await runLocally(call, settings, nodePlatform, follower && ((whole) => run(whole, follower))).finally(
    threads?.close,
  );
  if (!reply.refusal) return reply;
  const { message } = reply.refusal;
  const response = create(MPSolutionResponseSchema, { status: reply.status, statusStr: message });
  throw new SolveError("refused", message, { httpStatus: statusCodeOf(reply), response });
}
