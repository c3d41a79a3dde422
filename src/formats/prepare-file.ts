// Readies a request for an MPS or LP file: refuses what no file holds, and finds names that the format allows.

import { clone, toJson } from "@bufbuild/protobuf";
import type { General } from "../model/general.ts";
import { asMinimisation, generalAt, type Model, rowAt, variableAt } from "../model/model.ts";
import { extended, type Row } from "../model/problem.ts";
import { incompatible } from "../model/refusal.ts";
import { MPModelRequestSchema } from "./messages.ts";
import type { ValidRequest } from "./model-request.ts";
import type { Remark } from "./remarks.ts";
import { typeForModel } from "./solver-names.ts";
import { FILE_INFINITY } from "./text.ts";

type Format = "MPS" | "LP";

function refuseWhatFilesLack({ model, annotations, isPortable }: ValidRequest, format: Format): void {
  const tooLarge = (bound: number) => Number.isFinite(bound) && Math.abs(bound) >= FILE_INFINITY;
  const j = model.lower.findIndex((lower, k) => tooLarge(lower) || tooLarge(model.upper[k]));
  const i = model.rowLower.findIndex((lower, k) => tooLarge(lower) || tooLarge(model.rowUpper[k]));
  const crossed = model.rowLower.findIndex((lower, k) => lower > model.rowUpper[k]);
  const g = model.general.findIndex((one) => {
    const numbers = "row" in one ? [one.row?.lower, one.row?.upper] : "constant" in one ? [one.constant] : [];
    return numbers.some((value) => tooLarge(value ?? 0));
  });
  const lacking = [
    isPortable &&
      model.general.length > 0 &&
      `general constraints, such as ${generalAt(model, 0)}, in its portable form`,
    isPortable && model.quadratic && "a quadratic objective in its portable form",
    model.hint?.index.length && "a solution hint",
    annotations?.length && "annotations",
    [...model.priority.values()].some(Boolean) && "branching priorities",
    format === "MPS" && crossed >= 0 && `the crossed bounds of ${rowAt(model, crossed)}`,
    model.cost.length === 0 && "a model with no variables",
    Math.max(i, j, g) >= 0 &&
      `a finite bound of ${FILE_INFINITY} or more, as on ${j >= 0 ? variableAt(model, j) : i >= 0 ? rowAt(model, i) : generalAt(model, g)}`,
  ].find(Boolean);
  if (lacking)
    throw incompatible(
      `An ${format} file from this service can't hold ${lacking}. Take that out, or convert to JSON or binary.`,
    );
}

/** Other programs take no range on an indicator's or a quadratic row, so each side is a constraint of its own. */
function oneSided(general: General): General[] {
  if (general.kind !== "indicator" && general.kind !== "quadratic") return [general];
  const row: Row = general.row ?? { index: [], value: [], lower: 0, upper: Infinity };
  if (row.lower === row.upper || !Number.isFinite(row.upper - row.lower)) return [{ ...general, row }];
  return [{ lower: -Infinity }, { upper: Infinity }].map((side) => ({ ...general, row: { ...row, ...side } }));
}

/** A semi-continuous variable's bounds in a file are those that it has when it is not 0. */
function withFileBounds(model: Model): Model & { semicontinuous: Set<number> } {
  const [lower, upper, semicontinuous] = [model.lower.slice(), model.upper.slice(), new Set<number>()];
  for (const one of model.general) {
    if (one.kind !== "semicontinuous") continue;
    [lower[one.variable], upper[one.variable]] = [one.lower, one.upper];
    semicontinuous.add(one.variable);
  }
  const general = model.general.filter(({ kind }) => kind !== "semicontinuous").flatMap(oneSided);
  return { ...model, lower, upper, general, semicontinuous };
}

/** cbc and glpsol differ on the sign of an objective's constant, and neither reads a sense in MPS, or lazy rows. */
function portable(given: Model, format: Format, freshName: (stem: string) => string, remarks: Remark[]): Model {
  let model: Model = { ...given, lazy: new Set() };
  if (format === "MPS" && model.maximize) {
    model = { ...asMinimisation(model), maximize: false };
    remarks.push({ negated: true });
  }
  if (model.offset === 0) return model;
  const constant = freshName("CONSTANT");
  remarks.push({ constant });
  const wider = extended(model, [{ lower: 1, upper: 1, cost: model.offset, integer: false }], []);
  return { ...wider, offset: 0, variableName: [...model.variableName, constant] };
}

/** The model under names that the format can hold, all different, and the remarks that bring back the rest of the request. */
export function prepareFile(source: ValidRequest, format: Format, isSafe: (name: string) => boolean) {
  refuseWhatFilesLack(source, format);
  const { fields } = source;
  const given = withFileBounds(source.model);
  const remarks: Remark[] = [];
  const namer = (kind: "variable" | "constraint", wanted: string[], prefix: string) => {
    const taken = new Set(wanted);
    const used = new Set<string>();
    const fresh = (stem: string) => {
      let name = stem;
      for (let k = 2; taken.has(name); k++) name = `${stem}_${k}`;
      taken.add(name);
      return name;
    };
    const names = wanted.map((name, k) => {
      if (isSafe(name) && !used.has(name)) {
        used.add(name);
        return name;
      }
      const substitute = fresh(`${prefix}${k}`);
      if (name !== "") remarks.push({ [kind]: [substitute, name] });
      return substitute;
    });
    return { names, fresh };
  };
  const variables = namer("variable", given.variableName, "x");
  const rows = namer("constraint", given.rowName.concat(given.general.map(({ name }) => name)), "c");
  const m = given.rowName.length;
  const named: Model = {
    ...given,
    variableName: variables.names,
    rowName: rows.names.slice(0, m),
    general: given.general.map((one, g) => ({ ...one, name: rows.names[m + g] })),
  };
  const model = source.isPortable ? portable(named, format, variables.fresh, remarks) : named;

  const explicit = clone(MPModelRequestSchema, fields);
  explicit.solverType = fields.solverType;
  const request = toJson(MPModelRequestSchema, explicit);
  if (fields.solverType === typeForModel(source.model)) delete request.solverType;
  if (Object.keys(request).length > 0) remarks.unshift({ request });
  if (model.name !== "" && (format === "LP" || !isSafe(model.name))) remarks.unshift({ model: model.name });
  return { model, semicontinuous: given.semicontinuous, freshRowName: rows.fresh, remarks };
}

/** Products with the lower index first, and each pair once. */
export function mergedProducts({
  first,
  second,
  coefficient,
}: NonNullable<Model["quadratic"]>): [number, number, number][] {
  const merged = new Map<string, [number, number, number]>();
  for (let k = 0; k < first.length; k++) {
    const [i, j] = [Math.min(first[k], second[k]), Math.max(first[k], second[k])];
    merged.set(`${i} ${j}`, [i, j, (merged.get(`${i} ${j}`)?.[2] ?? 0) + coefficient[k]]);
  }
  return [...merged.values()].filter(([, , value]) => value !== 0).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

/** A function's operands as words: variables' names, and its constant. */
export function operandsOf(general: General & { result: number }, variableName: string[]): string[] {
  if (general.kind === "abs") return [variableName[general.operand]];
  const { operands = [], constant } = general as { operands?: number[]; constant?: number };
  return [...operands.map((j) => variableName[j]), ...(constant === undefined ? [] : [String(constant)])];
}
