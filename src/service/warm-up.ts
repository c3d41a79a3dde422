import { readRequest, writeRequest } from "../formats/request.ts";
import { limitsFor } from "../model/draft.ts";
import { runCall } from "./call.ts";
import type { Platform } from "./platform.ts";
import type { Resolved } from "./settings.ts";

const item = (value: number) =>
  `{"name":"x","lowerBound":0,"upperBound":1,"objectiveCoefficient":${value},"isInteger":true}`;
const KNAPSACK = `{"model":{"maximize":true,"variable":[${[5, 4, 3].map(item)}],"constraint":[{"varIndex":[0,1,2],"coefficient":[4,3,2],"upperBound":6}]},"solverType":"scip"}`;

/** Compiles the everyday path during start-up, which has an allowance of its own, and not within a request's CPU time. */
export function warmUp(settings: Resolved, platform: Platform): void {
  const json = new TextEncoder().encode(KNAPSACK);
  const { model, ...rest } = readRequest(json, "json", limitsFor(0));
  const call = { operation: "solve", input: undefined, overrides: {} } as const;
  void runCall({ ...call, body: json, output: "json" }, settings, platform);
  if (model)
    void runCall({ ...call, body: writeRequest({ ...rest, model }, "binary"), output: "binary" }, settings, platform);
}
