// A `NamedSolution` as JSON, as protobuf and as CSV. Each is written straight from the arrays, in the model's order.

import { base64Encode } from "@bufbuild/protobuf/wire";
import type { Answer } from "../answer.ts";
import { WireWriter } from "../binary/wire.ts";
import { writeBinaryAnswer } from "../binary/write.ts";
import { csvCell, csvFile } from "../csv.ts";
import { writeJsonAnswer } from "../json/write.ts";
import { MPSolverResponseStatusSchema } from "../messages.ts";
import { type Legend, partsOf } from "./legend.ts";

/** The fields that both kinds of answer have. */
const shared = ({ variableValue, dualValue, reducedCost, additionalSolutions, ...rest }: Answer): Answer => rest;

const number = (value: number) => (Number.isFinite(value) ? `${value}` : `"${value}"`);

/** What stands before each name's value: a comma and the key. Few names need escapes, so all are tested at once. */
function keysOf(names: string[]): string[] {
  const isPlain = /^[ !#-[\]-~]*$/.test(names.join(""));
  return names.map((name, k) => `${k > 0 ? "," : ""}${isPlain ? `"${name}"` : JSON.stringify(name)}:`);
}

function jsonObject(keys: string[], item: (k: number) => string): string {
  let text = "{";
  for (let k = 0; k < keys.length; k++) text += keys[k] + item(k);
  return `${text}}`;
}

/** The fields that hold an answer's point: its variables, its rows and its reduced costs. `finite` prints each such number. */
export function jsonTables(answer: Answer, legend: Legend, finite?: (value: number) => string): string {
  const { dualValue, reducedCost } = answer;
  const point = answer.variableValue as Float64Array;
  const { activities, slacks } = partsOf(legend, point);
  const print = finite ? (value: number) => (Number.isFinite(value) ? finite(value) : number(value)) : number;
  const variables = keysOf(legend.variables);
  const byVariable = (values: Float64Array) => jsonObject(variables, (j) => print(values[j]));
  const row = (i: number) =>
    `{"activity":${print(activities[i])}${Number.isFinite(slacks[i]) ? `,"slack":${print(slacks[i])}` : ""}${dualValue ? `,"dual":${print(dualValue[i])}` : ""}}`;
  const tables = `"variables":${byVariable(point)},"constraints":${jsonObject(keysOf(legend.rows), row)}`;
  return reducedCost ? `${tables},"reducedCosts":${byVariable(reducedCost)}` : tables;
}

/** `tables` takes the place of `jsonTables`. */
export function namedJsonObject(answer: Answer, legend: Legend, tables?: string): string {
  const { variableValue, additionalSolutions = [] } = answer;
  if (!variableValue) return writeJsonAnswer(shared(answer)).slice(0, -1);
  const { solveInfo, log, ...head } = shared(answer);
  const { objectives } = partsOf(legend, variableValue);
  const keys = additionalSolutions.length > 0 ? keysOf(legend.variables) : [];
  const others = additionalSolutions.map(
    ({ objectiveValue, variableValue: x }) =>
      `{"objectiveValue":${number(objectiveValue)},"variables":${jsonObject(keys, (j) => number(x[j]))}}`,
  );
  const members = (text: string) => text.slice(1, -2);
  const fields = [
    members(writeJsonAnswer(head)),
    objectives.length > 0 && `"objectiveValues":[${Array.from(objectives, number)}]`,
    tables ?? jsonTables(answer, legend),
    others.length > 0 && `"additionalSolutions":[${others}]`,
    solveInfo && `"solveInfo":${JSON.stringify(solveInfo)}`,
    log && `"solverSpecificInfo":"${base64Encode(new TextEncoder().encode(log))}"`,
  ];
  return `{${fields.reduce((text, field) => (field ? `${text},${field}` : text))}}`;
}

export const writeNamedJson = (answer: Answer, legend: Legend): string => `${namedJsonObject(answer, legend)}\n`;

export function writeNamedBinary(answer: Answer, legend: Legend): Uint8Array {
  const { variableValue, dualValue, reducedCost, additionalSolutions = [] } = answer;
  const out = new WireWriter(64 + 32 * (legend.variables.length + 2 * legend.rows.length));
  out.raw(writeBinaryAnswer(shared(answer)));
  if (!variableValue) return out.finish();
  const { activities, slacks, objectives } = partsOf(legend, variableValue);
  function map(field: number, names: string[], writeValue: (k: number) => void): void {
    for (const [k, name] of names.entries())
      out.sized(field, () => {
        out.text(1, name);
        writeValue(k);
      });
  }
  const byVariable = (field: number, values: Float64Array) =>
    map(field, legend.variables, (j) => out.double(2, values[j]));
  out.doubles(20, objectives);
  byVariable(21, variableValue);
  map(22, legend.rows, (i) =>
    out.sized(2, () => {
      out.double(1, activities[i]);
      if (Number.isFinite(slacks[i])) out.double(2, slacks[i]);
      if (dualValue) out.double(3, dualValue[i]);
    }),
  );
  if (reducedCost) byVariable(23, reducedCost);
  for (const other of additionalSolutions)
    out.sized(24, () => {
      out.double(1, other.objectiveValue);
      byVariable(2, other.variableValue);
    });
  return out.finish();
}

export const CSV_COLUMNS = "kind,name,value,slack,dual,reducedCost,bound,message";

/** Without a legend there is only the status, as for a refusal. */
export function csvLines(answer: Answer, legend: Legend | undefined): string[] {
  const { status, statusStr, objectiveValue, bestObjectiveBound, variableValue: x, dualValue, reducedCost } = answer;
  const cell = (value: number | undefined) => (Number.isFinite(value) ? value : "");
  const lines = [`status,status,${MPSolverResponseStatusSchema.value[status].name},,,,,${csvCell(statusStr)}`];
  if (x && legend) {
    const { activities, slacks, objectives } = partsOf(legend, x);
    lines.push(`objective,objective,${cell(objectiveValue)},,,,${cell(bestObjectiveBound)},`);
    for (let k = 1; k < objectives.length; k++) lines.push(`objective,objective[${k}],${cell(objectives[k])},,,,,`);
    for (const [j, name] of legend.variables.entries())
      lines.push(`variable,${csvCell(name)},${cell(x[j])},,,${cell(reducedCost?.[j])},,`);
    for (const [i, name] of legend.rows.entries())
      lines.push(`constraint,${csvCell(name)},${cell(activities[i])},${cell(slacks[i])},${cell(dualValue?.[i])},,,`);
  }
  return lines;
}

export const writeCsv = (answer: Answer, legend: Legend | undefined): string =>
  csvFile([CSV_COLUMNS, ...csvLines(answer, legend)]);
