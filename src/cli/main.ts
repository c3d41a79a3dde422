#!/usr/bin/env node
import { SolveError } from "../client/errors.ts";
import { VERSION } from "../model/version.ts";
import { printable } from "../model/wording.ts";
import { statusName } from "../protocols/mp/status.ts";
import { encodeRefusal } from "../service/call.ts";
import { EXIT, HELP, readArguments, UsageError } from "./arguments.ts";
import { COMMANDS } from "./commands.ts";
import { emit } from "./io.ts";

async function main(): Promise<number> {
  const args = readArguments(process.argv.slice(2), process.env);
  if (typeof args === "string") {
    await emit(args === "help" ? HELP : `${VERSION}\n`, undefined);
    return 0;
  }
  if (args.command === "serve") {
    const { serveOnNode } = await import("../hosts/node.ts");
    await serveOnNode({ ...process.env, ...(args.host && { HOST: args.host }), ...(args.port && { PORT: args.port }) });
    return 0;
  }
  try {
    return await COMMANDS[args.command](args);
  } catch (error) {
    if (!(error instanceof SolveError && error.response)) throw error;
    const answer = { status: error.response.status, statusStr: error.message };
    if (args.json)
      await emit(encodeRefusal(answer, args.command === "explain" ? "explain" : "solve", "json"), args.output);
    else console.error(`${statusName(answer.status)}: ${printable(error.message)}`);
    return (error.httpStatus ?? 500) >= 500 ? EXIT.fault : EXIT.refused;
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});
process.exitCode = await main().catch((error: Error) => {
  console.error(`edgesolve: ${printable(error.message)}${error instanceof UsageError ? " See edgesolve --help." : ""}`);
  return error instanceof UsageError ? EXIT.usage : EXIT.fault;
});
