#!/usr/bin/env node
import { readFile, writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { fromBinary, toJsonString } from "@bufbuild/protobuf";
import { post, SolveError } from "../client/transport.ts";
import { type Encoding, MEDIA_TYPES } from "../formats/encoding.ts";
import type { Status } from "../formats/messages.ts";
import { ExplanationSchema, MPSolutionResponseSchema } from "../formats/messages.ts";
import { readRequest } from "../formats/request.ts";
import { nodePlatform } from "../hosts/node-platform.ts";
import { statusCodeOf } from "../http/status-codes.ts";
import { limitsFor } from "../model/draft.ts";
import { VERSION } from "../model/version.ts";
import { printable, quote } from "../model/wording.ts";
import { hasSolution, statusName } from "../protocols/mp/status.ts";
import type { Operation } from "../service/call.ts";
import { encodeRefusal } from "../service/call.ts";
import { gunzip, isGzip } from "../service/gzip.ts";
import { runLocally } from "../service/library.ts";
import { resolveSettings, settingsFromEnv } from "../service/settings.ts";
import { type Arguments, EXIT, exitCodeOf, HELP, readArguments, UsageError } from "./arguments.ts";
import { progressLine } from "./progress.ts";
import { report } from "./report.ts";

/** On one's own machine nothing needs a cap that wasn't asked for. */
const LOCAL_DEFAULTS = { ...nodePlatform.defaults, maxSolveSeconds: 1e6 };

async function readInput(file: string | undefined): Promise<Uint8Array> {
  if (file === undefined && process.stdin.isTTY) throw new UsageError("Name a model file, or pipe one in.");
  const bytes = await (file === undefined ? buffer(process.stdin) : readFile(file)).catch((error: Error) => {
    throw new Error(`Can't read ${quote(file ?? "standard input")}: ${error.message}`);
  });
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A refusal as the service worded it, here or far away. */
class Refused extends Error {
  readonly status: Status;
  readonly isFault: boolean;
  constructor(status: Status, message: string, isFault: boolean) {
    super(message);
    this.status = status;
    this.isFault = isFault;
  }
}

/** Has the service, or this process, do the operation. Throws `Refused` if it won't. */
async function call(operation: Operation, body: Uint8Array, output: Encoding, { url, key, query }: Arguments) {
  if (url !== undefined) {
    let engine: string | undefined;
    const onHeaders = (headers: Headers) => {
      engine = headers.get("solve-engine") ?? undefined;
    };
    const options = { url, apiKey: key ?? process.env.EDGESOLVE_API_KEY, query: Object.fromEntries(query), onHeaders };
    const bytes = await post(operation, body, MEDIA_TYPES[output][0], options).catch((error) => {
      throw error instanceof SolveError && error.response
        ? new Refused(error.response.status, error.message, (error.httpStatus ?? 500) >= 500)
        : error;
    });
    return { bytes, engine };
  }
  const settings = resolveSettings({ allowSolverOutput: true, ...settingsFromEnv(process.env) }, LOCAL_DEFAULTS);
  const line = process.stderr.isTTY ? progressLine() : undefined;
  const reply = await runLocally({ operation, body, output, query }, settings, nodePlatform, line);
  line?.clear();
  if (reply.refusal) throw new Refused(reply.status, reply.refusal.message, statusCodeOf(reply) >= 500);
  return { bytes: reply.body as Uint8Array, engine: reply.engine };
}

async function emit(data: string | Uint8Array, file: string | undefined): Promise<void> {
  if (file === undefined) process.stdout.write(data);
  else await writeFile(file, /\.gz$/i.test(file) ? gzipSync(data) : data);
}

async function run(operation: Operation, args: Arguments): Promise<number> {
  const body = await readInput(args.file);
  if (operation === "convert") {
    await emit((await call(operation, body, args.to, args)).bytes, args.output);
    return 0;
  }
  const { bytes, engine } = await call(operation, body, "binary", args);
  const explanation = operation === "explain" ? fromBinary(ExplanationSchema, bytes) : undefined;
  const response = explanation?.solution ?? fromBinary(MPSolutionResponseSchema, bytes);
  if (args.json)
    await emit(
      `${explanation ? toJsonString(ExplanationSchema, explanation) : toJsonString(MPSolutionResponseSchema, response)}\n`,
      args.output,
    );
  else {
    const { model } = hasSolution(response.status)
      ? readRequest(isGzip(body) ? await gunzip(body, Infinity) : body, undefined, limitsFor(2 ** 31))
      : {};
    await emit(report(response, explanation, model, engine, args.all ?? false), args.output);
  }
  return exitCodeOf(response.status);
}

async function main(): Promise<number> {
  const args = readArguments(process.argv.slice(2));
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
    return await run(args.command, args);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    const answer = { status: error.status, statusStr: error.message };
    if (args.json) await emit(encodeRefusal(answer, args.command, "json"), args.output);
    else console.error(`${statusName(error.status)}: ${printable(error.message)}`);
    return error.isFault ? EXIT.fault : EXIT.refused;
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
