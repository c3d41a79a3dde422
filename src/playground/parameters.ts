// The numbers of a model that can be swept: the limits of its rows, and its variables' costs and bounds.

import type { MPModelDeltaProtoJson, MPModelProto, MPSolutionResponse } from "../formats/messages.ts";
import { spellComparison, spellSum, type Term } from "../formats/named/spelling.ts";
import type { NamedScenario } from "../formats/scenarios/types.ts";
import { keysOf, type ModelRow, modelRows, solutionRows, termsOf } from "./rows.ts";

export interface Parameter {
  group: "Limits" | "Costs" | "Bounds";
  label: string;
  /** As the model has it. */
  value: number;
  /** How likely a planner is to ask about it first. */
  interest: number;
  scenario(value: number): MPModelDeltaProtoJson | NamedScenario;
}

type Bounds = { lowerBound: number; upperBound: number };

/** Each finite side, with the word for it. Both sides of an equation move together. */
function sidesOf({
  lowerBound,
  upperBound,
}: Bounds): [word: string, value: number, set: (to: number) => Partial<Bounds>][] {
  if (lowerBound === upperBound) return [["exactly", lowerBound, (to) => ({ lowerBound: to, upperBound: to })]];
  const sides: ReturnType<typeof sidesOf> = [
    ["at least", lowerBound, (to) => ({ lowerBound: to })],
    ["at most", upperBound, (to) => ({ upperBound: to })],
  ];
  return sides.filter(([, value]) => Number.isFinite(value));
}

/** A delta can't reach a general constraint, so such a row is written anew. That keeps its condition and its penalty. */
function rewritten(one: ModelRow, names: string[], change: Partial<Bounds>): NamedScenario {
  const { lowerBound = one.row.lowerBound, upperBound = one.row.upperBound } = change;
  const terms = termsOf(one).filter(([, j]) => j < names.length);
  const sum = spellSum(
    terms.map(([coefficient, ...factors]) => [coefficient, ...factors.map((j) => names[j])] as unknown as Term),
  );
  return { constraints: { [one.name]: spellComparison(sum, lowerBound, upperBound) } };
}

/** Without a solution, it is not known which variables are the author's, so there are only the linear rows' limits. */
export function parametersOf(model: MPModelProto, solution: MPSolutionResponse, inConflict: number[]): Parameter[] {
  const own = model.variable.slice(0, solution.variableValue.length);
  const names = keysOf(own, "variable");
  const { constraints } = solutionRows(model, solution);
  const conflicting = new Set(inConflict);
  const limits = modelRows(model, own.length).flatMap((one, k) => {
    const { name, index, row } = one;
    if (index === undefined && own.length === 0) return [];
    const { slack, dual = 0, activity } = constraints[k];
    return sidesOf(row).map(([word, value, set]): Parameter => {
      const isTight =
        own.length > 0
          ? slack <= 0 && Math.abs(activity - value) <= 1e-6 * Math.abs(value)
          : conflicting.has(index ?? -1);
      return {
        group: "Limits",
        label: `${name}, ${word}`,
        value,
        interest: isTight && value !== 0 ? (word === "exactly" ? 1 : 2) + Math.abs(dual * value) : 0,
        scenario: (to) =>
          index === undefined ? rewritten(one, names, set(to)) : { constraintOverrides: { [index]: set(to) } },
      };
    });
  });
  const costs = own.map(
    ({ objectiveCoefficient: value }, j): Parameter => ({
      group: "Costs",
      label: `${names[j]}, ${model.maximize ? "profit" : "cost"}`,
      value,
      interest: 0,
      scenario: (to) => ({ variableOverrides: { [j]: { objectiveCoefficient: to } } }),
    }),
  );
  const bounds = own.flatMap((variable, j) =>
    sidesOf(variable)
      .filter(
        ([word, value]) => !(word === "at least" && value === 0) && !(variable.isInteger && variable.upperBound <= 1),
      )
      .map(
        ([word, value, set]): Parameter => ({
          group: "Bounds",
          label: `${names[j]}, ${word}`,
          value,
          interest: 0,
          scenario: (to) => ({ variableOverrides: { [j]: set(to) } }),
        }),
      ),
  );
  return [...limits, ...costs, ...bounds];
}
