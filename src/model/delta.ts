// Changes to a model, in the sense of `MPModelDeltaProto`: what is given replaces the model's, and the rest stays.

import { copyOf, doubles, ints } from "../linalg/arrays.ts";
import type { General, Semicontinuous } from "./general.ts";
import type { Model, RowId, SoftRow } from "./model.ts";
import { extended, type Products, type Row, rowOf, type SparseVector } from "./problem.ts";
import { withSoftRows } from "./soft.ts";

export interface VariableChange {
  lower?: number | undefined;
  upper?: number | undefined;
  cost?: number | undefined;
  integer?: boolean | undefined;
  name?: string | undefined;
}

export interface RowChange {
  lower?: number | undefined;
  upper?: number | undefined;
  /** Each replaces or adds the coefficient of its variable. A zero removes it. */
  terms?: SparseVector | undefined;
  /** Whether the row loses its terms and products first. */
  isRewritten?: boolean | undefined;
  /** For a quadratic row that is rewritten. */
  products?: Products | undefined;
  name?: string | undefined;
}

/** The indices that follow the model's last add variables and rows, which start free, empty and without cost. */
export interface Delta {
  variables: Map<number, VariableChange>;
  rows: Map<RowId, RowChange>;
  /** These come after the model's own. */
  general: General[];
  /** Rows that become soft, or get another penalty. */
  soft: SoftRow[];
}

export const emptyDelta = (): Delta => ({ variables: new Map(), rows: new Map(), general: [], soft: [] });

/** How many of the changes are to indices from `count` up. */
export function countAdded(changes: Map<number, unknown>, count: number): number {
  let added = 0;
  for (const index of changes.keys()) if (index >= count) added++;
  return added;
}

const padded = (values: Float64Array, more: number): Float64Array => {
  const longer = doubles(values.length + more);
  longer.set(values);
  return longer;
};

function withAdditions(model: Model, { variables, rows }: Delta): Model {
  const [columns, lines] = [countAdded(variables, model.cost.length), countAdded(rows, model.rowLower.length)];
  if (columns + lines === 0) return model;
  const free = { lower: -Infinity, upper: Infinity };
  return {
    ...extended(
      model,
      Array(columns).fill({ ...free, cost: 0, integer: false }),
      Array(lines).fill({ ...free, index: [], value: [] }),
    ),
    variableName: model.variableName.concat(Array(columns).fill("")),
    rowName: model.rowName.concat(Array(lines).fill("")),
    laterObjectives: model.laterObjectives?.map((later) => ({ ...later, cost: padded(later.cost, columns) })),
  };
}

function renamed(names: string[], changes: Map<number, { name?: string | undefined }>): string[] {
  let result = names;
  for (const [k, { name }] of changes) {
    if (name === undefined || k < 0) continue;
    if (result === names) result = names.slice();
    result[k] = name;
  }
  return result;
}

/** The bounds that are given for a semicontinuous variable are those of its range. Its own hold that and 0. */
function withRange(range: General & Semicontinuous, change: VariableChange | undefined, into: Model): General {
  if (!change) return range;
  const given = { lower: change.lower ?? range.lower, upper: change.upper ?? range.upper };
  const { lower, upper } = given.lower > given.upper ? { lower: 0, upper: 0 } : given;
  into.lower[range.variable] = Math.min(0, lower);
  into.upper[range.variable] = Math.max(0, upper);
  return { ...range, lower, upper };
}

function withVariables(model: Model, changes: Delta["variables"]): Model {
  if (changes.size === 0) return model;
  const [lower, upper, cost] = [model.lower, model.upper, model.cost].map(copyOf);
  const integer = model.integer.slice();
  for (const [j, change] of changes) {
    lower[j] = change.lower ?? lower[j];
    upper[j] = change.upper ?? upper[j];
    cost[j] = change.cost ?? cost[j];
    integer[j] = Number(change.integer ?? integer[j]);
  }
  const changed = { ...model, lower, upper, cost, integer, variableName: renamed(model.variableName, changes) };
  changed.general = model.general.map((one) =>
    one.kind === "semicontinuous" ? withRange(one, changes.get(one.variable), changed) : one,
  );
  return changed;
}

function changedTerms(row: SparseVector, { terms, isRewritten }: RowChange): SparseVector {
  if (!terms) return isRewritten ? { index: [], value: [] } : row;
  const merged = new Map<number, number>();
  for (const { index, value } of isRewritten ? [terms] : [row, terms])
    for (let k = 0; k < index.length; k++) merged.set(index[k], value[k]);
  for (const [j, coefficient] of merged) if (coefficient === 0) merged.delete(j);
  return { index: [...merged.keys()], value: [...merged.values()] };
}

const changedRow = (row: Row, change: RowChange): Row => {
  const { index, value } = changedTerms(row, change);
  return { ...row, index, value, lower: change.lower ?? row.lower, upper: change.upper ?? row.upper };
};

function changedGeneral(general: General, change: RowChange | undefined): General {
  if (!change || !("row" in general) || !general.row) return general;
  const changed = { ...general, row: changedRow(general.row, change) };
  if (changed.kind === "quadratic" && change.isRewritten)
    changed.products = change.products ?? { first: [], second: [], coefficient: [] };
  return changed;
}

/** The matrix with some of its rows replaced. */
function withTerms(model: Model, replaced: Map<number, SparseVector>): Pick<Model, "rowStart" | "index" | "value"> {
  const m = model.rowLower.length;
  const rowStart = ints(m + 1);
  for (let i = 0; i < m; i++)
    rowStart[i + 1] = rowStart[i] + (replaced.get(i)?.index.length ?? model.rowStart[i + 1] - model.rowStart[i]);
  const [index, value] = [ints(rowStart[m]), doubles(rowStart[m])];
  let from = 0;
  for (const i of [...[...replaced.keys()].sort((a, b) => a - b), m]) {
    index.set(model.index.subarray(model.rowStart[from], model.rowStart[i]), rowStart[from]);
    value.set(model.value.subarray(model.rowStart[from], model.rowStart[i]), rowStart[from]);
    index.set(replaced.get(i)?.index ?? [], rowStart[i]);
    value.set(replaced.get(i)?.value ?? [], rowStart[i]);
    from = i + 1;
  }
  return { rowStart, index, value };
}

function withRowChanges(model: Model, changes: Delta["rows"]): Model {
  if (changes.size === 0) return model;
  const [rowLower, rowUpper] = [model.rowLower, model.rowUpper].map(copyOf);
  const replaced = new Map<number, SparseVector>();
  for (const [i, change] of changes) {
    if (i < 0) continue;
    rowLower[i] = change.lower ?? rowLower[i];
    rowUpper[i] = change.upper ?? rowUpper[i];
    if (change.terms || change.isRewritten) replaced.set(i, changedTerms(rowOf(model, i), change));
  }
  return {
    ...model,
    ...(replaced.size > 0 && withTerms(model, replaced)),
    rowLower,
    rowUpper,
    rowName: renamed(model.rowName, changes),
    general: model.general.map((general, g) => changedGeneral(general, changes.get(~g))),
  };
}

/** The changed model. It is given as a `hard` one and its `soft` rows, and shares the arrays that don't change. */
export function withDelta(hard: Model, soft: SoftRow[], delta: Delta): Model {
  const changed = withRowChanges(withVariables(withAdditions(hard, delta), delta.variables), delta.rows);
  const penalties = new Map(delta.soft.map((one) => [one.row, one]));
  const kept = soft.map((one) => ({ ...one, penalty: penalties.get(one.row)?.penalty ?? one.penalty }));
  for (const { row } of soft) penalties.delete(row);
  const general = delta.general.length > 0 ? changed.general.concat(delta.general) : changed.general;
  return withSoftRows({ ...changed, general }, [...kept, ...penalties.values()]);
}
