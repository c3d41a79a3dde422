// Solving without HTTP.

import { fromBinary } from "@bufbuild/protobuf";
import { type MPSolutionResponse, MPSolutionResponseSchema } from "../formats/messages.ts";
import { encodeInput, type SolveInput } from "../protocols/mp/input.ts";
import { type Query, readQuery } from "../protocols/mp/query.ts";
import { type Call, type Reply, refusalReply, runCall } from "./call.ts";

import { gunzip, isGzip } from "./gzip.ts";
import type { Platform } from "./platform.ts";
import { type Resolved, resolveSettings, type Settings } from "./settings.ts";

export type LocalCall = Pick<Call, "operation" | "body" | "output"> & { query: Query };

export async function runLocally(
  { query, ...call }: LocalCall,
  settings: Resolved,
  platform: Platform,
  run = (whole: Call) => runCall(whole, settings, platform),
): Promise<Reply> {
  if (settings.engine === "ortools") platform.ortools?.require();
  try {
    const body = isGzip(call.body) ? await gunzip(call.body, settings.maxBodyBytes) : call.body;
    return await run({ ...call, body, input: undefined, overrides: readQuery(query) });
  } catch (error) {
    return refusalReply(error, call.operation, call.output);
  }
}

export async function solveOn(
  platform: Platform,
  request: SolveInput,
  settings: Settings,
): Promise<MPSolutionResponse> {
  const call: LocalCall = { operation: "solve", body: encodeInput(request), output: "binary", query: [] };
  const reply = await runLocally(call, resolveSettings(settings, platform.defaults), platform);
  return fromBinary(MPSolutionResponseSchema, reply.body as Uint8Array);
}
