import type { Limits } from "../../model/draft.ts";
import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import { CUTS_LEFT_OUT, FileFault, FileModel, unsolvable } from "../file-model.ts";
import type { ModelRequest } from "../model-request.ts";
import { remarkReader } from "../remarks.ts";
import { isOneLine, NEWLINES_LOST } from "../text.ts";
import { boundsReader } from "./bounds.ts";
import { columnsReader } from "./columns.ts";
import { Dialect } from "./dialect.ts";
import { extensionsReader } from "./extensions.ts";
import { type Section, type Spacing, walkLines } from "./lines.ts";
import { OBJECTIVE, RowTable } from "./rows.ts";
import { Sets } from "./sets.ts";

function isMaximum(word: string): boolean {
  if (!/^(?:max|min)(?:imi[sz]e|imum)?$/i.test(word))
    throw new FileFault(`OBJSENSE is ${quote(word)}; write MAX or MIN.`);
  return /^max/i.test(word);
}

/** From the third field on, a dollar sign or a star that starts no name starts a comment. */
function withoutComment(fields: string[], { numbers }: RowTable, { columns }: FileModel): string[] {
  for (let k = 2; k < fields.length; k++) {
    const field = fields[k];
    if ((field[0] === "$" || field[0] === "*") && !numbers.has(field) && !columns.has(field)) return fields.slice(0, k);
  }
  return fields;
}

/** Refuses what only the whole file can show to be wrong. */
function checkAtEnd(
  { numbers, objectiveName }: RowTable,
  { columns }: FileModel,
  extensions: ReturnType<typeof extensionsReader>,
): void {
  if (columns.size === 0) throw new FileFault("the file has no columns, so it holds no model.");
  if (objectiveName !== undefined && numbers.get(objectiveName) !== OBJECTIVE)
    throw new FileFault(`OBJNAME is ${quote(objectiveName)}; it must come before ROWS and name a row of type N.`);
  if ([...extensions.indicators.keys()].some((row) => extensions.products.has(row)))
    throw unsolvable("an indicator on a quadratic row", "Give the products a variable of their own.");
}

function parse(text: string, layout: Spacing, limits: Limits): ModelRequest {
  const model = new FileModel(limits);
  const { draft, columns } = model;
  const remarks = remarkReader();
  const dialect = new Dialect();
  const rows = new RowTable(limits);
  const sets = { RHS: new Sets("RHS"), RANGES: new Sets("RANGES"), BOUNDS: new Sets("BOUNDS") };
  const bounds = boundsReader(model, sets.BOUNDS);
  const extensions = extensionsReader(model, (name) => rows.named(name), OBJECTIVE);
  const matrix = columnsReader(model, rows, extensions, limits);
  let name = "";
  let sense: boolean | undefined;
  let current: Section | undefined;

  function readHeader(section: Section, rest: string): void {
    if (current === "RHS" || current === "RANGES" || current === "BOUNDS") sets[current].finish(model);
    current = section;
    extensions.header(section, rest);
    if (section === "NAME") name = rest;
    else if (section === "OBJSENSE" && rest) sense = isMaximum(rest);
    else if (section === "OBJNAME" && rest) rows.objectiveName = rest;
    else if (section === "ENDATA") checkAtEnd(rows, model, extensions);
  }

  walkLines(text, layout, {
    comment(comment, line) {
      dialect.hear(comment);
      remarks.read(comment, line);
    },
    header: readHeader,
    data(section, all, indent) {
      const fields = withoutComment(all, rows, model);
      if (fields.length === 0) throw new FileFault("the line has no fields.");
      if (section === "COLUMNS") matrix.read(fields, indent);
      else if (section === "ROWS" || section === "LAZYCONS" || section === "USERCUTS")
        rows.declare(fields, section, text);
      else if (section === "RHS" || section === "RANGES") rows.readValues(section, fields, sets[section]);
      else if (section === "BOUNDS") bounds.read(fields);
      else extensions.data(section, fields, indent);
    },
  });

  matrix.finish();
  bounds.finish(dialect.writer !== "lp_solve");
  if (rows.sections.includes("USERCUTS")) model.notes.push(CUTS_LEFT_OUT);
  const maximize = sense ?? dialect.isMaximum;
  if (dialect.negatesCosts(sense !== undefined))
    for (let j = 0; j < columns.size; j++) draft.cost.items[j] = 0 - draft.cost.items[j];
  const offset = dialect.constantSign(maximize) * rows.rightHandSide(OBJECTIVE) + 0;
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
