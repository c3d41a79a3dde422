// An answer by name shows rows too, yet streams and jobs must write it without the model. So each solution
// travels as an extended point: its variables, then each row's activity, each row's slack, and the
// objectives' values. The legend says what is where.

import type { Model } from "../../model/model.ts";
import { objectivesOf } from "../../model/model.ts";
import { NO_PRODUCTS, objectiveAt, type Row } from "../../model/problem.ts";
import { type RowId, rowNameOf, rowWithId } from "../../model/soft.ts";
import type { Naming } from "../model-request.ts";
import { uniqueNames } from "./unique.ts";

export interface Legend {
  /** Otherwise the answer is an `MPSolutionResponse`, cut to the caller's own variables. */
  isNamed: boolean;
  variables: string[];
  rows: string[];
  /** The caller's variables, and after them those by which soft rows are missed. */
  columns: number;
  /** 0 unless the model has a list of them. */
  objectives: number;
}

/** A slack within this part of the row's terms is rounding. */
const ROUNDING = 1e-12;

export function partsOf({ columns, rows }: Legend, point: Float64Array) {
  const [slackStart, objectiveStart] = [columns + rows.length, columns + 2 * rows.length];
  return {
    activities: point.subarray(columns, slackStart),
    slacks: point.subarray(slackStart, objectiveStart),
    objectives: point.subarray(objectiveStart),
  };
}

/** The activity and the slack of a row. A hard one has passed the checker, so what it misses by is within the tolerance. */
function measure(model: Model, id: RowId, x: Float64Array): [activity: number, slack: number] {
  const general = id < 0 ? model.general[~id] : undefined;
  const { index, value, lower, upper } = rowWithId(model, id) as Row;
  const { first, second, coefficient } = general?.kind === "quadratic" ? general.products : NO_PRODUCTS;
  const own = model.ownVariables ?? Infinity;
  let [activity, size, isSoft] = [0, 0, false];
  for (let k = 0; k < index.length; k++) {
    const term = index[k] < own ? value[k] * x[index[k]] : 0;
    isSoft ||= index[k] >= own;
    activity += term;
    size += Math.abs(term);
  }
  for (let k = 0; k < first.length; k++) activity += coefficient[k] * x[first[k]] * x[second[k]];
  if (general?.kind === "indicator" && x[general.binary] !== general.value) return [activity, Infinity];
  const slack = Math.min(activity - lower, upper - activity);
  return [activity, Math.abs(slack) <= ROUNDING * size || (slack < 0 && !isSoft) ? 0 : slack];
}

/** The legend of a model, and the function that extends its points. */
export function legendOf(model: Model, naming: Naming | undefined, isNamed: boolean) {
  const withTerms = () => [...model.general.keys()].map((g) => ~g).filter((id) => rowWithId(model, id));
  const ids = naming?.rows ?? [...model.rowName.keys(), ...withTerms()];
  const variables = model.variableName.slice(0, model.ownVariables);
  const standard = (k: number) => (ids[k] < 0 ? `generalConstraint[${~ids[k]}]` : `constraint[${ids[k]}]`);
  const objectives = model.laterObjectives ? objectivesOf(model) : [];
  const legend: Legend = {
    isNamed,
    variables: naming?.hasUniqueVariables ? variables : uniqueNames(variables, (j) => `variable[${j}]`),
    rows: uniqueNames(
      ids.map((id) => rowNameOf(model, id)),
      standard,
    ),
    columns: model.cost.length,
    objectives: objectives.length,
  };

  function extend(x: Float64Array): Float64Array {
    const point = new Float64Array(legend.columns + 2 * ids.length + objectives.length);
    point.set(x.subarray(0, legend.columns));
    const parts = partsOf(legend, point);
    for (let k = 0; k < ids.length; k++) [parts.activities[k], parts.slacks[k]] = measure(model, ids[k], x);
    for (const [k, objective] of objectives.entries())
      parts.objectives[k] = objectiveAt({ ...model, ...objective }, x) + 0;
    return point;
  }
  return { legend, extend };
}
