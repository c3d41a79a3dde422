// HiGHS's options by the features of a problem. `npm run bench` is the evidence for each.
import { hasIntegers, type Problem } from "../../model/problem.ts";
import type { Options } from "../engine.ts";

export function tunedOptions(problem: Problem): Options {
  // The default regularisation moves a quadratic optimum by more than the checker allows.
  if (problem.quadratic) return { qp_regularization_value: 0 };
  if (!hasIntegers(problem)) return {};
  return {};
}
