// Who holds how much of one process's or isolate's memory.
import { Refusal } from "../model/refusal.ts";
import { presentTime } from "../model/waiting.ts";

/** How long an upload may stall, and so how long a request may give no sign of life. */
export const STALL_MILLISECONDS = 30_000;

export interface Lease {
  /** Raises this request's share to `bytes`, or throws a 503. */
  hold(bytes: number): void;
  /** The request is still alive, so its share lapses later. */
  renew(): void;
  release(): void;
}

export class Shares {
  private readonly shares = new Set<{ bytes: number; lapses: number }>();
  private readonly kills: boolean;

  /** Where the platform `kills` requests, it runs no `finally`, so a share lapses unless it is renewed. */
  constructor(kills: boolean) {
    this.kills = kills;
  }

  total(): number {
    const now = presentTime();
    let sum = 0;
    for (const share of this.shares) {
      if (this.kills && share.lapses < now) this.shares.delete(share);
      else sum += share.bytes;
    }
    return sum;
  }

  /** `roomFor` says what all may hold together if this one is to hold so many bytes. A share that is alone always fits. */
  lease(roomFor: (bytes: number) => number): Lease {
    const { shares } = this;
    const share = { bytes: 0, lapses: 0 };
    const renew = () => {
      if (share.bytes > 0) shares.add(share);
      share.lapses = presentTime() + STALL_MILLISECONDS;
    };
    return {
      hold: (bytes) => {
        renew();
        const others = this.total() - share.bytes;
        if (bytes > share.bytes && others > 0 && others + bytes > roomFor(bytes))
          throw new Refusal("busy", "Other requests are using this instance's memory. Try again in a moment.");
        share.bytes = Math.max(bytes, share.bytes);
        renew();
      },
      renew,
      release() {
        share.bytes = 0;
        shares.delete(share);
      },
    };
  }
}

/** A body this small is always let in, so that large uploads can't lock out everyday requests. */
export const FREE_BYTES = 256 << 10;

/** Racers and every app of an isolate keep one account of bodies, since they have one memory. */
const isolateBodies = new Shares(true);

/** Bounds the request bytes that one process or isolate holds at once. */
export function inFlight(maxBodyBytes: number, isIsolate: boolean, bodies = 2): () => Lease {
  const shares = isIsolate ? isolateBodies : new Shares(false);
  return () => {
    const lease = shares.lease(() => bodies * maxBodyBytes);
    return { ...lease, hold: (bytes) => bytes > FREE_BYTES && lease.hold(bytes) };
  };
}
