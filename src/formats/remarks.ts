// What MPS and LP files have no syntax for travels in comments that start with "edgesolve".
// Other programs skip them and see the same problem under substitute names.

import { clone, create, fromJson, isFieldSet, type JsonValue, toJson } from "@bufbuild/protobuf";
import * as z from "zod/mini";
import { generalAt, type Model, rowAt, variableAt } from "../model/model.ts";
import { incompatible, unreadable } from "../model/refusal.ts";
import { printable } from "../model/wording.ts";
import { type MPModelRequest, MPModelRequestSchema } from "./messages.ts";
import type { ModelRequest, ValidRequest } from "./model-request.ts";
import { typeForModel } from "./solver-names.ts";
import { FILE_INFINITY } from "./text.ts";

const pair = z.optional(z.tuple([z.string(), z.string()]));
const remarkSchema = z.strictObject({
  model: z.optional(z.string()),
  /** The name in the file, then the real one. */
  variable: pair,
  constraint: pair,
  /** Two rows of an LP file that are the sides of one. */
  range: pair,
  request: z.optional(z.record(z.string(), z.unknown())),
});

export type Remark = z.infer<typeof remarkSchema>;

export const remarkText = (remark: Remark): string => `edgesolve ${printable(JSON.stringify(remark))}`;

/** Gathers the remarks of one file, and applies them to the model read from it. */
export function remarkReader() {
  const realNames = { variable: new Map<string, string>(), constraint: new Map<string, string>() };
  const ranges = new Map<string, string>();
  let fields: MPModelRequest | undefined;
  let modelName: string | undefined;
  return {
    ranges,
    read(comment: string, line: number): void {
      if (!/^\s*edgesolve \{/.test(comment)) return;
      try {
        const remark = remarkSchema.parse(JSON.parse(comment.slice(comment.indexOf("{"))));
        if (remark.variable) realNames.variable.set(...remark.variable);
        if (remark.constraint) realNames.constraint.set(...remark.constraint);
        if (remark.range) ranges.set(...remark.range);
        if (remark.request) fields = fromJson(MPModelRequestSchema, remark.request as JsonValue);
        modelName = remark.model ?? modelName;
        if (fields?.model || fields?.modelDelta) throw new RangeError("The model is the file itself.");
      } catch {
        throw unreadable(`Line ${line}: this edgesolve comment is damaged. Restore it or delete it.`);
      }
    },
    apply(model: Model, notes: string[]): ModelRequest {
      model.name = modelName ?? model.name;
      model.variableName = model.variableName.map((name) => realNames.variable.get(name) ?? name);
      model.rowName = model.rowName.map((name) => realNames.constraint.get(name) ?? name);
      const bare = !fields || !isFieldSet(fields, MPModelRequestSchema.field.solverType);
      return { model, fields: fields ?? create(MPModelRequestSchema), bare, notes };
    },
  };
}

function refuseWhatFilesLack({ model, annotations }: ValidRequest, format: string): void {
  const tooLarge = (bound: number) => Number.isFinite(bound) && Math.abs(bound) >= FILE_INFINITY;
  const j = model.lower.findIndex((lower, k) => tooLarge(lower) || tooLarge(model.upper[k]));
  const i = model.rowLower.findIndex((lower, k) => tooLarge(lower) || tooLarge(model.rowUpper[k]));
  const crossed = model.rowLower.findIndex((lower, k) => lower > model.rowUpper[k]);
  const lacking = [
    model.general.length > 0 && `general constraints, such as ${generalAt(model, 0)}`,
    model.quadratic && "a quadratic objective",
    model.hint?.index.length && "a solution hint",
    annotations?.length && "annotations",
    [...model.priority.values()].some(Boolean) && "branching priorities",
    format === "MPS" && model.lazy.size > 0 && "lazy constraints",
    format === "MPS" && crossed >= 0 && `the crossed bounds of ${rowAt(model, crossed)}`,
    model.cost.length === 0 && "a model with no variables",
    (j >= 0 || i >= 0) &&
      `a finite bound of ${FILE_INFINITY} or more, as on ${j >= 0 ? variableAt(model, j) : rowAt(model, i)}`,
  ].find(Boolean);
  if (lacking)
    throw incompatible(
      `An ${format} file from this service can't hold ${lacking}. Take that out, or convert to JSON or binary.`,
    );
}

/** Names that the format can hold, all different, and the remarks that bring back the rest of the request. */
export function prepareFile(source: ValidRequest, format: "MPS" | "LP", isSafe: (name: string) => boolean) {
  refuseWhatFilesLack(source, format);
  const { model, fields } = source;
  const remarks: Remark[] = [];
  const namer = (kind: "variable" | "constraint", given: string[], prefix: string) => {
    const taken = new Set(given);
    const used = new Set<string>();
    const fresh = (stem: string) => {
      let name = stem;
      for (let k = 2; taken.has(name); k++) name = `${stem}_${k}`;
      taken.add(name);
      return name;
    };
    const names = given.map((name, k) => {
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
  const variables = namer("variable", model.variableName, "x");
  const rows = namer("constraint", model.rowName, "c");

  const explicit = clone(MPModelRequestSchema, fields);
  explicit.solverType = fields.solverType;
  const request = toJson(MPModelRequestSchema, explicit);
  if (fields.solverType === typeForModel(model)) delete request.solverType;
  if (Object.keys(request).length > 0) remarks.unshift({ request });
  if (model.name !== "" && (format === "LP" || !isSafe(model.name))) remarks.unshift({ model: model.name });
  return { variableName: variables.names, rowName: rows.names, freshRowName: rows.fresh, remarks };
}
