// The command's files and streams.

import { readFile, writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { gunzip, isGzip } from "../formats/gzip.ts";
import { readRequest } from "../formats/request.ts";
import { limitsFor } from "../model/draft.ts";
import type { Model } from "../model/model.ts";
import { quote } from "../model/wording.ts";
import { UsageError } from "./arguments.ts";

export async function readInput(file: string | undefined): Promise<Uint8Array> {
  if (file === undefined && process.stdin.isTTY) throw new UsageError("Name a model file, or pipe one in.");
  const bytes = await (file === undefined ? buffer(process.stdin) : readFile(file)).catch((error: Error) => {
    throw new Error(`Can't read ${quote(file ?? "standard input")}: ${error.message}`);
  });
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

export async function emit(data: string | Uint8Array, file: string | undefined): Promise<void> {
  if (file === undefined) process.stdout.write(data);
  else await writeFile(file, /\.gz$/i.test(file) ? gzipSync(data) : data);
}

/** The model in a file, for its names. */
export const modelIn = async (body: Uint8Array): Promise<Model | undefined> =>
  readRequest(isGzip(body) ? await gunzip(body, Infinity) : body, undefined, limitsFor(2 ** 31)).model;
