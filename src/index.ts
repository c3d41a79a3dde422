import type { Hono } from "hono";
import type { MPSolutionResponse } from "./formats/messages.ts";
import { nodePlatform } from "./hosts/node-platform.ts";
import { buildApp } from "./http/app.ts";
import type { SolveInput } from "./protocols/mp/input.ts";
import { solveOn } from "./service/library.ts";
import { resolveSettings, type Settings } from "./service/settings.ts";

export * from "./client/public.ts";
export type { Settings };

/**
 * The service as a Hono app, to mount or to call with `app.fetch`. Solves run on the calling thread.
 * @example
 * export default createApp({ apiKeys: ["a long secret"], maxSolveSeconds: 5 });
 */
export const createApp = (settings: Settings = {}): Hono =>
  buildApp(resolveSettings(settings, nodePlatform.defaults), { platform: nodePlatform });

/**
 * Solves on the calling thread. A request that is refused comes back as a response with that status.
 * @example
 * const { status, variableValue } = await solve(lpText, { maxSolveSeconds: 5 });
 */
export const solve = (request: SolveInput, settings: Settings = {}): Promise<MPSolutionResponse> =>
  solveOn(nodePlatform, request, settings);
