// What the page keeps in the browser over a reload. The key is never part of it.

import { base64Decode, base64Encode } from "@bufbuild/protobuf/wire";
import type { LoadedFile } from "./editor.ts";

/** Browsers keep about 5 million characters for a site. */
const LARGEST_KEPT = 2_000_000;

export interface Choices {
  /** The example that is shown. Default: the user's own model. */
  example?: string | undefined;
  solver?: string;
  limit?: string;
}

/** The app may be mounted under several paths of one site. */
const keyOf = (part: string) => `edgesolve ${part} ${location.pathname.replace(/\/$/, "")}`;

/** Storage may be turned off, full, or hold what something else has left. */
function read(part: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(localStorage.getItem(keyOf(part)) ?? "{}") };
  } catch {
    return {};
  }
}

function write(part: string, value: object): boolean {
  try {
    localStorage.setItem(keyOf(part), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export const keptChoices = (): Choices =>
  Object.fromEntries(Object.entries(read("choices")).filter(([, value]) => typeof value === "string"));

export const keepChoices = (choices: Choices): boolean => write("choices", choices);

export function keptModel(): string | LoadedFile | undefined {
  const { text, name, file } = read("model");
  if (typeof text === "string") return text;
  const isFile = typeof name === "string" && typeof file === "string" && /^[\w-]*$/.test(file) && file.length % 4 !== 1;
  return isFile ? { name, bytes: base64Decode(file) } : undefined;
}

/** Returns whether it is kept. If not, the one before it stays. */
export function keepModel(model: string | LoadedFile): boolean {
  if ((typeof model === "string" ? model : model.bytes).length > LARGEST_KEPT) return false;
  return write(
    "model",
    typeof model === "string" ? { text: model } : { name: model.name, file: base64Encode(model.bytes, "url") },
  );
}
