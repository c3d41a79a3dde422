// What the model validator would refuse later, caught while the place in the caller's own form is still known.

import type { Model, Places } from "../../model/model.ts";
import { invalidParameters } from "../../model/refusal.ts";
import { INFINITE } from "../../model/validate.ts";
import { quote } from "../../model/wording.ts";
import type { Scanner } from "../json/scanner.ts";

export function requireFinite(scanner: Scanner, value: number): number {
  if (Math.abs(value) < INFINITE) return value;
  throw scanner.fail(`a number here comes to ${value}. It must be finite, and smaller than ${INFINITE} in size.`);
}

export function requireBounds(scanner: Scanner, lower: number, upper: number): void {
  if (lower < INFINITE && upper > -INFINITE) return;
  const [side, value] = lower < INFINITE ? ["upper", upper] : ["lower", lower];
  throw scanner.fail(`the ${side} bound comes to ${value}, which nothing can meet. Give a finite number.`);
}

export function requireTimeLimit(seconds: number | undefined): void {
  if (seconds === undefined || seconds >= 0) return;
  throw invalidParameters(`timeLimit is ${seconds}; give a positive number of seconds, or leave it out.`);
}

/** Messages point to the parts of such a model by their names alone. */
export const placesByName = ({ variableName, rowName, general }: Model): Places => ({
  variable: (j) => `variable ${quote(variableName[j] ?? "")}`,
  row: (i) => `constraint ${quote(rowName[i] ?? "")}`,
  general: (g) => `constraint ${quote(general[g].name)}`,
  quadraticObjective: "The objective",
});
