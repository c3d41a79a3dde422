import { create, type DescMessage, mergeFromBinary, ScalarType } from "@bufbuild/protobuf";
import { type Counts, Draft, ENTRIES_PER_MESSAGE, type Limits } from "../../model/draft.ts";
import { unreadable } from "../../model/refusal.ts";
import { deltaRefused, fromExtras } from "../extras.ts";
import {
  MPConstraintProtoSchema,
  MPModelProtoSchema,
  MPModelRequest_SolverTypeSchema,
  MPModelRequestSchema,
  MPVariableProtoSchema,
  type SolverType,
} from "../messages.ts";
import type { ModelRequest } from "../model-request.ts";
import { tagOf, WIRE, WireReader } from "./wire.ts";

const MODEL = tagOf(1, WIRE.sized);
const SOLVER_TYPE = tagOf(2, WIRE.varint);
const MODEL_DELTA = tagOf(8, WIRE.sized);
const VARIABLE = tagOf(3, WIRE.sized);
const CONSTRAINT = tagOf(4, WIRE.sized);

/** Protobuf readers usually skip what they don't know. Here that could solve another model than the one sent. */
export function unknownField(reader: WireReader, schema: DescMessage, tag: number): Error {
  const at = reader.at;
  reader.skip(tag);
  const known = schema.fields.find((field) => field.number === tag >>> 3);
  const fault = known ? `field ${known.name} has the wrong wire type` : `there is no field number ${tag >>> 3}`;
  const request = schema.name === "ScenariosRequest" ? "a ScenariosRequest" : "an MPModelRequest";
  const advice = `Skipping it might solve another model, so leave it out, or check that the body is ${request}.`;
  return unreadable(`In ${schema.name} at byte ${at}, ${fault}. ${advice}`);
}

/** Checks and counts one field that is then left to protobuf-es. */
export function inspectField(reader: WireReader, schema: DescMessage, tag: number, draft: Draft): void {
  const field = schema.fields.find((candidate) => candidate.number === tag >>> 3);
  if (!field) throw unknownField(reader, schema, tag);
  const isSized = field.message || field.scalar === ScalarType.STRING;
  const wire = isSized ? WIRE.sized : field.scalar === ScalarType.DOUBLE ? WIRE.double : WIRE.varint;
  const isPacked = field.fieldKind === "list" && !isSized && (tag & 7) === WIRE.sized;
  if ((tag & 7) !== wire && !isPacked) throw unknownField(reader, schema, tag);

  draft.countExtra(field.message ? ENTRIES_PER_MESSAGE : field.fieldKind === "list" && !isPacked ? 1 : 0);
  if (field.message || isPacked) {
    const outer = reader.enter();
    while (reader.at < reader.end) {
      if (field.message) inspectField(reader, field.message, reader.int(), draft);
      else inspectField(reader, schema, tagOf(field.number, wire), draft);
    }
    reader.end = outer;
  } else if (field.enum) {
    const value = reader.int();
    if (!field.enum.value[value]) {
      throw unreadable(
        `${schema.name}.${field.name} is ${value}; use one of ${field.enum.values.map(({ name }) => name).join(", ")}.`,
      );
    }
  } else reader.skip(tag);
}

function readVariable(reader: WireReader, draft: Draft): void {
  let lower = -Infinity;
  let upper = Infinity;
  let cost = 0;
  let integer = false;
  let name = "";
  while (reader.at < reader.end) {
    const tag = reader.int();
    if (tag === tagOf(1, WIRE.double)) lower = reader.double();
    else if (tag === tagOf(2, WIRE.double)) upper = reader.double();
    else if (tag === tagOf(3, WIRE.double)) cost = reader.double();
    else if (tag === tagOf(4, WIRE.varint)) integer = reader.int() !== 0;
    else if (tag === tagOf(5, WIRE.sized)) name = reader.string();
    else if (tag === tagOf(6, WIRE.varint)) draft.priority.set(draft.cost.length, reader.int());
    else throw unknownField(reader, MPVariableProtoSchema, tag);
  }
  draft.addVariable(lower, upper, cost, integer, name);
}

function readRow(reader: WireReader, draft: Draft): void {
  let lower = -Infinity;
  let upper = Infinity;
  let name = "";
  let lazy = false;
  while (reader.at < reader.end) {
    const tag = reader.int();
    if (tag === tagOf(6, WIRE.sized) || tag === tagOf(7, WIRE.sized)) {
      const outer = reader.enter();
      if (tag >>> 3 === 6) while (reader.at < reader.end) draft.index.push(reader.int());
      else while (reader.at < reader.end) draft.value.push(reader.double());
      reader.end = outer;
    } else if (tag === tagOf(6, WIRE.varint)) draft.index.push(reader.int());
    else if (tag === tagOf(7, WIRE.double)) draft.value.push(reader.double());
    else if (tag === tagOf(2, WIRE.double)) lower = reader.double();
    else if (tag === tagOf(3, WIRE.double)) upper = reader.double();
    else if (tag === tagOf(4, WIRE.sized)) name = reader.string();
    else if (tag === tagOf(5, WIRE.varint)) lazy = reader.int() !== 0;
    else throw unknownField(reader, MPConstraintProtoSchema, tag);
  }
  const row = draft.endRow(lower, upper, name);
  if (lazy) draft.lazy.add(row);
}

/** A first walk over the model's frames, which also shows whether they are whole. */
export function countFrames(bytes: Uint8Array): Counts {
  const reader = new WireReader(bytes);
  const counts = { variables: 0, rows: 0, terms: 0 };
  while (reader.at < reader.end) {
    const tag = reader.int();
    if (tag !== MODEL) {
      reader.skip(tag);
      continue;
    }
    const outer = reader.enter();
    while (reader.at < reader.end) {
      const inner = reader.int();
      const start = reader.at;
      reader.skip(inner);
      if (inner === VARIABLE) counts.variables++;
      if (inner !== CONSTRAINT) continue;
      counts.rows++;
      // A term takes at least nine bytes.
      counts.terms += Math.floor((reader.at - start) / 9);
    }
    reader.end = outer;
  }
  return counts;
}

/** A request's first four fields have other wire types than a model's, so the first of them that shows tells the two apart. */
function isBareModel(bytes: Uint8Array): boolean {
  const reader = new WireReader(bytes);
  while (reader.at < reader.end) {
    const tag = reader.int();
    if (tag >>> 3 <= 4) return [tagOf(1, WIRE.varint), tagOf(2, WIRE.double), VARIABLE, CONSTRAINT].includes(tag);
    reader.skip(tag);
  }
  return false;
}

export function readBinary(bytes: Uint8Array, limits: Limits): ModelRequest {
  const bare = isBareModel(bytes);
  const draft = new Draft(limits, countFrames(bytes));
  const reader = new WireReader(bytes);
  const request: ModelRequest = { model: undefined, fields: create(MPModelRequestSchema), bare, notes: [] };
  const extras = create(MPModelProtoSchema);
  const merge = (schema: DescMessage, target: typeof extras | typeof request.fields, tag: number, start: number) => {
    draft.countExtra(1);
    inspectField(reader, schema, tag, draft);
    try {
      mergeFromBinary(schema, target, bytes.subarray(start, reader.at));
    } catch {
      throw reader.damaged();
    }
  };
  const readModel = () => {
    while (reader.at < reader.end) {
      const start = reader.at;
      const tag = reader.int();
      if (tag === VARIABLE || tag === CONSTRAINT) {
        const outer = reader.enter();
        if (tag === VARIABLE) readVariable(reader, draft);
        else readRow(reader, draft);
        reader.end = outer;
      } else merge(MPModelProtoSchema, extras, tag, start);
    }
  };

  let hasModel = bare;
  if (bare) readModel();
  while (reader.at < reader.end) {
    const start = reader.at;
    const tag = reader.int();
    if (tag === MODEL) {
      const outer = reader.enter();
      readModel();
      reader.end = outer;
      hasModel = true;
    } else if (tag === SOLVER_TYPE) {
      const type = reader.int();
      request.unknownSolverType = MPModelRequest_SolverTypeSchema.value[type as SolverType] ? undefined : type;
      if (request.unknownSolverType === undefined) request.fields.solverType = type as SolverType;
    } else if (tag === MODEL_DELTA) throw deltaRefused();
    else merge(MPModelRequestSchema, request.fields, tag, start);
  }
  if (hasModel) request.model = draft.finish(fromExtras(extras));
  return { ...request, annotations: extras.annotation };
}
