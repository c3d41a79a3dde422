// Calls that the commands serve in their own process.

import { create } from "@bufbuild/protobuf";
import { SolveError } from "../client/errors.ts";
import { canSuspend } from "../engines/highs/runtime.ts";
import { MPSolutionResponseSchema } from "../formats/messages.ts";
import { nodePlatform } from "../hosts/node-platform.ts";
import { statusCodeOf } from "../http/status-codes.ts";
import { type Call, type Reply, runCall } from "../service/call.ts";
import { type LocalCall, runLocally } from "../service/library.ts";
import { type Follower, runnerHere } from "../service/runner.ts";
import { type Resolved, resolveSettings, settingsFromEnv } from "../service/settings.ts";

/** On one's own machine nothing needs a cap that wasn't asked for. */
const LOCAL_DEFAULTS = { ...nodePlatform.defaults, maxSolveSeconds: 1e6 };

/** Starting a thread takes longer than most small solves, so those are first tried without one. */
const FIRST_TRY = { bytes: 64 << 10, milliseconds: 150 };

/** A solve that is followed must hear Ctrl-C while HiGHS runs. Where wasm can't be suspended, that takes a thread. */
async function runFollowed(call: Call, follower: Follower, settings: Resolved): Promise<Reply> {
  if (canSuspend) return runnerHere(settings, nodePlatform)(call, follower);
  if (call.body.length <= FIRST_TRY.bytes && settings.engine !== "ortools") {
    const end = performance.now() + FIRST_TRY.milliseconds;
    const interruption = () => (performance.now() > end ? "" : undefined);
    const reply = await runCall(call, settings, nodePlatform, { interruption, started: follower.started });
    if (interruption() === undefined) return reply;
  }
  const threads = (await import("../hosts/node-threads.ts")).startThreads(settings, 0, 1);
  return threads.run(call, follower).finally(threads.close);
}

export const localSettings = (): Resolved =>
  resolveSettings({ allowSolverOutput: true, ...settingsFromEnv(process.env) }, LOCAL_DEFAULTS);

/** Throws a refusal as the client would. */
export async function callLocally(call: LocalCall, follower?: Follower): Promise<Reply> {
  const settings = localSettings();
  const reply = await runLocally(
    call,
    settings,
    nodePlatform,
    follower && ((whole) => runFollowed(whole, follower, settings)),
  );
  if (!reply.refusal) return reply;
  const { message } = reply.refusal;
  const response = create(MPSolutionResponseSchema, { status: reply.status, statusStr: message });
  throw new SolveError("refused", message, { httpStatus: statusCodeOf(reply), response });
}
