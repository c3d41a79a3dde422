// The LP in the form that the simplex works on. Each row gets a slack s = −a·x, so the system is A·x + s = 0
// with bounds on everything. Variables j < n are the columns, and n + i is the slack of row i.

import { doubles } from "../linalg/arrays.ts";
import type { ByColumns } from "../linalg/factors.ts";
import { powerOfTwo, typicalMagnitude } from "../model/magnitudes.ts";
import type { Problem } from "../model/problem.ts";
import { byColumns } from "../model/problem.ts";
import type { Scaling } from "../model/scaling.ts";
import { GEOMETRIC_MEAN, LARGEST_ENTRY, noScaling, scaleColumns, scaledEntries, scaleRows } from "../model/scaling.ts";

/** A matrix whose entries all lie within this factor of 1 is left as it is. */
const WELL_SCALED = 16;
const GEOMETRIC_PASSES = 2;

export interface ScaledLp {
  n: number;
  m: number;
  rowStart: Int32Array;
  index: Int32Array;
  value: Float64Array;
  columns: ByColumns;
  scaling: Scaling;
  /** The objective is multiplied by this. */
  costFactor: number;
}

function isWellScaled({ value }: Problem): boolean {
  for (let k = 0; k < value.length; k++) {
    const size = Math.abs(value[k]);
    if (size > WELL_SCALED || (size < 1 / WELL_SCALED && size > 0)) return false;
  }
  return true;
}

/** Scales the problem. The columns' factors and the objective's may be given. */
export function scaleLp(problem: Problem, columnScale?: Float64Array, costFactor?: number): ScaledLp {
  const { cost, rowStart, index } = problem;
  const scaling = noScaling(problem);
  const isScaled = columnScale !== undefined || !isWellScaled(problem);
  if (columnScale) scaling.column = columnScale;
  else if (isScaled) {
    for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) {
      scaleRows(problem, scaling, GEOMETRIC_MEAN);
      scaleColumns(problem, scaling, pass < GEOMETRIC_PASSES - 1 ? GEOMETRIC_MEAN : LARGEST_ENTRY);
    }
  }
  if (isScaled) scaleRows(problem, scaling, LARGEST_ENTRY);
  const value = isScaled ? scaledEntries(problem, scaling) : problem.value;
  return {
    n: cost.length,
    m: scaling.row.length,
    rowStart,
    index,
    value,
    columns: byColumns({ cost, rowStart, index, value }),
    scaling,
    costFactor: costFactor ?? costFactorFor(cost, scaling),
  };
}

/** Brings the typical cost to 1, so that the dual tolerance means the same in any unit. */
function costFactorFor(cost: Float64Array, { column }: Scaling): number {
  const scaled = doubles(cost.length);
  for (let j = 0; j < cost.length; j++) scaled[j] = cost[j] * column[j];
  return powerOfTwo(1 / typicalMagnitude(scaled));
}
