// Why a call got no answer, and whether sending it again could help without paying for a solve twice.

import { fromBinary, fromJsonString } from "@bufbuild/protobuf";
import { ExplanationSchema, type MPSolutionResponse, MPSolutionResponseSchema } from "../formats/messages.ts";
import { quote } from "../model/wording.ts";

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

/** "if harmless": the request may have been served, so only one that costs nothing to repeat is sent again. */
export type Retry = "always" | "if harmless" | "never";

export interface Failure {
  error: SolveError;
  retry: Retry;
}

/** A failure this soon after sending came before any solve worth paying for. */
const EARLY_MILLISECONDS = 1000;
/** Node's codes for a connection that was never made. */
const NEVER_CONNECTED = /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$/;

const cloudflare = (code: number) => new RegExp(`(?:error|code)\\D{0,80}\\b${code}\\b`, "i");

/** The platforms' documented errors. The first whose status and page both match counts. */
const PLATFORM_ERRORS: { statuses?: number[]; page?: RegExp; retry: Retry; message: string }[] = [
  {
    page: /\b1102\b|exceeded resource limits/i,
    retry: "never",
    message:
      "Cloudflare ended the Worker for using too much CPU time or memory (error 1102). Lower MAX_SOLVE_SECONDS or raise cpu_ms, or send a smaller model.",
  },
  {
    page: cloudflare(1027),
    retry: "never",
    message:
      "The Worker has used up the Free plan's daily requests (Cloudflare error 1027). Wait until midnight UTC, or move it to the Paid plan.",
  },
  {
    page: /\b1101\b|Worker threw exception/i,
    retry: "never",
    message: "The Worker threw an exception (Cloudflare error 1101). Have its operator look at its logs.",
  },
  {
    statuses: [429],
    page: /"Limit Exceeded"/,
    retry: "never",
    message: "The gateway's usage plan has no quota left (HTTP 429). Wait for its next period, or have it raised.",
  },
  {
    statuses: [429],
    retry: "always",
    message: "The platform is limiting the rate of requests or concurrent functions (HTTP 429). Send fewer at once.",
  },
  {
    statuses: [503],
    page: /"message"\s*:\s*"Service Unavailable"/,
    retry: "if harmless",
    message:
      "API Gateway answered 503, as it does when the function has timed out after 30 s, or is throttled. Ask for a time limit below the gateway's, or use a function URL.",
  },
  ...[{ statuses: [504, 524] }, { page: /timed out|time-?out/i }].map((when) => ({
    ...when,
    retry: "if harmless" as const,
    message: "A gateway timed out before the answer came (HTTP $status). Ask for a time limit below the gateway's.",
  })),
  {
    statuses: [500, 502, 520],
    retry: "if harmless",
    message:
      "The service behind the gateway failed (HTTP $status): it may have crashed, run out of time or memory, or answered with too much. Have its operator look at its logs, or send a smaller model.",
  },
  {
    statuses: [503, 521, 522, 523],
    retry: "always",
    message: "The gateway has no service to pass the request to (HTTP $status). Try again later.",
  },
  {
    statuses: [413],
    retry: "never",
    message:
      "The platform refused the body as too large (HTTP 413). Use gzip or binary protobuf, or send a smaller model.",
  },
  {
    statuses: [403],
    retry: "never",
    message:
      "The platform forbade the request (HTTP 403): $page. Check the URL's stage and path, the function URL's permissions, and any firewall rule.",
  },
];

function refusalIn(bytes: Uint8Array, type: string, isExplanation: boolean): MPSolutionResponse | undefined {
  try {
    const schema = isExplanation ? ExplanationSchema : MPSolutionResponseSchema;
    const message = type.includes("protobuf")
      ? fromBinary(schema, bytes)
      : fromJsonString(schema, new TextDecoder().decode(bytes));
    const response = "summary" in message ? message.solution : message;
    return response?.statusStr ? response : undefined;
  } catch {
    return undefined;
  }
}

/** For a response that is not the answer, so many milliseconds after sending. */
export function responseFailure(reply: Response, bytes: Uint8Array, path: string, milliseconds: number): Failure {
  const { status: httpStatus, headers } = reply;
  const response = refusalIn(bytes, headers.get("content-type") ?? "", path === "explain");
  if (response) {
    const error = new SolveError("refused", response.statusStr, { httpStatus, response });
    return { error, retry: httpStatus === 429 || httpStatus === 503 ? "always" : "never" };
  }
  const text = new TextDecoder().decode(bytes.subarray(0, 20_000));
  const { message, retry } = PLATFORM_ERRORS.find(
    ({ statuses, page }) => !reply.ok && (statuses?.includes(httpStatus) ?? true) && (page?.test(text) ?? true),
  ) ?? { retry: "never", message: "HTTP $status came from something other than edgesolve: $page. Check the URL." };
  const shown = message
    .replace("$status", String(httpStatus))
    .replace("$page", () => quote(text.replace(/<[^>]*>|\s+/g, " ").trim()));
  // A late 503 is more likely a timeout than a full queue.
  const isLate = httpStatus === 503 && milliseconds > EARLY_MILLISECONDS && !headers.has("retry-after");
  return {
    error: new SolveError("platform", shown, { httpStatus }),
    retry: retry === "always" && isLate ? "if harmless" : retry,
  };
}

/** For a connection that failed so many milliseconds after sending; Infinity if the response had begun. */
export function networkFailure(cause: unknown, origin: string, milliseconds: number): Failure {
  const code = String((cause as { cause?: { code?: unknown } } | undefined)?.cause?.code);
  const failure = (message: string, retry: Retry) => ({ error: new SolveError("network", message, { cause }), retry });
  if (/^UND_ERR_(?:HEADERS|BODY)_TIMEOUT$/.test(code))
    return failure(
      "Node's fetch timed out, as it does after 300 s without an answer. Ask for a shorter time limit, or use incumbents() or a job.",
      "if harmless",
    );
  if (NEVER_CONNECTED.test(code) || milliseconds < EARLY_MILLISECONDS)
    return failure(
      `${origin} could not be reached. Check the URL and, from a browser, the service's CORS_ORIGINS.`,
      "always",
    );
  return failure(
    `The connection to ${origin} broke before the answer was complete. The solve may have run; send it again, or submit it as a job.`,
    "if harmless",
  );
}
