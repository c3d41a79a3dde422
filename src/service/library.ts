// Solving without HTTP.
import { fromBinary } from "@bufbuild/protobuf";
import { encodeInput, type SolveInput } from "../client/input.ts";
import { type MPSolutionResponse, MPSolutionResponseSchema } from "../messages.ts";
import { gunzip, isGzip } from "./gzip.ts";
import { type Job, type Platform, type Reply, refusalReply, runJob, type Watch } from "./job.ts";
import { type Query, readQuery } from "./overrides.ts";
import { type Resolved, resolveSettings, type Settings } from "./settings.ts";

export type LocalJob = Pick<Job, "operation" | "body" | "output"> & { query: Query };

export async function runLocally(
  { query, ...job }: LocalJob,
  settings: Resolved,
  platform: Platform,
  watch?: Watch,
): Promise<Reply> {
  if (settings.engine === "ortools") platform.ortools?.require();
  try {
    const body = isGzip(job.body) ? await gunzip(job.body, settings.maxBodyBytes) : job.body;
    return await runJob({ ...job, body, input: undefined, overrides: readQuery(query) }, settings, platform, watch);
  } catch (error) {
    return refusalReply(error, job.operation, job.output);
  }
}

export async function solveOn(
  platform: Platform,
  request: SolveInput,
  settings: Settings,
): Promise<MPSolutionResponse> {
  const job: LocalJob = { operation: "solve", body: encodeInput(request), output: "binary", query: [] };
  const reply = await runLocally(job, resolveSettings(settings, platform.defaults), platform);
  return fromBinary(MPSolutionResponseSchema, reply.body as Uint8Array);
}
