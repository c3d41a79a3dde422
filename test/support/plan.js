import { readRequest } from "../../src/formats/request.ts";
import { limitsFor } from "../../src/model/draft.ts";
import { startClock } from "../../src/solve/budget.ts";
import { planSolve } from "../../src/solve/plan.ts";
import { toBytes } from "./client.js";

/** A request just before its engines run, on the work clock. */
export function planFor(request, highs, more = {}) {
  const limits = limitsFor(1 << 26);
  const context = {
    frame: { clock: "work", maxSolveSeconds: 10 },
    clock: startClock("work"),
    limits,
    highs,
    common: {},
    ...more,
  };
  return planSolve(readRequest(toBytes(request), "binary", limits), context);
}
