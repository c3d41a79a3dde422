import { readRequest, writeRequest } from "../formats/request.ts";
import { limitsFor } from "../model/draft.ts";
import { type Platform, runJob } from "./job.ts";
import type { Resolved } from "./settings.ts";

const item = (value: number) =>
  `{"name":"x","lowerBound":0,"upperBound":1,"objectiveCoefficient":${value},"isInteger":true}`;
const KNAPSACK = `{"model":{"maximize":true,"variable":[${[5, 4, 3].map(item)}],"constraint":[{"varIndex":[0,1,2],"coefficient":[4,3,2],"upperBound":6}]},"solverType":"scip"}`;

/** Compiles the everyday path during start-up, which has an allowance of its own, and not within a request's CPU time. */
export function warmUp(settings: Resolved, platform: Platform): void {
  const json = new TextEncoder().encode(KNAPSACK);
  const { model, fields } = readRequest(json, "json", limitsFor(0));
  void runJob({ operation: "solve", body: json, input: undefined, output: "json", overrides: {} }, settings, platform);
  if (model)
    void runJob(
      {
        operation: "solve",
        body: writeRequest(model, fields, "binary"),
        input: undefined,
        output: "binary",
        overrides: {},
      },
      settings,
      platform,
    );
}
