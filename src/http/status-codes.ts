// The HTTP status of each kind of refusal.

import type { RefusalKind } from "../model/refusal.ts";
import type { Reply } from "../service/call.ts";

const STATUS_CODES: Record<RefusalKind, number> = {
  unreadable: 400,
  unauthenticated: 401,
  "foreign origin": 403,
  "no such route": 404,
  "no such job": 404,
  "wrong method": 405,
  "not acceptable": 406,
  stalled: 408,
  "too large": 413,
  "unsupported type": 415,
  "invalid model": 422,
  "invalid hint": 422,
  "invalid parameters": 422,
  unavailable: 422,
  incompatible: 422,
  "too many requests": 429,
  "too many jobs": 429,
  "caller left": 499,
  fault: 500,
  "no job store": 501,
  busy: 503,
  storage: 503,
  deadline: 504,
};

/** The rate-limit binding doesn't tell its period, which is 10 or 60 seconds, so the wait is the longer. */
const HEADERS: Partial<Record<RefusalKind, Record<string, string>>> = {
  unauthenticated: { "WWW-Authenticate": "Bearer" },
  "too many requests": { "Retry-After": "60" },
  "too many jobs": { "Retry-After": "10" },
  storage: { "Retry-After": "5" },
  busy: { "Retry-After": "1" },
};

export const statusCodeOf = ({ refusal }: Reply): number => (refusal ? STATUS_CODES[refusal.kind] : 200);

/** The headers that the reply's status code calls for. */
export const statusHeaders = ({ refusal }: Reply): Record<string, string> | undefined =>
  refusal && HEADERS[refusal.kind];
