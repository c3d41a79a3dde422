import type { General } from "../../model/general.ts";
import type { Model } from "../../model/model.ts";
import { byColumns, extended, type Products } from "../../model/problem.ts";
import type { ValidRequest } from "../model-request.ts";
import { mergedProducts, operandsOf, prepareFile } from "../prepare-file.ts";
import { remarkText } from "../remarks.ts";
import { FILE_INFINITY, parseNumber, type TextBuilder } from "../text.ts";
import { decimalSum } from "./decimal.ts";

/** Words that some reader would take for a section, a marker or the name of a set. */
const RESERVED =
  /^(?:NAME|OBJ_?SEN[SC]E?|OBJNAME|ROWS|COLUMNS|RHS|RANGES|RNG|BOUNDS|BND|ENDATA|MARKER|SOS|SETS|Q(?:UADOBJ|C?MATRIX|SECTION)|CSECTION|INDICATORS)$/i;
const isSafe = (name: string) => /^(?![*$#'"/])[!-~]{1,255}$/.test(name) && !RESERVED.test(name);
/** In the sections of general constraints, a field's place doesn't show whether it is a name, a number or a set's type. */
const isSafeInList = (name: string) => isSafe(name) && parseNumber(name) === undefined && !/^S\d$|:/i.test(name);
/** cbc takes a lone sign for part of a number, and no name longer than this. */
const isPortableName = (name: string) => isSafe(name) && name.length <= 100 && !/^[+-]/.test(name);

type Line = (type: string, first: string, second?: string, value?: number | string) => void;

function boundsOf(lower: number, upper: number, integer: boolean): [string, number?][] {
  if (lower === upper) return [["FX", lower]];
  if (lower === -Infinity && upper === Infinity) return [["FR"]];
  // Readers differ on the defaults of integers and after a negative upper bound, so those get both sides.
  // PuLP's reader needs a value even for PL.
  const bounds: [string, number?][] = [];
  if (lower === -Infinity) bounds.push(["MI"]);
  else if (lower !== 0 || upper < 0) bounds.push(["LO", lower]);
  if (upper !== Infinity) bounds.push(["UP", upper]);
  else if (integer) bounds.push(["PL", FILE_INFINITY]);
  return bounds;
}

/** The row of an indicator or of a quadratic constraint stands among the others. */
function withGeneralRows(model: Model): Model {
  const parts = model.general.flatMap((one) => ("row" in one && one.row ? [{ name: one.name, row: one.row }] : []));
  if (parts.length === 0) return model;
  return {
    ...extended(
      model,
      [],
      parts.map(({ row }) => row),
    ),
    rowName: model.rowName.concat(parts.map(({ name }) => name)),
  };
}

function writeExtensions({ variableName, quadratic, general }: Model, out: TextBuilder, line: Line): void {
  function section(title: string, applies: (one: General) => boolean, write: (one: General) => void): void {
    if (general.some(applies)) out.add(`${title}\n`);
    for (const one of general) if (applies(one)) write(one);
  }
  const entries = (products: Products) =>
    mergedProducts(products).map(([i, j, value]) => [variableName[i], variableName[j], value] as const);

  section(
    "SOS",
    (one) => "members" in one,
    (one) => {
      if (!("members" in one)) return;
      line(`S${one.kind[3]}`, one.name);
      for (const [k, j] of one.members.entries()) line("", variableName[j], String(one.weights[k] ?? k + 1));
    },
  );
  // QUADOBJ is one triangle of Q in x'Qx / 2, and QCMATRIX all of Q in x'Qx.
  if (quadratic) out.add("QUADOBJ\n");
  for (const [a, b, value] of quadratic ? entries(quadratic) : []) line("", a, b, a === b ? 2 * value : value);
  for (const one of general) {
    if (one.kind !== "quadratic") continue;
    out.add(`QCMATRIX   ${one.name}\n`);
    for (const [a, b, value] of entries(one.products)) {
      line("", a, b, a === b ? value : value / 2);
      if (a !== b) line("", b, a, value / 2);
    }
  }
  section(
    "INDICATORS",
    (one) => one.kind === "indicator",
    (one) => {
      if (one.kind === "indicator") line("IF", one.name, variableName[one.binary], one.value);
    },
  );
  section(
    "GENCONS",
    (one) => "result" in one,
    (one) => {
      if (!("result" in one)) return;
      line(one.kind.toUpperCase(), one.name);
      for (const word of [variableName[one.result], ...operandsOf(one, variableName)]) line("", word);
    },
  );
}

/** Free MPS, set in the fixed columns as far as names and numbers allow. */
export function writeMps(request: ValidRequest, out: TextBuilder): void {
  const safe = request.isPortable ? isPortableName : request.model.general.length > 0 ? isSafeInList : isSafe;
  const { model: plain, semicontinuous, freshRowName, remarks } = prepareFile(request, "MPS", safe);
  const model = withGeneralRows(plain);
  const { variableName, rowName, rowLower, rowUpper } = model;
  const objective = freshRowName("COST");

  const line: Line = (type, first, second = "", value = "") =>
    out.add(`${` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value}`.trimEnd()}\n`);

  for (const remark of remarks) out.add(`* ${remarkText(remark)}\n`);
  const name = safe(model.name) ? model.name : "";
  // Without FREE there, cbc guesses at fixed columns.
  const title = request.isPortable ? `${name || "model"} FREE` : name;
  if (request.isPortable) out.add(`* ${remarkText({ model: model.name })}\n`);
  out.add(`${`NAME          ${title}`.trimEnd()}\n${model.maximize ? "OBJSENSE\n    MAX\n" : ""}ROWS\n`);
  line("N", objective);
  const typeOf = (i: number) =>
    rowLower[i] === rowUpper[i] ? "E" : rowLower[i] > -Infinity ? "G" : rowUpper[i] < Infinity ? "L" : "N";
  for (const [i, row] of rowName.entries()) if (!model.lazy.has(i)) line(typeOf(i), row);
  if (model.lazy.size > 0) out.add("LAZYCONS\n");
  for (const i of model.lazy) line(typeOf(i), rowName[i]);

  out.add("COLUMNS\n");
  const { columnStart, row, value } = byColumns(model);
  const marker = (kind: string) => line("", "MARKER", "'MARKER'", `${" ".repeat(15)}'${kind}'`);
  variableName.forEach((column, j) => {
    if (model.integer[j] && !model.integer[j - 1]) marker("INTORG");
    if (model.cost[j] !== 0 || columnStart[j] === columnStart[j + 1]) line("", column, objective, model.cost[j]);
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) line("", column, rowName[row[k]], value[k]);
    if (model.integer[j] && !model.integer[j + 1]) marker("INTEND");
  });

  out.add("RHS\n");
  if (model.offset !== 0) line("", "RHS", objective, -model.offset);
  const ranged: number[] = [];
  rowName.forEach((subject, i) => {
    const rhs = rowLower[i] > -Infinity ? rowLower[i] : rowUpper[i];
    if (rhs !== 0 && Math.abs(rhs) < FILE_INFINITY) line("", "RHS", subject, rhs);
    if (rowLower[i] < rowUpper[i] && rowUpper[i] - rowLower[i] < Infinity) ranged.push(i);
  });
  if (ranged.length > 0) out.add("RANGES\n");
  for (const i of ranged) line("", "RNG", rowName[i], decimalSum(String(rowUpper[i]), -1, String(rowLower[i])));

  out.add("BOUNDS\n");
  variableName.forEach((column, j) => {
    const [lower, upper] = [model.lower[j], model.upper[j]];
    const bounds: [string, number?][] = semicontinuous.has(j)
      ? [lower === -Infinity ? ["MI"] : ["LO", lower], ["SC", Math.min(upper, FILE_INFINITY)]]
      : boundsOf(lower, upper, model.integer[j] === 1);
    for (const [type, bound] of bounds) line(type, "BND", column, bound);
  });
  writeExtensions(model, out, line);
  out.add("ENDATA\n");
}
