// From a tool's arguments to the request of the route that has the same name.

import { readNumber, Vocabulary } from "../../formats/json/objects.ts";
import { isModelKey, Outline } from "../../formats/json/outline.ts";
import { requireTimeLimit } from "../../formats/named/checks.ts";
import { readEmbedded } from "../../formats/scenarios/embedded.ts";
import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import type { Query } from "../mp/query.ts";

export const TOOL_NAMES = ["solve", "explain", "scenarios"] as const;
export type ToolName = (typeof TOOL_NAMES)[number];

/** Clients give up on a call after a minute, unless they are told otherwise. */
export const DEFAULT_SECONDS = 30;

export interface ToolCall {
  operation: ToolName;
  body: Uint8Array;
  query: Query;
}

const KEYS = new Vocabulary("this tool's arguments", ["model", "timeLimit"], {
  base: "model",
  file: "model",
  problem: "model",
  request: "model",
  timeout: "timeLimit",
});
const SHAPE = 'Call it with {"model": {"maximize": "3 x + 2 y", "subjectTo": {"limit": "x + y <= 4"}}}.';

/** `given` is the arguments as JSON. */
export function toolCall(operation: ToolName, given: Uint8Array): ToolCall {
  if (operation === "scenarios") return { operation, body: given, query: [] };
  const outline = new Outline(given, { isModel: false });
  const { scanner } = outline;
  const section = outline.open(KEYS, (key) => {
    if (isModelKey(key)) throw unreadable(`${quote(key)} belongs inside "model". ${SHAPE}`);
    return false;
  });
  const model = section("model", () => readEmbedded(scanner, "model"));
  if (!model) throw unreadable(`The argument "model" is missing. ${SHAPE}`);
  const seconds = section("timeLimit", () => readNumber(scanner)) ?? 0;
  requireTimeLimit(seconds);
  const query: Query = [["answer", "named"]];
  if (seconds > 0) query.push(["time_limit", String(seconds)]);
  return { operation, body: model.bytes, query };
}
