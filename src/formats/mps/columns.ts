// The COLUMNS section. An MPS file lists the matrix by columns, so its entries are kept as they come, and sorted into
// rows at the end.

import { type Limits, List } from "../../model/draft.ts";
import { quote } from "../../model/wording.ts";
import type { FileModel } from "../file-model.ts";
import { FileFault, unsolvable } from "../file-model.ts";
import type { extensionsReader } from "./extensions.ts";
import { number } from "./lines.ts";
import type { RowTable } from "./rows.ts";
import { OBJECTIVE, requirePairs } from "./rows.ts";

/** A line of COLUMNS whose first field starts here has left its column's name out. */
const SECOND_NAME_COLUMN = 12;

type Extensions = ReturnType<typeof extensionsReader>;

interface Entries {
  entryRow: List<Int32Array>;
  entryColumn: List<Int32Array>;
  entryValue: List<Float64Array>;
}

export function columnsReader(model: FileModel, rows: RowTable, extensions: Extensions, limits: Limits) {
  const { draft } = model;
  const entryRow = new List(new Int32Array(256), "terms", limits.maxTerms);
  const entryColumn = new List(new Int32Array(256), "terms", limits.maxTerms);
  const entryValue = new List(new Float64Array(256), "terms", limits.maxTerms);
  const lastEntryOf: number[] = [];
  let column = -1;
  let inIntegers = false;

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
    if (fields.length <= 4 && marker?.length >= 6 && /^['"]?MARKER['"]?$/i.test(marker) && !rows.numbers.has(marker)) {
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
      const row = rows.named(fields[k]);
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
        rows.lengths.items[row]++;
      }
    }
  }

  return {
    read: readColumn,
    finish: () => assembleRows(model, rows, extensions, { entryRow, entryColumn, entryValue }),
  };
}

/** Sorts the entries into rows. Those of a row that is a general constraint go to it, and those of a cut nowhere. */
function assembleRows(model: FileModel, rows: RowTable, extensions: Extensions, entries: Entries): void {
  const { draft } = model;
  const { entryRow, entryColumn, entryValue } = entries;
  draft.index.reserve(entryRow.length);
  draft.value.reserve(entryRow.length);
  const nextOf = new Int32Array(rows.types.length).fill(-1);
  const apart = new Map<number, { index: number[]; value: number[] }>();
  for (const [rowName, i] of rows.numbers) {
    if (i === OBJECTIVE || rows.sections[i] === "USERCUTS") continue;
    const [lower, upper] = rows.sides(i);
    const [indicator, products] = [
      extensions.indicators.get(i),
      rows.types[i] === "N" ? undefined : extensions.products.get(i),
    ];
    if (indicator || products?.coefficient.some(Boolean)) {
      const row = { index: [], value: [], lower, upper };
      apart.set(i, row);
      draft.countExtra(rows.lengths.items[i]);
      if (indicator) model.addGeneral({ name: rowName, kind: "indicator", ...indicator, row });
      else if (products) model.addGeneral({ name: rowName, kind: "quadratic", row, products });
      continue;
    }
    nextOf[i] = draft.index.length;
    draft.index.length += rows.lengths.items[i];
    draft.value.length += rows.lengths.items[i];
    const row = draft.endRow(lower, upper, rowName);
    if (rows.sections[i] === "LAZYCONS") draft.lazy.add(row);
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
