// The part of an answer that "report" asks for.

import type { Answer } from "../answer.ts";
import { type Legend, partsOf } from "../named/legend.ts";

/** The places of some variables and rows in a legend, in its order. */
interface Selection {
  variables: number[];
  rows: number[];
}

export const placesIn = (keys: string[], names: Set<string>): number[] =>
  [...keys.keys()].filter((k) => names.has(keys[k]));

/** The answer and the legend of a model that has only the selected variables and rows. */
export function selected(answer: Answer, whole: Legend, { variables, rows }: Selection): [Answer, Legend] {
  const legend = {
    ...whole,
    variables: variables.map((j) => whole.variables[j]),
    rows: rows.map((i) => whole.rows[i]),
    columns: variables.length,
  };
  const { variableValue: point, dualValue, reducedCost } = answer;
  if (!point) return [answer, legend];
  const at = (values: Float64Array, places: number[]) => places.map((k) => values[k]);
  const { activities, slacks, objectives } = partsOf(whole, point);
  const kept = {
    variableValue: Float64Array.from([
      ...at(point, variables),
      ...at(activities, rows),
      ...at(slacks, rows),
      ...objectives,
    ]),
    dualValue: dualValue && Float64Array.from(at(dualValue, rows)),
    reducedCost: reducedCost && Float64Array.from(at(reducedCost, variables)),
  };
  return [{ ...answer, ...kept }, legend];
}
