// Calls a host as a user would, and reads whatever encoding comes back.
import { readdirSync, readFileSync } from "node:fs";
import { fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import {
  ExplanationSchema,
  MPModelRequestSchema,
  MPSolutionResponseSchema,
  NamedExplanationSchema,
  NamedSolutionSchema,
  ScenariosResponseSchema,
} from "../../src/formats/messages.ts";

export const toJsonText = (request) =>
  JSON.stringify(request, (_, value) => (typeof value === "number" && !Number.isFinite(value) ? String(value) : value));
export const toBytes = (request) =>
  toBinary(MPModelRequestSchema, fromJson(MPModelRequestSchema, JSON.parse(toJsonText(request))));
export const AS_BINARY = { "Content-Type": "application/protobuf" };
export const AS_JSON = { "Content-Type": "application/json" };

const folder = new URL("../cases/", import.meta.url);
export const CASES = readdirSync(folder).flatMap((file) => JSON.parse(readFileSync(new URL(file, folder), "utf8")));

/** `host.fetch(path, init)` gives a Response. Plain objects go as JSON; text and bytes go as they are, with no type. */
export async function post(host, path, body, headers = {}) {
  const bytes =
    body instanceof Uint8Array ? body : new TextEncoder().encode(typeof body === "string" ? body : toJsonText(body));
  const response = await host.fetch(path, { method: "POST", body: bytes, headers });
  const raw = new Uint8Array(await response.arrayBuffer());
  const type = response.headers.get("content-type");
  const result = {
    http: response.status,
    headers: response.headers,
    type,
    raw,
    isBinary: /proto(?!buf\+json)/.test(type),
  };
  result.text = result.isBinary ? "" : new TextDecoder().decode(raw);
  if (path.includes("convert") && response.ok) return result;
  if (type.startsWith("text/csv")) return result;
  const isNamed = response.headers.has("solve-answer");
  const [explanation, solution] = isNamed
    ? [NamedExplanationSchema, NamedSolutionSchema]
    : [ExplanationSchema, MPSolutionResponseSchema];
  const schema = path.includes("explain")
    ? explanation
    : /scenarios/i.test(path) && isNamed
      ? ScenariosResponseSchema
      : solution;
  return { ...result, answer: result.isBinary ? toJson(schema, fromBinary(schema, raw)) : JSON.parse(result.text) };
}
