import type { Options } from "../../engines/engine.ts";
import { invalidParameters } from "../../refusal.ts";
import { listed, nearest, quote } from "../../wording.ts";
import { COMMON, DIALECTS } from "./dialects.ts";
import { parseEntries } from "./syntax.ts";

export interface Translation {
  options: Options;
  notes: string[];
}

/** Families with no parameter format in OR-Tools (CLP, CBC, GLPK, KNAPSACK, XPRESS) take HiGHS's. */
export function translateParameters(text: string, family: string, ignoreFailures: boolean): Translation {
  const translation: Translation = { options: {}, notes: [] };
  if (text === "") return translation;
  const dialectName = family in DIALECTS ? family : "HIGHS";
  const dialect = DIALECTS[dialectName];
  const keys = Object.keys(dialect);
  const { entries, fault } = parseEntries(text);
  const faults = fault ? [fault] : [];
  const inert: string[] = [];
  for (const { key, value } of entries) {
    const known = keys.find((candidate) => candidate.toLowerCase() === key.toLowerCase());
    const options = known === undefined ? undefined : dialect[known].read(value);
    Object.assign(translation.options, options);
    if (known === undefined) {
      const advice = faults.length === 0 ? ` (the nearest is ${nearest(key, keys)})` : "";
      faults.push(`${quote(key)} is not among the ${dialectName} parameters that this service takes${advice}`);
    } else if (!options) faults.push(`${known} is ${quote(value)}, but it takes ${dialect[known].takes}`);
    else if (dialect[known].inert) inert.push(known);
  }
  if (faults.length > 0 && !ignoreFailures) {
    throw invalidParameters(
      `solverSpecificParameters: ${faults[0]}. Correct or remove it, or set ignoreSolverSpecificParametersFailure.`,
    );
  }
  if (faults.length > 0) translation.notes.push(`Parameters skipped, as asked: ${listed(faults, faults.length, 3)}.`);
  if (inert.length > 0) translation.notes.push(`Accepted with no effect here: ${listed([...new Set(inert)])}.`);
  return translation;
}

/** Values may be spelt as in the enums, as BOOL_TRUE or LP_ALGO_DUAL. Nothing comes back for one that isn't allowed. */
export function translateCommon(name: string, value: string): Options | undefined {
  return /^(?:bool_)?unspecified$/i.test(value) ? {} : COMMON[name].read(value.replace(/^(?:bool|lp_algo)_/i, ""));
}
