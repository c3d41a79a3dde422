// Ranges of an optimal LP, in the caller's own sense.

import { reducedCosts } from "../check/duality.ts";
import type { Model } from "../model/model.ts";
import { inSense } from "../model/model.ts";
import type { Row } from "../model/problem.ts";
import { activityOf, rowOf } from "../model/problem.ts";
import type { Basis, Ranges } from "../model/result.ts";
import { BASIS_STATUS } from "../model/result.ts";

type Interval = [number, number];
const ANY: Interval = [-Infinity, Infinity];

const around = (value: number, [from, to]: Interval): Interval => [Math.min(from, value), Math.max(to, value)];

function costRange(model: Model, j: number, reducedCost: number, status: number, ranges: Ranges): Interval {
  const cost = model.cost[j];
  if (model.lower[j] === model.upper[j]) return ANY;
  if (status === BASIS_STATUS.basic) return around(cost, [ranges.costLower[j], ranges.costUpper[j]]);
  // A variable on a bound stays there until its reduced cost changes sign.
  const level = cost - reducedCost;
  return around(cost, [
    status === BASIS_STATUS.upper ? -Infinity : level,
    status === BASIS_STATUS.lower ? Infinity : level,
  ]);
}

function boundRange({ lower, upper }: Row, activity: number, i: number, status: number, ranges: Ranges): Interval {
  const isUpper = upper - activity < activity - lower;
  if (lower === -Infinity && upper === Infinity) return ANY;
  if (status === BASIS_STATUS.basic) {
    // The dual is 0 until the bound reaches the activity.
    return lower === upper
      ? [lower, upper]
      : isUpper
        ? around(upper, [activity, Infinity])
        : around(lower, [-Infinity, activity]);
  }
  const [from, to] = around(isUpper ? upper : lower, [ranges.boundLower[i], ranges.boundUpper[i]]);
  if (lower === upper) return [from, to];
  return isUpper ? [Math.max(from, lower), to] : [from, Math.min(to, upper)];
}

/** With no terms HiGHS makes no basis to range over, but there is only one: each variable rests on a bound. */
export function basisWithoutTerms(model: Model, x: Float64Array): { basis: Basis; ranges: Ranges } {
  const none = new Float64Array();
  const restingOn = (j: number) =>
    x[j] === model.lower[j] ? BASIS_STATUS.lower : x[j] === model.upper[j] ? BASIS_STATUS.upper : BASIS_STATUS.zero;
  return {
    ranges: { costLower: none, costUpper: none, boundLower: none, boundUpper: none },
    basis: {
      columns: Int32Array.from(x.keys(), restingOn),
      rows: new Int32Array(model.rowLower.length).fill(BASIS_STATUS.basic),
    },
  };
}

export function sensitivityOf(model: Model, x: Float64Array, duals: Float64Array, basis: Basis, ranges: Ranges) {
  const signed = (value: number) => inSense(model, value);
  const reduced = reducedCosts(model, x, duals);
  const constraints = model.rowName.map((name, index) => {
    const row = rowOf(model, index);
    const activity = activityOf(row, x);
    const [rangeLower, rangeUpper] = boundRange(row, activity, index, basis.rows[index], ranges);
    const slack =
      basis.rows[index] === BASIS_STATUS.basic ? Math.max(0, Math.min(row.upper - activity, activity - row.lower)) : 0;
    return { index, name, activity, slack, dual: signed(duals[index]), rangeLower, rangeUpper };
  });
  const variables = model.variableName.map((name, index) => {
    const ends = costRange(model, index, reduced[index], basis.columns[index], ranges).map(signed);
    return {
      index,
      name,
      value: x[index],
      reducedCost: signed(reduced[index]),
      costLower: Math.min(...ends),
      costUpper: Math.max(...ends),
    };
  });
  return { constraints, variables };
}
