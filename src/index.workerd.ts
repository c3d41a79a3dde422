// The main export, as bundlers resolve it for workerd.

import { localFunction, localScenarios } from "./hosts/library.ts";
import { workersHost, workersPlatform } from "./hosts/workers-platform.ts";
import { buildApp } from "./http/app.ts";
import type * as main from "./index.ts";
import { resolveSettings } from "./service/settings.ts";

export * from "./client/public.ts";

export const createApp: typeof main.createApp = (settings = {}) =>
  buildApp(resolveSettings(settings, workersPlatform.defaults), workersHost);
export const solve: typeof main.solve = localFunction(workersPlatform, "solution");
export const explain: typeof main.explain = localFunction(workersPlatform, "explanation");
export const scenarios: typeof main.scenarios = localScenarios(workersPlatform);
