// What MPS and LP files have no syntax for travels in comments that start with "edgesolve".
// Other programs skip them and see the same problem under substitute names.

import { create, fromJson, isFieldSet, type JsonValue } from "@bufbuild/protobuf";
import * as z from "zod/mini";
import { asMinimisation, type Model } from "../model/model.ts";
import { unreadable } from "../model/refusal.ts";
import { printable } from "../model/wording.ts";
import { type MPModelRequest, MPModelRequestSchema } from "./messages.ts";
import type { ModelRequest } from "./model-request.ts";

const pair = z.optional(z.tuple([z.string(), z.string()]));
const remarkSchema = z.strictObject({
  model: z.optional(z.string()),
  /** The name in the file, then the real one. */
  variable: pair,
  constraint: pair,
  /** Two rows of an LP file that are the sides of one. */
  range: pair,
  /** In a portable file: the objective is that of a maximisation, negated; and this last column holds its constant. */
  negated: z.optional(z.literal(true)),
  constant: z.optional(z.string()),
  request: z.optional(z.record(z.string(), z.unknown())),
});

export type Remark = z.infer<typeof remarkSchema>;

export const remarkText = (remark: Remark): string => `edgesolve ${printable(JSON.stringify(remark))}`;

/** Moves the cost of the last column into the objective's constant, if nobody has put that column to another use. */
function foldConstant(model: Model, name: string): void {
  const j = model.cost.length - 1;
  const isFixed = model.variableName[j] === name && model.lower[j] === 1 && model.upper[j] === 1;
  if (!isFixed || model.index.includes(j) || model.general.length > 0 || model.quadratic) return;
  model.offset += model.cost[j];
  for (const list of ["cost", "lower", "upper", "integer", "variableName"] as const)
    Reflect.set(model, list, model[list].slice(0, j));
}

/** Gathers the remarks of one file, and applies them to the model read from it. */
export function remarkReader() {
  const realNames = { variable: new Map<string, string>(), constraint: new Map<string, string>() };
  const ranges = new Map<string, string>();
  let fields: MPModelRequest | undefined;
  const whole: Pick<Remark, "model" | "negated" | "constant"> = {};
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
        Object.assign(whole, remark);
        if (fields?.model || fields?.modelDelta) throw new RangeError("The model is the file itself.");
      } catch {
        throw unreadable(`Line ${line}: this edgesolve comment is damaged. Restore it or delete it.`);
      }
    },
    apply(given: Model, notes: string[]): ModelRequest {
      if (whole.constant !== undefined) foldConstant(given, whole.constant);
      const model = whole.negated && !given.maximize ? asMinimisation({ ...given, maximize: true }) : given;
      model.name = whole.model ?? model.name;
      for (const general of model.general)
        general.name =
          (general.kind === "semicontinuous" ? realNames.variable : realNames.constraint).get(general.name) ??
          general.name;
      model.variableName = model.variableName.map((name) => realNames.variable.get(name) ?? name);
      model.rowName = model.rowName.map((name) => realNames.constraint.get(name) ?? name);
      const bare = !fields || !isFieldSet(fields, MPModelRequestSchema.field.solverType);
      return { model, fields: fields ?? create(MPModelRequestSchema), bare, notes };
    },
  };
}
