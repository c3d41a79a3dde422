import type { RateLimiter } from "../http/guards.ts";
import type { Host } from "../http/host.ts";
import { sleep } from "../model/steps.ts";
import type { Platform } from "../service/platform.ts";
import highs from "./highs.wasm";

export const workersPlatform: Platform = {
  name: "workers",
  clock: "work",
  defaults: { maxSolveSeconds: 10, maxBodyBytes: 8 << 20, maxRacers: 8 },
  // Only a timer lets input and output through; a resolved promise doesn't.
  nextTurn: () => sleep(0),
  // The rest of the isolate's 128 MB is for the code, two bodies in flight, and a reserve for small requests.
  capacityBytes: 92 << 20,
  highs: { module: () => highs, maxMemoryBytes: 80 << 20, besideBytes: 16 << 20, keepBytes: 20 << 20 },
};

export const workersHost: Host = {
  platform: workersPlatform,
  address: ({ headers }) => headers.get("cf-connecting-ip") ?? undefined,
  rateLimiter: (env) => (env as { RATE_LIMITER?: RateLimiter } | undefined)?.RATE_LIMITER,
};
