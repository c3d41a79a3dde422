// An outcome in words: what happened, where, and what to do about it.
import { allowedGap, type Outcome } from "../engines/engine.ts";
import { type Model, rowAt, variableAt } from "../model/model.ts";
import { largestMagnitude } from "../model/problem.ts";
import { listed, rounded } from "../wording.ts";
import type { Plan } from "./plan.ts";

/** Infeasibility that shows in a single variable or row. */
export function trivialConflict({ model, original }: Plan): string | undefined {
  const { lower, upper, rowLower, rowUpper, rowStart } = model;
  for (let j = 0; j < lower.length; j++) {
    if (lower[j] <= upper[j]) continue;
    const [from, to] = [original.lower[j], original.upper[j]];
    const fault =
      from > to
        ? `lowerBound ${from} is above upperBound ${to}`
        : `there is no integer between its bounds ${from} and ${to}`;
    return `${variableAt(model, j)}: ${fault}. Correct the bounds.`;
  }
  for (let i = 0; i < rowLower.length; i++) {
    if (rowLower[i] > rowUpper[i])
      return `${rowAt(model, i)}: lowerBound ${rowLower[i]} is above upperBound ${rowUpper[i]}. Correct the bounds.`;
    if (rowStart[i] === rowStart[i + 1] && (rowLower[i] > 0 || rowUpper[i] < 0)) {
      return `${rowAt(model, i)}: it has no terms, so it sums to 0, outside its bounds ${rowLower[i]} and ${rowUpper[i]}. Add its terms or remove it.`;
    }
  }
  return undefined;
}

function unbounded(model: Model, ray: Float64Array | undefined): string {
  const moving = [...(ray?.keys() ?? [])].filter((j) => ray?.[j] !== 0);
  const words = moving.slice(0, 3).map((j) => `${variableAt(model, j)} ${(ray?.[j] ?? 0) > 0 ? "rises" : "falls"}`);
  return `The model is unbounded: the objective improves without end as ${listed(words, moving.length)}. Add a bound or a constraint; a variable with no lowerBound is free, not non-negative.`;
}

function abnormal(model: Model): string {
  let [least, most] = [-1, -1];
  const size = (k: number) => Math.abs(model.value[k]);
  for (let k = 0; k < model.value.length; k++) {
    if (size(k) === 0) continue;
    if (least < 0 || size(k) < size(least)) least = k;
    if (most < 0 || size(k) > size(most)) most = k;
  }
  const at = (k: number) =>
    `${rounded(size(k), 3)} in ${rowAt(model, model.rowStart.findIndex((start) => start > k) - 1)}`;
  const finite = (bounds: Float64Array) => largestMagnitude(bounds.filter(Number.isFinite));
  const bound = Math.max(...[model.lower, model.upper, model.rowLower, model.rowUpper].map(finite));
  const range = `${least < 0 ? "" : `coefficients run from ${at(least)} to ${at(most)}, `}bounds reach ${rounded(bound, 3)} and costs ${rounded(largestMagnitude(model.cost), 3)}`;
  return `No answer passed the checker, after several ways were tried. The likely cause is the numerical range: ${range}. Rescale the model so that these lie closer together.`;
}

function stopped({ grant, task }: Plan, { stop, x }: Outcome): string {
  const found = x
    ? "This is the best solution found; it may not be optimal."
    : "No feasible solution was found by then.";
  if (!task.highs) {
    return `This server's time limit (MAX_SOLVE_SECONDS) leaves room only for small models with default parameters. ${found} Use a deployment with a higher cap.`;
  }
  if (stop === "memory")
    return `The solver reached its memory limit. ${found} Send a smaller model, or use a host with more memory.`;
  if (stop === "trouble")
    return `The solver aborted or could not prove an optimum, most likely from numerical trouble. ${found} Rescale the model.`;
  if (stop !== "time" && stop !== "hard stop")
    return `The limit on ${stop} in solver_specific_parameters was reached. ${found} Raise it for a better answer.`;
  const how = stop === "hard stop" ? ", and the solver had to be stopped" : "";
  return `The time limit of ${rounded(grant.seconds, 3)} s (${grant.source}) was reached${how}. ${found} ${grant.advice} for a better answer.`;
}

export function describe(plan: Plan, outcome: Outcome, objective: number): string {
  const { status, bound = objective } = outcome;
  if (status === "infeasible")
    return (
      outcome.cause ??
      "The model is infeasible: no point meets all bounds and constraints. POST it to /v1/explain to see which ones conflict."
    );
  if (status === "unbounded") return unbounded(plan.model, outcome.ray);
  if (status === "failed") return abnormal(plan.model);
  if (status === "stopped") return stopped(plan, outcome);
  const isLoose = objective - bound > 2 * allowedGap({}, objective, 1);
  return isLoose
    ? `Optimal within the gap that was asked for: the bound is ${rounded(objective - bound, 3)} away.`
    : "";
}
