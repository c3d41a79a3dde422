import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Backends } from "../engines/engine.ts";
import { orToolsBackends, requireOrTools } from "../engines/ortools/engine.ts";
import type { Platform } from "../service/platform.ts";

let compiled: WebAssembly.Module | undefined;
let backends: Backends | undefined;

export const nodePlatform: Platform = {
  name: "node",
  clock: "real",
  defaults: { maxSolveSeconds: 300, maxBodyBytes: 256 << 20, maxRacers: availableParallelism() },
  nextTurn,
  highs: {
    module() {
      compiled ??= new WebAssembly.Module(readFileSync(new URL("./highs.wasm", import.meta.url)));
      return compiled;
    },
    // Just under the 2 GiB that the module can address.
    maxMemoryBytes: 2000 << 20,
  },
  ortools: {
    require: requireOrTools,
    backends() {
      backends ??= orToolsBackends();
      return backends;
    },
  },
};

/** The peer's address, where `@hono/node-server` serves the app. Headers are the caller's to forge. */
export const addressOnNode = (_: Request, env: unknown): string | undefined =>
  (env as { incoming?: { socket?: { remoteAddress?: string } } } | undefined)?.incoming?.socket?.remoteAddress;
