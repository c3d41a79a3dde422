// Bounds the request bytes that one process or isolate holds at once.
import { Refusal } from "../model/refusal.ts";

/** A body this small is always let in, so that large uploads can't lock out everyday requests. */
export const FREE_BYTES = 256 << 10;
/** How long an upload may stall. */
export const STALL_MILLISECONDS = 30_000;

export interface Lease {
  /** Raises this request's share to `bytes`, or throws a 503. */
  hold(bytes: number): void;
  /** The request is still alive, so its share lapses later. */
  renew(): void;
  release(): void;
}

/** Where the platform `kills` requests, it runs no `finally`, so a share lapses unless it is renewed. */
export function inFlight(capacity: number, kills: boolean): () => Lease {
  const shares = new Set<{ bytes: number; lapses: number }>();
  return () => {
    const share = { bytes: 0, lapses: 0 };
    return {
      hold(bytes) {
        if (bytes <= FREE_BYTES) return;
        const now = Date.now();
        let others = 0;
        for (const other of shares) {
          if (kills && other.lapses < now) shares.delete(other);
          else if (other !== share) others += other.bytes;
        }
        if (bytes > share.bytes && others > 0 && others + bytes > capacity) {
          throw new Refusal("busy", "Other large requests are using this instance's memory. Try again in a moment.");
        }
        shares.add(Object.assign(share, { bytes: Math.max(bytes, share.bytes), lapses: now + STALL_MILLISECONDS }));
      },
      renew() {
        if (share.bytes > 0) share.lapses = Date.now() + STALL_MILLISECONDS;
      },
      release: () => shares.delete(share),
    };
  };
}
