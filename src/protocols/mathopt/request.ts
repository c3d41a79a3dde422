// A `SolveMathOptModelRequest` from its JSON, as plain data, within the limits on a model.

import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { Duration } from "@bufbuild/protobuf/wkt";
import { eachItem, Keys, readDouble, readInt, readValue } from "../../formats/json/fields.ts";
import { CLOSE_OBJECT, OPEN_OBJECT, QUOTE, Scanner } from "../../formats/json/scanner.ts";
import { narrowText } from "../../formats/text.ts";
import {
  type SolveMathOptModelRequest,
  SolveMathOptModelRequestSchema,
} from "../../gen/ortools/service/v1/optimization_pb.ts";
import { type Limits, tooMany } from "../../model/draft.ts";
import { quote } from "../../model/wording.ts";

/** A number where that is exact, so that equal ids are equal as keys. */
export type Id = number | bigint;

/** A message with its 64-bit integers as ids, and its durations as seconds. */
export type Plain<T> = T extends bigint
  ? Id
  : T extends Duration
    ? number
    : T extends number
      ? T
      : T extends (infer Item)[]
        ? Plain<Item>[]
        : T extends object
          ? { [K in Exclude<keyof T, "$typeName" | "$unknown">]: Plain<T[K]> }
          : T;

export type MathOptRequest = Plain<SolveMathOptModelRequest>;

/** Against the limit on numbers, a message counts as this many. */
const NUMBERS_PER_MESSAGE = 32;

export function readMathOptRequest(body: Uint8Array, limits: Limits): MathOptRequest {
  const scanner = new Scanner(narrowText(body));
  // Each term is three numbers.
  const most = 3 * limits.maxTerms;
  let numbers = 0;

  function count(more: number): void {
    numbers += more;
    if (numbers > most) throw tooMany("numbers", most);
  }

  function id(given: unknown): Id {
    const text = String(given);
    const value = /^-?\d{1,19}$/.test(text) ? Number(text) : Number.NaN;
    if (Number.isSafeInteger(value)) return value;
    if (typeof given === "string" && !Number.isNaN(value) && BigInt.asIntN(64, BigInt(text)) === BigInt(text))
      return BigInt(text);
    throw scanner.fail(
      `expected a whole number that fits 64 bits, in quotes if it is large, but found ${quote(text)}.`,
    );
  }

  function seconds(): number {
    const text = String(scanner.scalar("a duration"));
    if (!/^-?\d+(?:\.\d+)?s$/.test(text))
      throw scanner.fail(`a duration is written as "2.5s", but this is ${quote(text)}.`);
    return Number.parseFloat(text);
  }

  function item(field: DescField): unknown {
    count(field.message ? NUMBERS_PER_MESSAGE : 1);
    if (field.message) return field.message.name === "Duration" ? seconds() : message(field.message);
    if (field.scalar === ScalarType.INT64) return id(scanner.scalar("an id"));
    if (field.scalar === ScalarType.DOUBLE) return readDouble(scanner, field);
    return field.scalar === ScalarType.INT32 ? readInt(scanner, field) : readValue(scanner, field);
  }

  function map(field: DescField): Record<string, unknown> {
    const entries: Record<string, unknown> = {};
    scanner.expect(OPEN_OBJECT, "an object");
    for (let isFirst = true; scanner.more(CLOSE_OBJECT, isFirst); isFirst = false) {
      if (scanner.peek() !== QUOTE) throw scanner.unexpected("an id in double quotes");
      const key = String(id(scanner.string()));
      scanner.path.push(key);
      if (key in entries) throw scanner.fail("this id appears twice. Keep one.");
      scanner.colon();
      entries[key] = item(field);
      scanner.path.pop();
    }
    return entries;
  }

  /** The schema has no cycles, so nesting is bounded. */
  function message(schema: DescMessage): Record<string, unknown> {
    const fields = defaultsOf(schema);
    const keys = new Keys(scanner, schema);
    keys.open();
    for (let field = keys.next(); field; field = keys.next()) {
      const own = field;
      if (field.fieldKind === "list") eachItem(scanner, () => (fields[own.localName] as unknown[]).push(item(own)));
      else fields[field.localName] = field.fieldKind === "map" ? map(field) : item(field);
    }
    return fields;
  }

  const request = message(SolveMathOptModelRequestSchema);
  scanner.finish();
  return request as MathOptRequest;
}

/** What proto3 leaves out: 0, false or empty, unless the field is a message or optional. */
function defaultsOf(schema: DescMessage): Record<string, unknown> {
  const standard = (field: DescField) => {
    if (field.fieldKind === "list") return [];
    if (field.fieldKind === "map") return {};
    if (field.message || field.proto.proto3Optional) return undefined;
    return field.scalar === ScalarType.STRING ? "" : field.scalar === ScalarType.BOOL ? false : 0;
  };
  return Object.fromEntries(schema.fields.map((field) => [field.localName, standard(field)]));
}
