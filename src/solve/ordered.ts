// Objectives in order: each is optimised over the points at which all before it are as good as they can be.

import { asMinimisation, type Model, type Objective, withObjective } from "../model/model.ts";
import { extended } from "../model/problem.ts";
import { incompatible } from "../model/refusal.ts";
import type { Result } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";

export function requireLinearButLast(objectives: Objective[], advice: string): void {
  if (objectives.slice(0, -1).some(({ quadratic }) => quadratic))
    throw incompatible(
      `A quadratic objective can be solved here only last, as holding it at its optimum takes a quadratic constraint. ${advice}`,
    );
}

/** The model with one more row, by which its objective, minimised, is at most `optimum`. */
function heldAt(model: Model, optimum: number): Model {
  const { cost, offset } = asMinimisation(model);
  const index = [...cost.keys()].filter((j) => cost[j] !== 0);
  if (index.length === 0) return model;
  return extended(model, [], [{ index, value: index.map((j) => cost[j]), lower: -Infinity, upper: optimum - offset }]);
}

/**
 * Has `solveStage` solve the model for each objective in turn, starting from the stage before. It stops
 * at the first that doesn't end at an optimum, or that `goesOn` rejects, and returns all that were solved.
 */
export function* solveInOrder<Stage extends { result: Result }>(
  model: Model,
  objectives: Objective[],
  solveStage: (staged: Model, place: number, before: Stage | undefined) => Steps<Stage>,
  goesOn: (stage: Stage) => boolean = () => true,
): Steps<Stage[]> {
  const stages: Stage[] = [];
  for (let held = model; ; ) {
    const staged = withObjective(held, objectives[stages.length]);
    const stage = yield* solveStage(staged, stages.length, stages.at(-1));
    if (stages.push(stage) === objectives.length || stage.result.status !== "optimal" || !goesOn(stage)) return stages;
    held = heldAt(staged, stage.result.objective);
  }
}
