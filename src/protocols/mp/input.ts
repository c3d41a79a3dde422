// The forms in which a program may hand over a request.
import { isMessage, type MessageInitShape, toBinary, toJson } from "@bufbuild/protobuf";
import {
  type MPModelProtoJson,
  MPModelProtoSchema,
  type MPModelRequestJson,
  MPModelRequestSchema,
} from "../../formats/messages.ts";

/** A message, its ProtoJSON or plain-object form, a builder's model, or the text or bytes of a file in any encoding. */
export type SolveInput =
  | MessageInitShape<typeof MPModelRequestSchema>
  | MPModelRequestJson
  | MPModelProtoJson
  | { toRequest(): MPModelRequestJson }
  | string
  | Uint8Array;

/** JSON.stringify would turn Infinity and NaN into null, which reads as "unset". */
function plain(_key: string, value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  if (Array.isArray(value)) return value;
  if (isMessage(value, MPModelProtoSchema)) return toJson(MPModelProtoSchema, value);
  const { $typeName, generalConstraint, ...rest } = value as {
    $typeName?: string;
    generalConstraint?: { case?: string; value?: unknown };
  };
  return generalConstraint?.case
    ? { ...rest, [generalConstraint.case]: generalConstraint.value }
    : { ...rest, generalConstraint };
}

export function encodeInput(input: SolveInput): Uint8Array {
  if (input instanceof Uint8Array) return input;
  if (isMessage(input, MPModelRequestSchema)) return toBinary(MPModelRequestSchema, input);
  const request = typeof input === "object" && input !== null && "toRequest" in input ? input.toRequest() : input;
  return new TextEncoder().encode(typeof request === "string" ? request : JSON.stringify(request, plain));
}
