// A whole request inside another body: an object in any JSON form, or a model file as a string.

import type { Limits } from "../../model/draft.ts";
import { Refusal } from "../../model/refusal.ts";
import type { ModelEncoding } from "../encoding.ts";
import { stepOver } from "../json/outline.ts";
import { OPEN_OBJECT, QUOTE, type Scanner } from "../json/scanner.ts";
import type { ModelRequest } from "../model-request.ts";
import { readRequest } from "../request.ts";

export interface Embedded {
  /** Where it stands in the body. */
  key: string;
  bytes: Uint8Array;
  /** Default: found from the bytes. */
  encoding?: ModelEncoding;
  /** For an object: the line of the body on which it starts. */
  line?: () => number;
}

export function readEmbedded(scanner: Scanner, key: string): Embedded {
  const first = scanner.peek();
  if (first === QUOTE) return { key, bytes: new TextEncoder().encode(scanner.string()) };
  if (first !== OPEN_OBJECT) throw scanner.unexpected("a model as an object, or the text of a model file");
  const start = scanner.at;
  stepOver(scanner);
  return { key, bytes: scanner.bytes.subarray(start, scanner.at), encoding: "json", line: () => scanner.lineAt(start) };
}

/** Reads the request. A refusal gives the place in the whole body. */
export function openEmbedded(embedded: Embedded, limits: Limits, spend: (seconds: number) => void): ModelRequest {
  const { key, bytes, encoding, line } = embedded;
  try {
    return readRequest(bytes, encoding, limits, spend);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const [place, number, at] = /^JSON line (\d+)(, at )?/.exec(error.message) ?? [];
    if (!place || !line) throw new Refusal(error.kind, `In "${key}": ${error.message}`);
    const rest = error.message.slice(place.length);
    const joint = at && !rest.startsWith("[") ? "." : "";
    throw new Refusal(error.kind, `JSON line ${line() + Number(number) - 1}, at ${key}${joint}${rest}`);
  }
}
