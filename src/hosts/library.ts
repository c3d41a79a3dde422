// The main export's functions that solve without HTTP, on whichever platform it was built for.

import { ownArguments, takesAtMost } from "../client/arguments.ts";
import { decoded, type Reply } from "../client/replies.ts";
import type { SolveInput } from "../protocols/mp/input.ts";
import { callOn, type SolveOptions } from "../service/library.ts";
import type { Platform } from "../service/platform.ts";

export type LocalFunction<Kind extends "solution" | "explanation"> = <
  const Input extends SolveInput,
  Options extends SolveOptions = object,
>(
  request: Input,
  options?: Options,
) => Promise<Reply<Kind, Input, Options>>;

export function localFunction<Kind extends "solution" | "explanation">(
  platform: Platform,
  kind: Kind,
): LocalFunction<Kind> {
  const operation = kind === "solution" ? "solve" : "explain";
  const usage = `${operation}(request, { timeLimit: 5 })`;
  return async (...given) => {
    takesAtMost(2, given, usage);
    const [request, options = {}] = ownArguments(given);
    if (typeof options !== "object" || options === null)
      throw new TypeError(`The options are an object. Write ${usage}.`);
    if ("url" in options)
      throw new TypeError(
        `This ${operation} works in your own process. To call a service, import it from "edgesolve/client".`,
      );
    const { body, isNamed } = await callOn(platform, operation, request as SolveInput, options);
    return decoded(kind, body as Uint8Array, isNamed);
  };
}
