// One call to the service: deadline, key, gzip, retries, and errors that name their cause.
import { fromBinary, fromJsonString } from "@bufbuild/protobuf";
import { ExplanationSchema, type MPSolutionResponse, MPSolutionResponseSchema } from "../formats/messages.ts";
import { quote } from "../model/wording.ts";
import { encodeInput, type SolveInput } from "../protocols/mp/input.ts";

export interface ClientOptions {
  /** Where the service is, without `/v1`. */
  url: string | URL;
  apiKey?: string | undefined;
  /** Milliseconds for the whole call, retries included. The service is told, and answers in time. */
  deadlineMs?: number | undefined;
  signal?: AbortSignal | undefined;
  /** Default: for bodies over 64 kB. */
  gzip?: boolean | undefined;
  /** Further tries after a 429, a 503 or a network failure. Default: 3. */
  retries?: number | undefined;
  /** Query parameters, such as `{ solver: "scip", time_limit: 5 }`. */
  query?: Record<string, string | number | boolean | undefined> | undefined;
  /** Told the headers of the answer, such as `Solve-Engine`. */
  onHeaders?: ((headers: Headers) => void) | undefined;
  /** Default: the global one. A service binding's or `app.fetch` will do. */
  fetch?: ((request: Request) => Response | Promise<Response>) | undefined;
}

/**
 * The call got no answer about the model. INFEASIBLE and the like are answers, not errors.
 * @example
 * if (error instanceof SolveError && error.kind === "refused") console.error(error.message);
 */
export class SolveError extends Error {
  override name = "SolveError";
  /** Who said no: the service, the platform in front of it, the network, or the deadline. */
  readonly kind: "refused" | "platform" | "network" | "deadline";
  readonly httpStatus: number | undefined;
  /** For "refused", the service's own response. */
  readonly response: MPSolutionResponse | undefined;
  constructor(
    kind: SolveError["kind"],
    message: string,
    details: { httpStatus?: number; response?: MPSolutionResponse; cause?: unknown } = {},
  ) {
    super(message, details);
    this.kind = kind;
    this.httpStatus = details.httpStatus;
    this.response = details.response;
  }
}

const GZIP_FROM_BYTES = 64_000;
const FIRST_BACKOFF_MILLISECONDS = 250;
/** A longer wait than this is the caller's decision. */
const LONGEST_WAIT_MILLISECONDS = 60_000;

function refusalIn(bytes: Uint8Array, type: string, route: string): MPSolutionResponse | undefined {
  try {
    const schema = route === "explain" ? ExplanationSchema : MPSolutionResponseSchema;
    const message = type.includes("protobuf")
      ? fromBinary(schema, bytes)
      : fromJsonString(schema, new TextDecoder().decode(bytes));
    const response = "summary" in message ? message.solution : message;
    return response?.statusStr ? response : undefined;
  } catch {
    return undefined;
  }
}

function failureOf(
  { status: httpStatus, headers }: Response,
  bytes: Uint8Array,
  route: string,
): { error: SolveError; mayRetry: boolean } {
  const isBusy = httpStatus === 429 || httpStatus === 503;
  const response = refusalIn(bytes, headers.get("content-type") ?? "", route);
  if (response)
    return { error: new SolveError("refused", response.statusStr, { httpStatus, response }), mayRetry: isBusy };

  const page = new TextDecoder().decode(bytes.subarray(0, 20_000));
  const isKilled = /\b1102\b|exceeded resource limits/i.test(page);
  let message = `HTTP ${httpStatus} came from something other than edgesolve: ${quote(page.replace(/<[^>]*>|\s+/g, " ").trim())}. Check the URL.`;
  if (isKilled)
    message =
      "Cloudflare ended the Worker for using too much CPU time or memory (error 1102). Lower MAX_SOLVE_SECONDS or raise cpu_ms, or send a smaller model.";
  else if ([504, 524].includes(httpStatus) || /timed out|time-?out/i.test(page))
    message = `A gateway timed out before the answer came (HTTP ${httpStatus}). Ask for a time limit below the gateway's.`;
  else if (httpStatus === 413)
    message =
      "The platform refused the body as too large (HTTP 413). Use gzip or binary protobuf, or send a smaller model.";
  return { error: new SolveError("platform", message, { httpStatus }), mayRetry: isBusy && !isKilled };
}

function waitAfter(response: Response | undefined, attempt: number): number {
  const header = response?.headers.get("retry-after") ?? "";
  const asked = /^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - Date.now();
  // Jitter keeps a fan-out from coming back all at once.
  const backoff = FIRST_BACKOFF_MILLISECONDS * 2 ** Math.min(attempt, 6) * (0.5 + Math.random() / 2);
  return Number.isNaN(asked) ? backoff : Math.max(0, asked) + backoff / 4;
}

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal.addEventListener("abort", wake);
  });
}

export async function post(
  route: string,
  input: SolveInput,
  accept: string,
  options: ClientOptions,
): Promise<Uint8Array> {
  const { apiKey, deadlineMs = Infinity, retries = 3, fetch: send = fetch } = options;
  const deadline = Date.now() + deadlineMs;
  const url = new URL(options.url);
  url.pathname = `${url.pathname.replace(/\/(?:v1\/?(?:solve)?)?$/, "")}/v1/${route}`;
  for (const [key, value] of Object.entries(options.query ?? {}))
    if (value !== undefined) url.searchParams.set(key, String(value));
  if (apiKey && !/^[!-~]+$/.test(apiKey))
    throw new TypeError("The API key has a space or a character that no key has. Paste it again.");

  const headers = new Headers({
    Accept: accept,
    "Content-Type": "application/octet-stream",
    ...(apiKey && { Authorization: `Bearer ${apiKey}` }),
  });
  let body = encodeInput(input) as Uint8Array<ArrayBuffer>;
  if (body[0] !== 0x1f && (options.gzip ?? body.length > GZIP_FROM_BYTES)) {
    body = new Uint8Array(
      await new Response(new Blob([body]).stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer(),
    );
    headers.set("Content-Encoding", "gzip");
  }

  const stop = new AbortController();
  const abort = () => stop.abort(options.signal?.reason);
  const expire = () =>
    stop.abort(new SolveError("deadline", `No answer came within the deadline of ${deadlineMs} ms. Allow more time.`));
  const timer = deadlineMs < 2 ** 31 ? setTimeout(expire, deadline - Date.now()) : undefined;
  options.signal?.addEventListener("abort", abort);
  if (options.signal?.aborted) abort();
  try {
    for (let attempt = 0; ; attempt++) {
      stop.signal.throwIfAborted();
      if (timer !== undefined)
        headers.set("Connect-Timeout-Ms", String(Math.max(1, Math.floor(deadline - Date.now()))));
      let response: Response | undefined;
      let failure: ReturnType<typeof failureOf>;
      try {
        response = await send(new Request(url, { method: "POST", headers, body, signal: stop.signal }));
        const bytes = new Uint8Array(await response.arrayBuffer());
        if (response.ok && response.headers.get("content-type")?.startsWith(accept)) {
          options.onHeaders?.(response.headers);
          return bytes;
        }
        failure = failureOf(response, bytes, route);
      } catch (cause) {
        stop.signal.throwIfAborted();
        const message = `${url.origin} could not be reached. Check the URL and, from a browser, the service's CORS_ORIGINS.`;
        failure = { error: new SolveError("network", message, { cause }), mayRetry: true };
      }
      const wait = waitAfter(response, attempt);
      if (!failure.mayRetry || attempt >= retries || wait > Math.min(LONGEST_WAIT_MILLISECONDS, deadline - Date.now()))
        throw failure.error;
      await sleep(wait, stop.signal);
    }
  } finally {
    clearTimeout(timer);
    options.signal?.removeEventListener("abort", abort);
  }
}
