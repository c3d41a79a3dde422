// The numbers that are furthest apart in a model, and where they stand.

import type { Model } from "../model/model.ts";
import { rowAt, variableAt } from "../model/model.ts";
import { rounded } from "../model/wording.ts";

/** "from 1e-9 in constraint[2] to 1e+12 in constraint[0]", over the finite numbers that are not zero. */
function span(lists: [values: ArrayLike<number>, at: (k: number) => string][]): string | undefined {
  let least: { size: number; at: () => string } | undefined;
  let most = least;
  for (const [values, at] of lists) {
    for (let k = 0; k < values.length; k++) {
      const size = Math.abs(values[k]);
      if (size === 0 || size === Infinity) continue;
      if (!least || size < least.size) least = { size, at: () => at(k) };
      if (!most || size > most.size) most = { size, at: () => at(k) };
    }
  }
  return least && most && `from ${rounded(least.size, 3)} in ${least.at()} to ${rounded(most.size, 3)} in ${most.at()}`;
}

/** The ranges of the model's coefficients, costs and bounds, in words. */
export function describeRange(model: Model): string {
  const [variable, row] = [(j: number) => variableAt(model, j), (i: number) => rowAt(model, i)];
  const { quadratic } = model;
  const spans = {
    coefficients: span([[model.value, (k) => row(model.rowStart.findIndex((start) => start > k) - 1)]]),
    costs: span([
      [model.cost, variable],
      [quadratic?.coefficient ?? [], (k) => variable(quadratic?.first[k] ?? 0)],
    ]),
    bounds: span([
      [model.lower, variable],
      [model.upper, variable],
      [model.rowLower, row],
      [model.rowUpper, row],
    ]),
  };
  const known = Object.entries(spans).filter(([, text]) => text);
  return known.map(([what, text]) => `${what} run ${text}`).join("; ");
}
