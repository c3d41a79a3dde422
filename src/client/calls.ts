import { fromBinary } from "@bufbuild/protobuf";
import { type Encoding, MEDIA_TYPES } from "../formats/encoding.ts";
import {
  type Explanation,
  ExplanationSchema,
  type MPSolutionResponse,
  MPSolutionResponseSchema,
} from "../formats/messages.ts";
import type { SolveInput } from "../protocols/mp/input.ts";
import { SolveError } from "./errors.ts";
import { type ClientOptions, post } from "./transport.ts";

const BINARY = MEDIA_TYPES.binary[0];

/**
 * Solves a request on the service. Throws a `SolveError` if it is refused or no answer comes. So do the other calls.
 * @example
 * const response = await solve(request, { url: "https://solver.example.com", apiKey, deadlineMs: 10_000 });
 */
export async function solve(request: SolveInput, options: ClientOptions): Promise<MPSolutionResponse> {
  return fromBinary(MPSolutionResponseSchema, await post("solve", request, BINARY, options));
}

/**
 * Checks a request without solving it.
 * @example
 * const { statusStr } = await validate(mpsText, { url });
 */
export async function validate(request: SolveInput, options: ClientOptions): Promise<MPSolutionResponse> {
  return fromBinary(MPSolutionResponseSchema, await post("validate", request, BINARY, options));
}

/**
 * Solves a request and says why it came out so: a conflict and a repair, a ray, or ranges.
 * @example
 * const { conflict, repair } = await explain(request, { url });
 */
export async function explain(request: SolveInput, options: ClientOptions): Promise<Explanation> {
  return fromBinary(ExplanationSchema, await post("explain", request, BINARY, options));
}

/**
 * Gives the bytes of the same request in another format.
 * @example
 * const lpText = new TextDecoder().decode(await convert(request, "lp", { url }));
 */
export function convert(request: SolveInput, to: Encoding, options: ClientOptions): Promise<Uint8Array> {
  return post("convert", request, MEDIA_TYPES[to][0], options);
}

export interface SolveManyOptions extends ClientOptions {
  /** Calls under way at once. Default: 6. */
  concurrency?: number | undefined;
  onProgress?:
    | ((progress: { done: number; total: number; index: number; result: MPSolutionResponse | SolveError }) => void)
    | undefined;
}

/**
 * Results come in the order of the requests. One failure doesn't stop the others; the deadline is for each call.
 * @example
 * const results = await solveMany(requests, { url, concurrency: 20 });
 * const failures = results.filter((result) => result instanceof SolveError);
 */
export async function solveMany(
  requests: readonly SolveInput[],
  options: SolveManyOptions,
): Promise<(MPSolutionResponse | SolveError)[]> {
  const { concurrency = 6, onProgress } = options;
  if (!(concurrency >= 1)) throw new RangeError(`concurrency is ${concurrency}; it must be at least 1.`);
  const results: (MPSolutionResponse | SolveError)[] = new Array(requests.length);
  const waiting = requests.entries();
  let done = 0;
  async function work(): Promise<void> {
    for (const [index, request] of waiting) {
      results[index] = await solve(request, options).catch((error) => {
        if (error instanceof SolveError) return error;
        throw error;
      });
      done++;
      onProgress?.({ done, total: requests.length, index, result: results[index] });
    }
  }
  await Promise.all(Array.from({ length: Math.min(concurrency, requests.length) }, work));
  return results;
}
