// From cbc's files and settings to an `MPModelRequest`.

import { create } from "@bufbuild/protobuf";
import { textEncoding } from "../../formats/detect.ts";
import { MPModelRequestSchema, SolverType } from "../../formats/messages.ts";
import { readRequest, writeRequest } from "../../formats/request.ts";
import { typeForModel } from "../../formats/solver-names.ts";
import { decodeText, narrowText, parseNumber } from "../../formats/text.ts";
import { limitsFor } from "../../model/draft.ts";
import type { Model } from "../../model/model.ts";
import { hasIntegers, type SparseVector } from "../../model/problem.ts";
import { validateModel } from "../../model/validate.ts";
import type { Setting } from "./arguments.ts";

export type Settings = Partial<Record<Setting, number | undefined>>;

const INT_MAX = 2 ** 31 - 1;
/** In HiGHS's dialect. cbc's gap is relative to the larger of objective and bound, so ours is never the looser. */
const PARAMETERS = {
  ratioGap: "mip_rel_gap",
  allowableGap: "mip_abs_gap",
  maxNodes: "mip_max_nodes",
  maxSolutions: "mip_max_improving_sols",
  maxIterations: "simplex_iteration_limit",
  primalTolerance: "primal_feasibility_tolerance",
  dualTolerance: "dual_feasibility_tolerance",
  integerTolerance: "mip_feasibility_tolerance",
};

export const isMip = (model: Model): boolean => hasIntegers(model) || model.general.length > 0;

/** As cbc reads it: comments say nothing, and an MPS file has no sense. */
export function readModelFile(bytes: Uint8Array): { model: Model; notes: string[] } {
  const text = narrowText(bytes);
  const isMps = textEncoding(text) === "mps";
  const plain = decodeText(text).replace(isMps ? /^\*.*/gm : /^\\ edgesolve .*/gm, "");
  const request = readRequest(new TextEncoder().encode(plain), undefined, limitsFor(2 ** 31));
  const model = validateModel(request.model);
  if (!isMps || !model.maximize) return { model, notes: request.notes };
  const note = "As in cbc, the file's OBJSENSE is ignored: it is minimised unless max is passed.";
  return { model: { ...model, maximize: false }, notes: [...request.notes, note] };
}

export function modelFile(model: Model, encoding: "mps" | "lp"): Uint8Array {
  return writeRequest(
    { model, fields: create(MPModelRequestSchema, { solverType: typeForModel(model) }), bare: true, notes: [] },
    encoding,
  );
}

/** Lines of `index name value`, matched by name. A start that lists no zero leaves its zeros out. */
export function readStart(bytes: Uint8Array, { variableName, integer }: Model): SparseVector {
  const places = new Map(variableName.map((name, j) => [name, j]));
  const values = new Map<number, number>();
  for (const line of decodeText(narrowText(bytes)).split(/[\r\n]+/)) {
    const [, name, text = ""] = /^[\s*]*\d+\s+(\S+)\s+(\S+)/.exec(line) ?? [];
    const [j, value = Number.NaN] = [places.get(name), parseNumber(text)];
    if (j !== undefined && Math.abs(value) < 1e100) values.set(j, value);
  }
  if (values.size > 0 && ![...values.values()].includes(0))
    for (const j of variableName.keys()) if (integer[j] && !values.has(j)) values.set(j, 0);
  return { index: [...values.keys()], value: [...values.values()] };
}

/** cbc closes the gap to 0 unless it is told otherwise, doesn't count the root as a node, and takes 0 solutions for no limit. */
function inOurTerms({
  ratioGap = 0,
  allowableGap,
  increment,
  maxNodes = -1,
  maxSolutions,
  ...rest
}: Settings): Settings {
  return {
    ...rest,
    ratioGap,
    allowableGap: increment === undefined ? allowableGap : Math.max(increment, allowableGap ?? 0),
    maxNodes: maxNodes < 0 ? undefined : maxNodes + 1,
    maxSolutions: maxSolutions || undefined,
    maxIterations: undefined,
  };
}

/** A negative limit is none. */
export function requestFor(model: Model, settings: Settings, seconds: number): Uint8Array {
  const given: Settings = isMip(model) ? inOurTerms(settings) : { ...settings, maxSolutions: undefined };
  const parameters = Object.entries(PARAMETERS).flatMap(([name, option]) => {
    const value = given[name as Setting] ?? -1;
    return value >= 0 && value < INT_MAX ? [`${option} = ${name.startsWith("max") ? Math.floor(value) : value}`] : [];
  });
  const fields = create(MPModelRequestSchema, {
    solverType: isMip(model) ? SolverType.HIGHS_MIXED_INTEGER_PROGRAMMING : SolverType.HIGHS_LINEAR_PROGRAMMING,
    solverSpecificParameters: parameters.join("\n"),
    ...(seconds < Infinity && { solverTimeLimitSeconds: seconds }),
  });
  return writeRequest({ model, fields, bare: false, notes: [] }, "binary");
}
