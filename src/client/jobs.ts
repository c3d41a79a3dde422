// Solves that outlive their request. Every call here is safe to repeat, so each rides out a restart of the service.

import { MEDIA_TYPES } from "../formats/encoding.ts";
import { type Job, JobState } from "../formats/messages.ts";
import type { SolveInput } from "../protocols/mp/input.ts";
import { checkOptions, takesAtMost } from "./arguments.ts";
import { improvements, type Update, updates, type WatchOptions } from "./events.ts";
import { decoded, type Either, type Reply } from "./replies.ts";
import { ask, type ClientOptions, Connection, exchange, type Message } from "./transport.ts";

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

/** An id doesn't show whether its job is by name. Pass `answer: "named"` to have that type. */
type JobFor<Options> = Reply<"job", string, Options>;

function about(method: Message["method"], id: string, more = ""): Message {
  if (typeof id !== "string") throw new TypeError("Pass the job's id, as in wait(job.id, { url }).");
  const path = `jobs/${encodeURIComponent(id).replaceAll(".", "%252E")}${more}`;
  return { method, path, accept: MEDIA_TYPES.binary[0], isHarmless: true };
}

function patient(options: ClientOptions): ClientOptions {
  checkOptions(options);
  return { ...options, retries: options.retries ?? FOLLOWING_RETRIES };
}

/**
 * Starts a job, and returns once it is stored.
 * @example
 * const { id } = await submit(request, { url, racers: 4, timeLimit: 300 });
 */
export async function submit<const Input extends SolveInput, Options extends SubmitOptions>(
  request: Input,
  options: Options,
): Promise<Reply<"job", Input, Options>> {
  takesAtMost(2, arguments, "submit(request, { url, racers, timeLimit })");
  checkOptions(options);
  const { racers, idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join("-") } = options;
  const headers = { "Idempotency-Key": idempotencyKey };
  const query = racers === undefined ? {} : { racers };
  return ask("job", { ...about("POST", ""), path: "jobs", input: request, query, headers }, options);
}

/**
 * The job as it stands, with its best solution so far.
 * @example
 * const { state, solution } = await get(id, { url });
 */
export async function get<Options extends ClientOptions>(id: string, options: Options): Promise<JobFor<Options>> {
  takesAtMost(2, arguments, "get(id, { url })");
  return ask("job", about("GET", id), options);
}

/**
 * The job, once it is done. The deadline and the signal end only the waiting.
 * @example
 * const { solution } = await wait(id, { url });
 */
export async function wait<Options extends ClientOptions>(id: string, options: Options): Promise<JobFor<Options>> {
  takesAtMost(2, arguments, "wait(id, { url, deadlineMs })");
  const connection = new Connection(patient(options));
  try {
    for (;;) {
      const bytes = await connection.send({ ...about("GET", id), query: { wait: WAIT_SECONDS } });
      const job = decoded<"job", Job>("job", bytes as Uint8Array, connection.isNamed);
      if (job.state === JobState.DONE) return job as JobFor<Options>;
    }
  } finally {
    connection.close();
  }
}

export const jobUpdates = (id: string, options: ClientOptions): AsyncGenerator<Update<Either<"solution">>> =>
  updates(about("GET", id), "solution", patient(options));

/**
 * Yields each better solution of a job, and last its final answer. Leaving the loop leaves the job running.
 * @example
 * for await (const { objectiveValue } of watch(id, { url })) console.log(objectiveValue);
 */
export function watch<const Asked extends ClientOptions["answer"] = undefined>(
  id: string,
  options: WatchOptions<Reply<"solution", string, { answer: Asked }>> & { answer?: Asked },
): AsyncGenerator<Reply<"solution", string, { answer: Asked }>> {
  takesAtMost(2, arguments, "watch(id, { url, onProgress })");
  return improvements(jobUpdates(id, options), options);
}

/**
 * Ends a job with its best solution. One that is done stays as it is.
 * @example
 * const { solution } = await cancel(id, { url });
 */
export async function cancel<Options extends ClientOptions>(id: string, options: Options): Promise<JobFor<Options>> {
  takesAtMost(2, arguments, "cancel(id, { url })");
  return ask("job", about("POST", id, "/cancel"), options);
}

/**
 * Ends a job, and erases its model and its answer.
 * @example
 * await erase(id, { url });
 */
export async function erase(id: string, options: ClientOptions): Promise<void> {
  takesAtMost(2, arguments, "erase(id, { url })");
  await exchange(about("DELETE", id), options);
}
