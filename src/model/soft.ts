// Rows that may be missed at a price. lower ≤ a·x ≤ upper becomes lower ≤ a·x + under − over ≤ upper, where
// under and over are new variables from 0 up, and each unit of them makes an objective worse by the penalty.

import { doubles, ints } from "../linalg/arrays.ts";
import type { General } from "./general.ts";
import type { Model } from "./model.ts";
import { objectivesOf } from "./model.ts";
import { extended, type Row, rowOf } from "./problem.ts";

/** A linear row's index, or ~g for general constraint g, which is an indicator or a quadratic row. */
export type RowId = number;

export interface SoftRow {
  row: RowId;
  penalty: number;
  /** Which of the objectives pays, counted from 0. */
  objective: number;
}

export function rowWithId(model: Model, id: RowId): Row | undefined {
  const general = id < 0 ? model.general[~id] : undefined;
  return general ? ("row" in general ? general.row : undefined) : rowOf(model, id);
}

export const rowNameOf = (model: Model, id: RowId): string => (id < 0 ? model.general[~id].name : model.rowName[id]);

type Misses = [column: number, sign: number][];

function withLinearMisses(model: Model, misses: Map<RowId, Misses>, added: number): Model {
  const rowStart = ints(model.rowStart.length);
  const [index, value] = [ints(model.index.length + added), doubles(model.index.length + added)];
  let at = 0;
  for (let i = 0; i < model.rowLower.length; i++) {
    const row = rowOf(model, i);
    index.set(row.index, at);
    value.set(row.value, at);
    at += row.index.length;
    for (const [column, sign] of misses.get(i) ?? []) [index[at], value[at++]] = [column, sign];
    rowStart[i + 1] = at;
  }
  return { ...model, rowStart, index: index.subarray(0, at), value: value.subarray(0, at) };
}

function withGeneralMisses(general: General, misses: Misses | undefined): General {
  if (!misses || !("row" in general) || !general.row) return general;
  const index = [...Array.from(general.row.index), ...misses.map(([column]) => column)];
  const value = [...Array.from(general.row.value), ...misses.map(([, sign]) => sign)];
  return { ...general, row: { ...general.row, index, value } };
}

export function withSoftRows(model: Model, soft: SoftRow[]): Model {
  if (soft.length === 0) return model;
  const variableName = [...model.variableName];
  const misses = new Map<RowId, Misses>();
  for (const { row } of soft) {
    const { lower = -Infinity, upper = Infinity } = rowWithId(model, row) ?? {};
    const miss = (word: string, sign: number): Misses => [
      [variableName.push(`${rowNameOf(model, row)}_${word}`) - 1, sign],
    ];
    misses.set(row, [...(lower > -Infinity ? miss("under", 1) : []), ...(upper < Infinity ? miss("over", -1) : [])]);
  }
  const [first, ...later] = objectivesOf(model).map(({ maximize, offset, cost: own, quadratic }) => {
    const cost = doubles(variableName.length);
    cost.set(own);
    return { maximize, offset, cost, quadratic };
  });
  for (const { row, penalty, objective } of soft) {
    const { cost, maximize } = objective === 0 ? first : later[objective - 1];
    for (const [column] of misses.get(row) ?? []) cost[column] = maximize ? 0 - penalty : penalty;
  }
  const added = variableName.length - model.cost.length;
  const columns = Array(added).fill({ lower: 0, upper: Infinity, cost: 0, integer: false });
  return {
    ...extended(withLinearMisses(model, misses, added), columns, []),
    ...first,
    laterObjectives: model.laterObjectives && later,
    variableName,
    general: model.general.map((general, g) => withGeneralMisses(general, misses.get(~g))),
    ownVariables: model.cost.length,
  };
}
