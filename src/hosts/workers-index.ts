// The main export, as bundlers resolve it for workerd.
import { buildApp } from "../http/app.ts";
import type * as main from "../index.ts";
import { solveOn } from "../service/library.ts";
import { resolveSettings } from "../service/settings.ts";
import { workersHost, workersPlatform } from "./workers-platform.ts";

export * from "../public.ts";

export const createApp: typeof main.createApp = (settings = {}) =>
  buildApp(resolveSettings(settings, workersPlatform.defaults), workersHost);
export const solve: typeof main.solve = (request, settings = {}) => solveOn(workersPlatform, request, settings);
