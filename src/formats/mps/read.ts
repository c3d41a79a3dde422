import { type Limits, List } from "../../model/draft.ts";
import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import { CUTS_LEFT_OUT, FileFault, FileModel, severalObjectives, unsolvable } from "../file-model.ts";
import type { ModelRequest } from "../model-request.ts";
import { remarkReader } from "../remarks.ts";
import { fileBound, isOneLine, NEWLINES_LOST, parseNumber } from "../text.ts";
import { boundsReader } from "./bounds.ts";
import { decimalSum } from "./decimal.ts";
import { Dialect } from "./dialect.ts";
import { extensionsReader } from "./extensions.ts";
import { number, type Section, type Spacing, walkLines } from "./lines.ts";
import { Sets } from "./sets.ts";

const OBJECTIVE = -1;
/** A line of COLUMNS whose first field starts here has left its column's name out. */
const SECOND_NAME_COLUMN = 12;

function isMaximum(word: string): boolean {
  if (!/^(?:max|min)(?:imi[sz]e|imum)?$/i.test(word))
    throw new FileFault(`OBJSENSE is ${quote(word)}; write MAX or MIN.`);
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
  const model = new FileModel(limits);
  const { draft, columns } = model;
  const remarks = remarkReader();
  const dialect = new Dialect();
  const rows = new Map<string, number>();
  const rowTypes: string[] = [];
  const rowSections: Section[] = [];
  const rowLength = new List(new Int32Array(64), "constraints", limits.maxConstraints);
  const entryRow = new List(new Int32Array(256), "terms", limits.maxTerms);
  const entryColumn = new List(new Int32Array(256), "terms", limits.maxTerms);
  const entryValue = new List(new Float64Array(256), "terms", limits.maxTerms);
  const lastEntryOf: number[] = [];
  const given = { RHS: new Map<number, string>(), RANGES: new Map<number, string>() };
  const sets = { RHS: new Sets("RHS"), RANGES: new Sets("RANGES"), BOUNDS: new Sets("BOUNDS") };
  let name = "";
  let sense: boolean | undefined;
  let objectiveName: string | undefined;
  let current: Section | undefined;
  let column = -1;
  let inIntegers = false;

  function rowNamed(rowName: string): number {
    const row = rows.get(rowName);
    if (row === undefined) throw new FileFault(`the row ${quote(rowName)} is not in ROWS. Check its spelling.`);
    return row;
  }
  const bounds = boundsReader(model, sets.BOUNDS);
  const extensions = extensionsReader(model, rowNamed, OBJECTIVE);

  function requirePairs(fields: string[], start: number, form: string): void {
    if ((fields.length - start) % 2 !== 0 || (fields.length === start && form !== "a column"))
      throw new FileFault(
        `expected ${form}, then one or two pairs of row and value, but found ${quote(fields.join(" "))}.`,
      );
  }

  function readRow(fields: string[], section: Section): void {
    const type = fields[0].toUpperCase();
    // Gurobi gives a lazy row its level before its name, and each of several objectives four numbers after.
    const rowName = fields[section === "LAZYCONS" && fields.length === 3 ? 2 : 1];
    if (type === "N" && fields.length === 6 && fields.slice(2).every((field) => parseNumber(field) !== undefined))
      throw severalObjectives(text.match(/^[ \t]*N(?:[ \t]+\S+){5}[ \t]*$/gim)?.length ?? 2);
    if (rowName !== fields.at(-1) || !/^[NLGE]$/.test(type))
      throw new FileFault(`a row is a type (N, L, G or E) and a name, but found ${quote(fields.join(" "))}.`);
    if (rows.has(rowName)) throw new FileFault(`the row ${quote(rowName)} is declared twice. Rename one.`);
    if (type === "N") objectiveName ??= rowName;
    if (type === "N" && rowName === objectiveName) rows.set(rowName, OBJECTIVE);
    else {
      rowLength.push(0);
      rowSections.push(section);
      rows.set(rowName, rowTypes.push(type) - 1);
    }
  }

  function readMarker(fields: string[]): void {
    const kind = fields[fields.length - 1].replace(/['"]/g, "").toUpperCase();
    const hasType = /^S\d$/i.test(fields[0]) && fields.length > 3;
    if (kind === "INTORG" || kind === "INTEND") inIntegers = kind === "INTORG";
    else if (kind === "SOSORG" && !(hasType && fields[0][1] > "2"))
      extensions.openSos(hasType ? fields[0] : "S1", fields[Number(hasType)]);
    else if (kind === "SOSEND") extensions.close();
    else
      throw unsolvable(
        `the marker ${quote(fields.join(" "))}`,
        "Those that are read mark integers, and sets of type S1 or S2.",
      );
  }

  function readColumn(fields: string[], indent: number): void {
    const marker = fields[fields.length - 2];
    if (fields.length <= 4 && marker?.length >= 6 && /^['"]?MARKER['"]?$/i.test(marker) && !rows.has(marker)) {
      readMarker(fields);
      return;
    }
    const start = Number(fields.length % 2 === 1 || indent < SECOND_NAME_COLUMN || column < 0);
    requirePairs(fields, start, "a column");
    const j = start === 0 ? column : model.column(fields[0]);
    column = j;
    if (inIntegers) draft.integer.items[j] = 1;
    extensions.noticeColumn(j);
    for (let k = start; k < fields.length; k += 2) {
      const row = rowNamed(fields[k]);
      const value = number(fields[k + 1]);
      const last = lastEntryOf[row + 1];
      const isRepeated = row === OBJECTIVE || (last !== undefined && entryColumn.items[last] === j);
      const [values, at] = row === OBJECTIVE ? [draft.cost.items, j] : [entryValue.items, last];
      // SCIP repeats the entries of a quadratic row as zeros.
      if (isRepeated && value !== 0 && values[at] !== 0)
        throw new FileFault(
          `the column ${quote(draft.variableName[j])} has a duplicate entry in the row ${quote(fields[k])}. Add them up into one.`,
        );
      if (isRepeated) values[at] ||= value;
      else {
        lastEntryOf[row + 1] = entryValue.length;
        entryValue.push(value);
        entryRow.push(row);
        entryColumn.push(j);
        rowLength.items[row]++;
      }
    }
  }

  function readRowValues(section: "RHS" | "RANGES", fields: string[]): void {
    const start = fields.length % 2;
    requirePairs(fields, start, "a set's name");
    for (let k = start; k < fields.length; k += 2) {
      const row = rowNamed(fields[k]);
      number(fields[k + 1]);
      if (!sets[section].counts(start === 1 ? fields[0] : undefined, fields[k])) continue;
      if (given[section].has(row))
        throw new FileFault(`the row ${quote(fields[k])} appears twice in ${section}. Keep one.`);
      given[section].set(row, fields[k + 1]);
    }
  }

  function readHeader(section: Section, rest: string): void {
    if (current === "RHS" || current === "RANGES" || current === "BOUNDS") sets[current].finish(model);
    current = section;
    extensions.header(section, rest);
    if (section === "NAME") name = rest;
    else if (section === "OBJSENSE" && rest) sense = isMaximum(rest);
    else if (section === "OBJNAME" && rest) objectiveName = rest;
    else if (section === "ENDATA" && columns.size === 0)
      throw new FileFault("the file has no columns, so it holds no model.");
    else if (section === "ENDATA" && objectiveName !== undefined && rows.get(objectiveName) !== OBJECTIVE)
      throw new FileFault(`OBJNAME is ${quote(objectiveName)}; it must come before ROWS and name a row of type N.`);
    if (section === "ENDATA" && [...extensions.indicators.keys()].some((row) => extensions.products.has(row)))
      throw unsolvable("an indicator on a quadratic row", "Give the products a variable of their own.");
  }

  /** From the third field on, a dollar sign or a star that starts no name starts a comment. */
  function withoutComment(fields: string[]): string[] {
    for (let k = 2; k < fields.length; k++) {
      const field = fields[k];
      if ((field[0] === "$" || field[0] === "*") && !rows.has(field) && !columns.has(field)) return fields.slice(0, k);
    }
    return fields;
  }

  walkLines(text, layout, {
    comment(comment, line) {
      dialect.hear(comment);
      remarks.read(comment, line);
    },
    header: readHeader,
    data(section, all, indent) {
      const fields = withoutComment(all);
      if (fields.length === 0) throw new FileFault("the line has no fields.");
      if (section === "COLUMNS") readColumn(fields, indent);
      else if (section === "ROWS" || section === "LAZYCONS" || section === "USERCUTS") readRow(fields, section);
      else if (section === "RHS" || section === "RANGES") readRowValues(section, fields);
      else if (section === "BOUNDS") bounds.read(fields);
      else extensions.data(section, fields, indent);
    },
  });

  const rhsOf = (row: number) => number(given.RHS.get(row) ?? "0");

  /** Sorts the entries into rows. Those of a row that is a general constraint go to it, and those of a cut nowhere. */
  function assembleRows(): void {
    draft.index.reserve(entryRow.length);
    draft.value.reserve(entryRow.length);
    const nextOf = new Int32Array(rowTypes.length).fill(-1);
    const apart = new Map<number, { index: number[]; value: number[] }>();
    for (const [rowName, i] of rows) {
      if (i === OBJECTIVE || rowSections[i] === "USERCUTS") continue;
      const [lower, upper] = rowBounds(rowTypes[i], fileBound(rhsOf(i)), given.RANGES.get(i));
      const [indicator, products] = [
        extensions.indicators.get(i),
        rowTypes[i] === "N" ? undefined : extensions.products.get(i),
      ];
      if (indicator || products?.coefficient.some(Boolean)) {
        const row = { index: [], value: [], lower, upper };
        apart.set(i, row);
        draft.countExtra(rowLength.items[i]);
        if (indicator) model.addGeneral({ name: rowName, kind: "indicator", ...indicator, row });
        else if (products) model.addGeneral({ name: rowName, kind: "quadratic", row, products });
        continue;
      }
      nextOf[i] = draft.index.length;
      draft.index.length += rowLength.items[i];
      draft.value.length += rowLength.items[i];
      const row = draft.endRow(lower, upper, rowName);
      if (rowSections[i] === "LAZYCONS") draft.lazy.add(row);
    }
    for (let k = 0; k < entryRow.length; k++) {
      const i = entryRow.items[k];
      if (nextOf[i] < 0) {
        apart.get(i)?.index.push(entryColumn.items[k]);
        apart.get(i)?.value.push(entryValue.items[k]);
      } else {
        draft.index.items[nextOf[i]] = entryColumn.items[k];
        draft.value.items[nextOf[i]++] = entryValue.items[k];
      }
    }
  }

  assembleRows();
  bounds.finish(dialect.writer !== "lp_solve");
  if (rowSections.includes("USERCUTS")) model.notes.push(CUTS_LEFT_OUT);
  const maximize = sense ?? dialect.isMaximum;
  if (dialect.negatesCosts(sense !== undefined))
    for (let j = 0; j < columns.size; j++) draft.cost.items[j] = 0 - draft.cost.items[j];
  const offset = dialect.constantSign(maximize) * rhsOf(OBJECTIVE) + 0;
  if (offset !== 0 && dialect.writer)
    model.notes.push(`The objective's constant was read as ${offset}, as ${dialect.writer} means it.`);
  const products = extensions.products.get(OBJECTIVE);
  const quadratic = products?.coefficient.some(Boolean) ? products : undefined;
  return remarks.apply(model.finish({ name, maximize, offset, quadratic }), model.notes);
}

/** Free format reads every fixed file too, except one with spaces in its names. */
export function readMps(text: string, limits: Limits): ModelRequest {
  if (isOneLine(text)) throw unreadable(`This is not an MPS file that can be read. ${NEWLINES_LOST}`);
  let furthest = new FileFault("");
  for (const layout of ["free", "fixed"] as const) {
    try {
      return parse(text, layout, limits);
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      if (error.line > furthest.line) furthest = error;
    }
  }
  throw unreadable(`MPS line ${furthest.line}: ${furthest.message}`);
}
