// The app in this process, for tests of what is the same on every host.
import { createApp } from "../../src/index.ts";
import { post } from "./client.js";

export const hostOf = (app, env) => ({
  fetch: async (path, init) => app.fetch(new Request(`http://localhost${path}`, init), env),
});
export const localHost = (settings = {}) => hostOf(createApp({ allowAnonymous: true, ...settings }));
export const local = localHost({ serveCommercialTypes: true, allowSolverOutput: true });

export const solved = async (request, query = "") => (await post(local, `/v1/solve${query}`, request)).answer;
export const explained = async (request, query = "") => (await post(local, `/v1/explain${query}`, request)).answer;
/** Naming an LP algorithm makes the quick engine stand aside, and this one is HiGHS's default. */
export const THROUGH_HIGHS = "?lp_algorithm=dual";
