// Solves a model that is derived from the caller's: for a runner-up, a conflict or a repair.
import type { Outcome, Task } from "../engines/engine.ts";
import { lower } from "../lower/lower.ts";
import type { Model } from "../model/model.ts";
import { Refusal } from "../refusal.ts";
import { ENGINE_NAME } from "../version.ts";
import { solveLowered } from "./disjunctions.ts";

export type SolveModel = (model: Model, task: Task) => Outcome;

/** Setting up a solve costs this much even when the engine has nothing to do. */
const SECONDS_PER_SOLVE = 3e-5;

export const modelSolver =
  (maxRows: number): SolveModel =>
  (model, task) => {
    task.budget.spend(SECONDS_PER_SOLVE);
    try {
      return solveLowered(model, lower(model, maxRows, task.budget), task);
    } catch (error) {
      // The caller's own model was accepted, so a limit that the derived one meets is no reason to refuse the request.
      if (error instanceof Refusal) return { status: "stopped", engine: ENGINE_NAME.validator, stop: "memory" };
      throw error;
    }
  };
