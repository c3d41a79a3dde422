// The forms in which a program may hand over scenarios.

import { isMessage, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { base64Encode } from "@bufbuild/protobuf/wire";
import {
  type MPModelDeltaProtoJson,
  type MPModelDeltaProtoSchema,
  type ScenariosRequest,
  ScenariosRequestSchema,
} from "../../formats/messages.ts";
import type { NamedScenario } from "../../formats/scenarios/types.ts";
import { encodeInput, type SolveInput, toJsonText } from "../mp/input.ts";

/** A base in any form with changes to it, or else a whole body: a message, its text or its bytes. */
export type ScenariosInput =
  | {
      base: SolveInput;
      scenarios: {
        readonly [name: string]:
          | NamedScenario
          | MPModelDeltaProtoJson
          | MessageInitShape<typeof MPModelDeltaProtoSchema>;
      };
      /** The variables and rows that the answers are to have. Default: all. */
      report?: readonly string[] | undefined;
      /** Seconds for the whole call. */
      timeLimit?: number | undefined;
    }
  | ScenariosRequest
  | string
  | Uint8Array;

/** The key and the value that put a model file of any format into a JSON body. */
export const baseFileMember = (file: Uint8Array): string => `"baseFile":"${base64Encode(file)}"`;

function baseMember(base: SolveInput): string {
  if (typeof base === "string") return `"base":${JSON.stringify(base)}`;
  const { body } = encodeInput(base, {});
  const isJson = !(base instanceof Uint8Array) && body[0] === 0x7b;
  return isJson ? `"base":${new TextDecoder().decode(body)}` : baseFileMember(body);
}

/** Whatever is not an object with a base is sent as it is, so that the service can say what it lacks. */
export function scenariosBody(input: ScenariosInput): string | Uint8Array {
  if (typeof input === "string" || input instanceof Uint8Array) return input;
  if (isMessage(input, ScenariosRequestSchema)) return toBinary(ScenariosRequestSchema, input);
  if (!input?.base) return toJsonText(input) ?? "";
  const { base, ...rest } = input;
  return `{${[baseMember(base), toJsonText(rest).slice(1, -1)].filter(Boolean)}}`;
}
