import { Draft, type Limits, List } from "../../model/draft.ts";
import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import type { ModelRequest } from "../model-request.ts";
import { remarkReader } from "../remarks.ts";
import { fileBound, isOneLine, NEWLINES_LOST, notANumber, parseNumber } from "../text.ts";
import { boundsReader } from "./bounds.ts";
import { decimalSum } from "./decimal.ts";
import { MpsFault, type Section, type Spacing, unsupported, walkLines } from "./lines.ts";

const OBJECTIVE = -1;

function number(text: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw new MpsFault(notANumber(text));
  return value;
}

function isMaximum(word: string): boolean {
  if (!/^(?:max|min)(?:imi[sz]e|imum)?$/i.test(word))
    throw new MpsFault(`OBJSENSE is ${quote(word)}; write MAX or MIN.`);
  return /^max/i.test(word);
}

function rowBounds(type: string, rhs: number, rangeText: string | undefined): [number, number] {
  if (type === "N") return [-Infinity, Infinity];
  if (rangeText === undefined) return [type === "L" ? -Infinity : rhs, type === "G" ? Infinity : rhs];
  const range = fileBound(number(rangeText));
  const sign = type === "L" || (type === "E" && range < 0) ? -1 : 1;
  const size = rangeText.replace(/^[+-]/, "");
  const isPlain = /^(?=\.?\d)[\d.]{1,700}(?:e[+-]?\d{1,3})?$/i.test(size) && Number.isFinite(rhs + range);
  const other = isPlain ? Number(decimalSum(String(rhs), sign, size)) : rhs + sign * Math.abs(range);
  return sign < 0 ? [other, rhs] : [rhs, other];
}

function parse(text: string, layout: Spacing, limits: Limits): ModelRequest {
  const draft = new Draft(limits);
  const remarks = remarkReader();
  const rows = new Map<string, number>();
  const columns = new Map<string, number>();
  const rowTypes: string[] = [];
  const rowLength = new List(new Int32Array(64), "constraints", limits.maxConstraints);
  const entryRow = new List(new Int32Array(256), "terms", limits.maxTerms);
  const entryColumn = new List(new Int32Array(256), "terms", limits.maxTerms);
  const entryValue = new List(new Float64Array(256), "terms", limits.maxTerms);
  const lastColumnOf: number[] = [];
  const given = { RHS: new Map<number, string>(), RANGES: new Map<number, string>() };
  const setNames = new Map<Section, string>();
  const head = { name: "", maximize: false };
  let objectiveName: string | undefined;
  let inIntegers = false;

  const oneSet = (section: Section, name: string) => {
    const first = setNames.get(section) ?? name;
    if (first !== name)
      throw new MpsFault(
        `${section} has a second set, ${quote(name)}, after ${quote(first)}. Keep one, or give both one name.`,
      );
    setNames.set(section, name);
  };
  const bounds = boundsReader(draft, { columns, number, oneSet: (name) => oneSet("BOUNDS", name) });

  function eachPair(
    fields: string[],
    start: number,
    form: string,
    take: (row: number, value: string, name: string) => void,
  ): void {
    const count = fields.length - start;
    if (count !== 2 && count !== 4)
      throw new MpsFault(
        `expected ${form}, then one or two pairs of row and value, but found ${quote(fields.join(" "))}.`,
      );
    for (let k = start; k < fields.length; k += 2) {
      const row = rows.get(fields[k]);
      if (row === undefined) throw new MpsFault(`the row ${quote(fields[k])} is not in ROWS. Check its spelling.`);
      take(row, fields[k + 1], fields[k]);
    }
  }

  function readRow(fields: string[]): void {
    const [type, name] = [fields[0].toUpperCase(), fields[1]];
    if (fields.length !== 2 || !/^[NLGE]$/.test(type))
      throw new MpsFault(`a row is a type (N, L, G or E) and a name, but found ${quote(fields.join(" "))}.`);
    if (rows.has(name)) throw new MpsFault(`the row ${quote(name)} is declared twice. Rename one.`);
    if (type === "N") objectiveName ??= name;
    if (type === "N" && name === objectiveName) rows.set(name, OBJECTIVE);
    else {
      rowLength.push(0);
      rows.set(name, rowTypes.push(type) - 1);
    }
  }

  function readColumn(fields: string[]): void {
    const marker = fields.findIndex(
      (field, k) => k < 3 && /^['"]?MARKER['"]?$/i.test(field) && k === fields.length - 2 && !rows.has(field),
    );
    if (marker >= 0) {
      const kind = fields[marker + 1].replace(/['"]/g, "").toUpperCase();
      if (kind !== "INTORG" && kind !== "INTEND") throw unsupported(`The marker ${quote(kind)}`);
      inIntegers = kind === "INTORG";
      return;
    }
    const j = columns.get(fields[0]) ?? draft.addVariable(0, Infinity, 0, inIntegers, fields[0]);
    columns.set(fields[0], j);
    if (inIntegers) draft.integer.items[j] = 1;
    eachPair(fields, 1, "a column", (row, text, name) => {
      if (lastColumnOf[row + 1] === j || (row === OBJECTIVE && draft.cost.items[j] !== 0)) {
        throw new MpsFault(
          `the column ${quote(fields[0])} has a duplicate entry in the row ${quote(name)}. Add them up into one.`,
        );
      }
      lastColumnOf[row + 1] = j;
      if (row === OBJECTIVE) draft.cost.items[j] = number(text);
      else {
        entryValue.push(number(text));
        entryRow.push(row);
        entryColumn.push(j);
        rowLength.items[row]++;
      }
    });
  }

  function readRowValues(section: "RHS" | "RANGES", fields: string[]): void {
    eachPair(fields, fields.length % 2, "a set's name", (row, text, name) => {
      number(text);
      if (given[section].has(row)) throw new MpsFault(`the row ${quote(name)} appears twice in ${section}. Keep one.`);
      if (section === "RANGES" && (rowTypes[row] ?? "N") === "N")
        throw new MpsFault(`the row ${quote(name)} is of type N, which takes no range.`);
      given[section].set(row, text);
    });
    if (fields.length % 2 === 1) oneSet(section, fields[0]);
  }

  walkLines(text, layout, {
    comment(comment, line) {
      // PuLP gives the sense in this comment and nowhere else.
      if (/^SENSE:\s*Maximize/i.test(comment)) head.maximize = true;
      remarks.read(comment, line);
    },
    header(section, rest) {
      if (section === "NAME") head.name = rest;
      else if (section === "OBJSENSE" && rest) head.maximize = isMaximum(rest);
      else if (section === "OBJNAME" && rest) objectiveName = rest;
      else if (section === "ENDATA" && columns.size === 0)
        throw new MpsFault("the file has no columns, so it holds no model.");
      else if (section === "ENDATA" && objectiveName !== undefined && rows.get(objectiveName) !== OBJECTIVE) {
        throw new MpsFault(`OBJNAME is ${quote(objectiveName)}; it must come before ROWS and name a row of type N.`);
      }
    },
    data(section, all) {
      // From the third field on, a dollar sign starts a comment.
      const dollar = all.findIndex((field, k) => k >= 2 && field[0] === "$" && !rows.has(field) && !columns.has(field));
      const fields = dollar < 0 ? all : all.slice(0, dollar);
      if (fields.length === 0) throw new MpsFault("the line has no fields.");
      if (section === "ROWS") readRow(fields);
      else if (section === "COLUMNS") readColumn(fields);
      else if (section === "RHS" || section === "RANGES") readRowValues(section, fields);
      else bounds.read(fields);
    },
  });

  const rhsOf = (row: number) => number(given.RHS.get(row) ?? "0");
  draft.index.reserve(entryRow.length);
  draft.value.reserve(entryRow.length);
  const nextOf = new Int32Array(rowTypes.length);
  for (const [name, i] of rows) {
    if (i === OBJECTIVE) continue;
    nextOf[i] = draft.index.length;
    draft.index.length += rowLength.items[i];
    draft.value.length += rowLength.items[i];
    draft.endRow(...rowBounds(rowTypes[i], fileBound(rhsOf(i)), given.RANGES.get(i)), name);
  }
  for (let k = 0; k < entryRow.length; k++) {
    const at = nextOf[entryRow.items[k]]++;
    draft.index.items[at] = entryColumn.items[k];
    draft.value.items[at] = entryValue.items[k];
  }
  const notes = bounds.finish();
  // The objective row's right-hand side is the constant, moved across.
  return remarks.apply(draft.finish({ ...head, offset: 0 - rhsOf(OBJECTIVE) }), notes);
}

/** Free format reads every fixed file too, except one with spaces in its names. */
export function readMps(text: string, limits: Limits): ModelRequest {
  if (isOneLine(text)) throw unreadable(`This is not an MPS file that can be read. ${NEWLINES_LOST}`);
  let furthest = new MpsFault();
  for (const layout of ["free", "fixed"] as const) {
    try {
      return parse(text, layout, limits);
    } catch (error) {
      if (!(error instanceof MpsFault)) throw error;
      if (error.line > furthest.line) furthest = error;
    }
  }
  throw unreadable(`MPS line ${furthest.line}: ${furthest.message}`);
}
