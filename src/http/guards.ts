// Who may call: keys, the rate limit and CORS.

import { timingSafeEqual } from "hono/utils/buffer";
import { Refusal } from "../model/refusal.ts";
import { quote } from "../model/wording.ts";
import type { Resolved } from "../service/settings.ts";

export interface RateLimiter {
  limit(options: { key: string }): Promise<{ success: boolean }>;
}

const EXPOSED_HEADERS = "Solve-Engine, Solve-Time-Limit, Solve-Answer, Request-Id, Retry-After, Location";
const ALLOWED_HEADERS =
  "Authorization, Content-Type, Content-Encoding, Accept, Connect-Timeout-Ms, Connect-Protocol-Version, grpc-timeout, X-User-Agent, Idempotency-Key, X-Goog-Api-Key, X-Server-Timeout, Mcp-Protocol-Version, Mcp-Method, Mcp-Name";

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** Who is calling: a good key, or else an address. */
export interface Caller {
  key?: string;
  address?: string | undefined;
}

/** One user has a whole /64 of IPv6, so that counts as one address. */
function networkOf(address: string | undefined): string | undefined {
  if (!address?.includes(":")) return address;
  if (address.includes(".")) return address.slice(address.lastIndexOf(":") + 1);
  const [head, tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array(Math.max(0, 8 - head.length - tail.length)).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(":");
}

/** Every key is compared, by digest, so that the time taken tells nothing. Returns −1 for none. */
async function indexOfKey(presented: string, keys: string[]): Promise<number> {
  const matches = await Promise.all(keys.map((key) => timingSafeEqual(key, presented)));
  return matches.indexOf(true);
}

export async function admit(
  headers: Headers,
  { apiKeys, allowAnonymous }: Resolved,
  from?: string,
  limiter?: RateLimiter,
  keyHeader?: string,
): Promise<Caller> {
  const address = networkOf(from);
  const bearer = () => /^bearer\s+(\S+)\s*$/i.exec(headers.get("authorization") ?? "")?.[1];
  const presented = apiKeys.length > 0 ? (keyHeader && headers.get(keyHeader)) || bearer() : undefined;
  const key = presented === undefined ? -1 : await indexOfKey(presented, apiKeys);
  // Callers without a good key are counted by address, which also slows guessing.
  const caller = limiter && (key >= 0 ? `key ${key}` : `address ${address}`);
  if (caller && !(await limiter.limit({ key: caller })).success)
    throw new Refusal(
      "too many requests",
      "Too many requests. Wait as long as Retry-After says, and send fewer at once.",
    );
  if (key >= 0) return { key: apiKeys[key] };
  if (allowAnonymous && presented === undefined) return { address };
  if (apiKeys.length === 0) {
    throw new Refusal(
      "unauthenticated",
      "This service is closed until its operator sets API_KEYS (comma-separated, sent as Authorization: Bearer <key>), or ALLOW_ANONYMOUS=true to let anyone spend its CPU time.",
    );
  }
  throw new Refusal(
    "unauthenticated",
    `${presented === undefined ? "An API key is needed." : "That API key is not known here."} Send a valid one as ${keyHeader ?? "Authorization: Bearer <key>"}.`,
  );
}

/**
 * Refuses a page of another site. A hostile site can point its own name at a service on a private network (DNS
 * rebinding), so the service's own origin counts only where that can't happen: over TLS, or by a loopback name.
 */
export function requireKnownOrigin(request: Request, { corsOrigins }: Resolved): void {
  const origin = request.headers.get("origin");
  if (origin === null || corsOrigins.includes("*") || corsOrigins.includes(origin)) return;
  const { host, hostname } = new URL(request.url);
  if (origin === `https://${host}` || (origin === `http://${host}` && LOOPBACK.test(hostname))) return;
  throw new Refusal(
    "foreign origin",
    `Pages from ${quote(origin)} may not call this route. Have the operator add that origin to CORS_ORIGINS.`,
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
    "Access-Control-Allow-Methods": "GET, POST, DELETE",
    "Access-Control-Allow-Headers": ALLOWED_HEADERS,
    "Access-Control-Max-Age": "7200",
  };
}
