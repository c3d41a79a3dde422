// A scenario as an `MPModelDeltaProto`, which has variables and rows by index.

import { countAdded, emptyDelta, type RowChange, type VariableChange } from "../../model/delta.ts";
import { incompatible, invalidModel } from "../../model/refusal.ts";
import { boundsFault, numberFault, termsFault, widened } from "../../model/validate.ts";
import { plural } from "../../model/wording.ts";
import type { MPConstraintProto, MPVariableProto } from "../messages.ts";
import type { Base, Changes } from "./base.ts";

/** Each has only the fields that were set. */
export interface Overrides {
  variables: Map<number, Partial<MPVariableProto>>;
  rows: Map<number, Partial<MPConstraintProto>>;
}

export const baselineRefused = () =>
  incompatible(
    "baseline_model_file_path names a file on the server, and this service reads none. Leave it out: the base is the baseline.",
  );

function indexFault(index: number, count: number, total: number, noun: string): string | undefined {
  if (index >= 0 && index < total) return undefined;
  return `the base has ${plural(count, noun)}. Give one of their indices, or number new ones from ${count} up without a gap.`;
}

const bound = (value: number | undefined) => (value === undefined ? undefined : widened(value));

function variableChange(override: Partial<MPVariableProto>): VariableChange {
  const { lowerBound, upperBound, objectiveCoefficient: cost, isInteger: integer, name } = override;
  return { lower: bound(lowerBound), upper: bound(upperBound), cost, integer, name };
}

function rowChange(override: Partial<MPConstraintProto>, isNew: boolean): RowChange {
  const { varIndex: index = [], coefficient: value = [], name } = override;
  const [lower, upper] = [bound(override.lowerBound), bound(override.upperBound)];
  // This is how the specification removes a row.
  if (!isNew && lower === -Infinity && upper === Infinity) return { lower, upper, name, isRewritten: true };
  return { lower, upper, name, terms: index.length > 0 ? { index, value } : undefined };
}

/** Checks the overrides by the rules for a model's own variables and rows. */
export function fromOverrides({ variables, rows }: Overrides, { hard }: Base): Changes {
  const delta = emptyDelta();
  const [n, m] = [hard.cost.length, hard.rowLower.length];
  const [addedVariables, addedRows] = [countAdded(variables, n), countAdded(rows, m)];
  for (const [j, override] of variables) {
    const { lowerBound = 0, upperBound = 0, objectiveCoefficient = 0 } = override;
    const fault =
      indexFault(j, n, n + addedVariables, "variable") ??
      boundsFault(lowerBound, upperBound) ??
      numberFault("objectiveCoefficient", objectiveCoefficient);
    if (fault) throw invalidModel(`variableOverrides[${j}]: ${fault}`);
    delta.variables.set(j, variableChange(override));
  }
  // With new variables, only their number is needed, and a copy of the names would take time by the model.
  const columns = addedVariables > 0 ? { variableName: { length: n + addedVariables } } : hard;
  for (const [i, override] of rows) {
    const { lowerBound = 0, upperBound = 0, varIndex = [], coefficient = [] } = override;
    const fault =
      indexFault(i, m, m + addedRows, "linear constraint") ??
      boundsFault(lowerBound, upperBound) ??
      termsFault(columns, varIndex, coefficient);
    if (fault) throw invalidModel(`constraintOverrides[${i}]: ${fault}`);
    delta.rows.set(i, rowChange(override, i >= m));
  }
  return { delta, addedRows: Array.from({ length: addedRows }, (_, k) => m + k) };
}
