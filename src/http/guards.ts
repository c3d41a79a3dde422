// Who may call: keys, the rate limit and CORS.

import { timingSafeEqual } from "hono/utils/buffer";
import { Refusal } from "../model/refusal.ts";
import type { Resolved } from "../service/settings.ts";

export interface RateLimiter {
  limit(options: { key: string }): Promise<{ success: boolean }>;
}

const EXPOSED_HEADERS = "Solve-Engine, Solve-Time-Limit, Request-Id, Retry-After";
const ALLOWED_HEADERS =
  "Authorization, Content-Type, Content-Encoding, Accept, Connect-Timeout-Ms, Connect-Protocol-Version, grpc-timeout, X-User-Agent";

/** Every key is compared, by digest, so that the time taken tells nothing. Returns −1 for none. */
async function indexOfKey(presented: string, keys: string[]): Promise<number> {
  const matches = await Promise.all(keys.map((key) => timingSafeEqual(key, presented)));
  return matches.indexOf(true);
}

export async function admit(
  headers: Headers,
  { apiKeys, allowAnonymous }: Resolved,
  limiter?: RateLimiter,
): Promise<void> {
  const presented =
    apiKeys.length > 0 ? /^bearer\s+(\S+)\s*$/i.exec(headers.get("authorization") ?? "")?.[1] : undefined;
  const key = presented === undefined ? -1 : await indexOfKey(presented, apiKeys);
  // Callers without a good key are counted by address, which also slows guessing.
  const caller = limiter && (key >= 0 ? `key ${key}` : `address ${headers.get("cf-connecting-ip")}`);
  if (caller && !(await limiter.limit({ key: caller })).success)
    throw new Refusal(
      "too many requests",
      "Too many requests. Wait as long as Retry-After says, and send fewer at once.",
    );
  if (key >= 0 || (allowAnonymous && presented === undefined)) return;
  if (apiKeys.length === 0) {
    throw new Refusal(
      "unauthenticated",
      "This service is closed until its operator sets API_KEYS (comma-separated, sent as Authorization: Bearer <key>), or ALLOW_ANONYMOUS=true to let anyone spend its CPU time.",
    );
  }
  throw new Refusal(
    "unauthenticated",
    `${presented === undefined ? "An API key is needed." : "That API key is not known here."} Send a valid one as Authorization: Bearer <key>.`,
  );
}

export function commonHeaders(request: Request, { corsOrigins }: Resolved): Record<string, string> {
  const headers: Record<string, string> = { "X-Content-Type-Options": "nosniff", Vary: "Accept" };
  if (corsOrigins.length === 0) return headers;
  const origin = request.headers.get("origin") ?? "";
  const allowed = corsOrigins.includes("*") ? "*" : corsOrigins.find((known) => known === origin);
  if (allowed !== "*") headers.Vary = "Accept, Origin";
  if (!allowed) return headers;
  headers["Access-Control-Allow-Origin"] = allowed;
  headers["Access-Control-Expose-Headers"] = EXPOSED_HEADERS;
  if (request.method !== "OPTIONS") return headers;
  return {
    ...headers,
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": ALLOWED_HEADERS,
    "Access-Control-Max-Age": "7200",
  };
}
