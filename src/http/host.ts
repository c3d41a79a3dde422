import type { Refusal } from "../model/refusal.ts";
import type { Call, Reply } from "../service/call.ts";
import type { Platform } from "../service/platform.ts";
import type { RateLimiter } from "./guards.ts";

/** What a host tells the app. `env` is whatever its adapter passes to `app.fetch`. */
export interface Host {
  platform: Platform;
  /** Default: run the call on this thread. */
  run?: (call: Call, signal: AbortSignal) => Promise<Reply>;
  /** How many bodies of the largest size may be held at once. Default: 2. */
  bodiesInFlight?: number;
  log?: (line: string) => void;
  rateLimiter?: (env: unknown) => RateLimiter | undefined;
  /** When the platform ends the request, in milliseconds since the epoch. */
  deadline?: (env: unknown) => number | undefined;
  /** Set if the platform has damaged the body, and would damage a binary answer too. */
  damage?: (env: unknown) => Refusal | undefined;
  /** Set if the platform can't carry this answer. */
  oversize?: (body: Reply["body"], isProtobuf: boolean) => Refusal | undefined;
}
