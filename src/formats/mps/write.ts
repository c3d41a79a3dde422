import { byColumns } from "../../model/problem.ts";
import type { ValidRequest } from "../model-request.ts";
import { prepareFile, remarkText } from "../remarks.ts";
import type { TextBuilder } from "../text.ts";
import { FILE_INFINITY } from "../text.ts";
import { decimalSum } from "./decimal.ts";

/** Words that some reader would take for a section, a marker or the name of a set. */
const RESERVED =
  /^(?:NAME|OBJ_?SEN[SC]E?|OBJNAME|ROWS|COLUMNS|RHS|RANGES|RNG|BOUNDS|BND|ENDATA|MARKER|SOS|SETS|Q(?:UADOBJ|C?MATRIX|SECTION)|CSECTION|INDICATORS)$/i;
const isSafe = (name: string) => /^(?![*$#'"/])[!-~]{1,255}$/.test(name) && !RESERVED.test(name);

function boundsOf(lower: number, upper: number, integer: boolean): [string, number?][] {
  if (lower === upper) return [["FX", lower]];
  if (lower === -Infinity && upper === Infinity) return [["FR"]];
  // Readers differ on the defaults of integers and after a negative upper bound, so those get both sides.
  const bounds: [string, number?][] = [];
  if (lower === -Infinity) bounds.push(["MI"]);
  else if (lower !== 0 || upper < 0) bounds.push(["LO", lower]);
  if (upper !== Infinity) bounds.push(["UP", upper]);
  else if (integer) bounds.push(["PL"]);
  return bounds;
}

/** Free MPS, set in the fixed columns as far as names and numbers allow. */
export function writeMps(request: ValidRequest, out: TextBuilder): void {
  const { model } = request;
  const { variableName, rowName, freshRowName, remarks } = prepareFile(request, "MPS", isSafe);
  const { rowLower, rowUpper } = model;
  const objective = freshRowName("COST");

  const line = (type: string, first: string, second = "", value: number | string = "") =>
    out.add(`${` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value}`.trimEnd()}\n`);

  for (const remark of remarks) out.add(`* ${remarkText(remark)}\n`);
  out.add(
    `${`NAME          ${isSafe(model.name) ? model.name : ""}`.trimEnd()}\n${model.maximize ? "OBJSENSE\n    MAX\n" : ""}ROWS\n`,
  );
  line("N", objective);
  const typeOf = (i: number) =>
    rowLower[i] === rowUpper[i] ? "E" : rowLower[i] > -Infinity ? "G" : rowUpper[i] < Infinity ? "L" : "N";
  for (const [i, name] of rowName.entries()) line(typeOf(i), name);

  out.add("COLUMNS\n");
  const { columnStart, row, value } = byColumns(model);
  const marker = (kind: string) => line("", "MARKER", "'MARKER'", `${" ".repeat(15)}'${kind}'`);
  variableName.forEach((name, j) => {
    if (model.integer[j] && !model.integer[j - 1]) marker("INTORG");
    if (model.cost[j] !== 0 || columnStart[j] === columnStart[j + 1]) line("", name, objective, model.cost[j]);
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) line("", name, rowName[row[k]], value[k]);
    if (model.integer[j] && !model.integer[j + 1]) marker("INTEND");
  });

  out.add("RHS\n");
  if (model.offset !== 0) line("", "RHS", objective, -model.offset);
  const ranged: number[] = [];
  rowName.forEach((name, i) => {
    const rhs = rowLower[i] > -Infinity ? rowLower[i] : rowUpper[i];
    if (rhs !== 0 && Math.abs(rhs) < FILE_INFINITY) line("", "RHS", name, rhs);
    if (rowLower[i] < rowUpper[i] && rowUpper[i] - rowLower[i] < Infinity) ranged.push(i);
  });
  if (ranged.length > 0) out.add("RANGES\n");
  for (const i of ranged) line("", "RNG", rowName[i], decimalSum(String(rowUpper[i]), -1, String(rowLower[i])));

  out.add("BOUNDS\n");
  variableName.forEach((name, j) => {
    for (const [type, bound] of boundsOf(model.lower[j], model.upper[j], model.integer[j] === 1))
      line(type, "BND", name, bound);
  });
  out.add("ENDATA\n");
}
