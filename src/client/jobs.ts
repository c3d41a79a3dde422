// Solves that outlive their request. Every call here is safe to repeat, so each rides out a restart of the service.

import { fromBinary } from "@bufbuild/protobuf";
import { MEDIA_TYPES } from "../formats/encoding.ts";
import {
  type Job,
  JobSchema,
  JobState,
  type MPSolutionResponse,
  MPSolutionResponseSchema,
} from "../formats/messages.ts";
import type { SolveInput } from "../protocols/mp/input.ts";
import { improvements, type Update, updates, type WatchOptions } from "./events.ts";
import { type ClientOptions, Connection, exchange, type Message } from "./transport.ts";

export interface SubmitOptions extends ClientOptions {
  /** Searches that run at once and share their solutions. Default: 1. */
  racers?: number | undefined;
  /** Submitting again with the same key gives the same job. Default: a random one, for this call's own retries. */
  idempotencyKey?: string | undefined;
}

/** Under the 29 s of the strictest gateway. */
const WAIT_SECONDS = 25;
/** With the backoff, these last about a minute. */
const FOLLOWING_RETRIES = 10;

const about = (method: Message["method"], id: string, more = ""): Message => ({
  method,
  path: `jobs/${encodeURIComponent(id).replaceAll(".", "%252E")}${more}`,
  accept: MEDIA_TYPES.binary[0],
  isHarmless: true,
});
const patient = (options: ClientOptions) => ({ ...options, retries: options.retries ?? FOLLOWING_RETRIES });
const jobFrom = async (message: Message, options: ClientOptions) =>
  fromBinary(JobSchema, await exchange(message, options));

/**
 * Starts a job, and returns once it is stored.
 * @example
 * const { id } = await submit(request, { url, racers: 4, query: { time_limit: 300 } });
 */
export function submit(request: SolveInput, options: SubmitOptions): Promise<Job> {
  const { racers, idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join("-") } = options;
  const headers = { "Idempotency-Key": idempotencyKey };
  const query = racers === undefined ? {} : { racers };
  return jobFrom({ ...about("POST", ""), path: "jobs", input: request, query, headers }, options);
}

/**
 * The job as it stands, with its best solution so far.
 * @example
 * const { state, solution } = await get(id, { url });
 */
export const get = (id: string, options: ClientOptions): Promise<Job> => jobFrom(about("GET", id), options);

/**
 * The job, once it is done. The deadline and the signal end only the waiting.
 * @example
 * const { solution } = await wait(id, { url });
 */
export async function wait(id: string, options: ClientOptions): Promise<Job> {
  const connection = new Connection(patient(options));
  try {
    for (;;) {
      const bytes = await connection.send({ ...about("GET", id), query: { wait: WAIT_SECONDS } });
      const job = fromBinary(JobSchema, bytes as Uint8Array);
      if (job.state === JobState.DONE) return job;
    }
  } finally {
    connection.close();
  }
}

export const jobUpdates = (id: string, options: ClientOptions): AsyncGenerator<Update<MPSolutionResponse>> =>
  updates(about("GET", id), MPSolutionResponseSchema, patient(options));

/**
 * Yields each better solution of a job, and last its final answer. Leaving the loop leaves the job running.
 * @example
 * for await (const { objectiveValue } of watch(id, { url })) console.log(objectiveValue);
 */
export const watch = (id: string, options: WatchOptions): AsyncGenerator<MPSolutionResponse> =>
  improvements(jobUpdates(id, options), options);

/**
 * Ends a job with its best solution. One that is done stays as it is.
 * @example
 * const { solution } = await cancel(id, { url });
 */
export const cancel = (id: string, options: ClientOptions): Promise<Job> =>
  jobFrom(about("POST", id, "/cancel"), options);

/**
 * Ends a job, and erases its model and its answer.
 * @example
 * await erase(id, { url });
 */
export async function erase(id: string, options: ClientOptions): Promise<void> {
  await exchange(about("DELETE", id), options);
}
