// The main export's functions that solve without HTTP, on whichever platform it was built for.

import { create } from "@bufbuild/protobuf";
import { ownArguments, takesAtMost } from "../client/arguments.ts";
import { decoded, type Reply } from "../client/replies.ts";
import { type ScenariosResponse, ScenariosResponseSchema } from "../formats/messages.ts";
import type { SolveInput } from "../protocols/mp/input.ts";
import { type ScenariosInput, scenariosBody } from "../protocols/scenarios/input.ts";
import type { Operation } from "../service/call.ts";
import { callOn, type SolveOptions } from "../service/library.ts";
import type { Platform } from "../service/platform.ts";

export type LocalFunction<Kind extends "solution" | "explanation"> = <
  const Input extends SolveInput,
  Options extends SolveOptions = object,
>(
  request: Input,
  options?: Options,
) => Promise<Reply<Kind, Input, Options>>;

export type LocalScenarios = (request: ScenariosInput, options?: SolveOptions) => Promise<ScenariosResponse>;

/** The request and the options of a call, which are checked. */
function argumentsOf<Input>(operation: Operation, given: [Input, (SolveOptions | undefined)?]): [Input, SolveOptions] {
  const usage = `${operation}(request, { timeLimit: 5 })`;
  takesAtMost(2, given, usage);
  const [request, options = {}] = ownArguments(given);
  if (typeof options !== "object" || options === null)
    throw new TypeError(`The options are an object. Write ${usage}.`);
  if ("url" in options)
    throw new TypeError(
      `This ${operation} works in your own process. To call a service, import it from "edgesolve/client".`,
    );
  return [request as Input, options];
}

export function localFunction<Kind extends "solution" | "explanation">(
  platform: Platform,
  kind: Kind,
): LocalFunction<Kind> {
  const operation = kind === "solution" ? "solve" : "explain";
  return async (...given) => {
    const { body, isNamed } = await callOn(platform, operation, ...argumentsOf(operation, given));
    return decoded(kind, body as Uint8Array, isNamed);
  };
}

/** A response has no place for a refusal, so that is the status of its base. */
export const localScenarios =
  (platform: Platform): LocalScenarios =>
  async (...given) => {
    const [request, options] = argumentsOf("scenarios", given);
    const { body, status, refusal } = await callOn(platform, "scenarios", scenariosBody(request), options);
    if (refusal) return create(ScenariosResponseSchema, { base: { status, statusStr: refusal.message } });
    return decoded("scenarios", body as Uint8Array, true);
  };
