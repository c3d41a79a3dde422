import type { General } from "../../model/general.ts";
import { type Products, type Row, rowOf, type SparseVector } from "../../model/problem.ts";
import type { ValidRequest } from "../model-request.ts";
import { mergedProducts, operandsOf, prepareFile } from "../prepare-file.ts";
import { remarkText } from "../remarks.ts";
import { FILE_INFINITY, type TextBuilder } from "../text.ts";
import { isKeyword } from "./sections.ts";

const LINE_LENGTH = 100;

/** "e1" after a coefficient could be taken for its exponent. */
const isSafe = (name: string) =>
  /^(?![eE](?:\d|$)|[sS][12]$)[A-Za-z_][\w.,()#$%&@!?{}|~]{0,254}(?<!,)$/.test(name) && !isKeyword(name);
/** In a function's list, a comma or a parenthesis of a name could be taken for the list's own. */
const isSafeInList = (name: string) => isSafe(name) && !/[,()]/.test(name);
const signed = (value: number) => `${value < 0 ? "-" : "+"} ${Math.abs(value)}`;
const bound = (value: number) => (Number.isFinite(value) ? String(value) : value < 0 ? "-inf" : "+inf");

function sideOf({ lower, upper }: Row): string {
  if (lower === upper) return `= ${lower}`;
  return upper === Infinity ? `>= ${Math.max(lower, -FILE_INFINITY)}` : `<= ${upper}`;
}

export function writeLp(request: ValidRequest, out: TextBuilder): void {
  const hasLists = request.model.general.some((general) => "result" in general);
  // cbc takes no name longer than 100.
  const isKept = (name: string) =>
    (hasLists ? isSafeInList : isSafe)(name) && !(request.isPortable && name.length > 100);
  const { model, semicontinuous, freshRowName, remarks } = prepareFile(request, "LP", isKept);
  const { variableName, rowName } = model;

  function statement(label: string, words: string[]): void {
    let line = ` ${label}:`;
    for (const [k, word] of words.entries()) {
      // A row's last word stays with the one before, as a line that starts with a number may be misread.
      if (line.length > LINE_LENGTH && k < words.length - 1) {
        out.add(`${line}\n`);
        line = "  ";
      }
      line += ` ${word}`;
    }
    out.add(`${line}\n`);
  }
  const termsOf = ({ index, value }: SparseVector) =>
    index.length === 0
      ? [`0 ${variableName[0]}`]
      : Array.from(index, (j, k) => `${signed(value[k])} ${variableName[j]}`);
  const bracketed = (products: Products, factor: number) => {
    const terms = mergedProducts(products).map(
      ([i, j, value]) => `${signed(factor * value)} ${variableName[i]} * ${variableName[j]}`,
    );
    return terms.length === 0 ? [] : ["+ [", ...terms, factor === 1 ? "]" : `] / ${factor}`];
  };
  function section<T>(title: string, items: T[], write: (item: T) => void): void {
    if (items.length > 0) out.add(`${title}\n`);
    for (const item of items) write(item);
  }
  const list = (title: string, columns: number[]) => section(title, columns, (j) => out.add(` ${variableName[j]}\n`));

  function writeGeneral(general: General): void {
    const { name } = general;
    if (general.kind === "indicator" && general.row)
      statement(name, [
        `${variableName[general.binary]} = ${general.value} ->`,
        ...termsOf(general.row),
        sideOf(general.row),
      ]);
    else if (general.kind === "quadratic")
      statement(name, [...termsOf(general.row), ...bracketed(general.products, 1), sideOf(general.row)]);
    else if ("members" in general)
      statement(name, [
        `S${general.kind[3]}::`,
        ...general.members.map((j, k) => `${variableName[j]}:${general.weights[k] ?? k + 1}`),
      ]);
    else if ("result" in general) {
      const operands = operandsOf(general, variableName).map((word, k) => (k === 0 ? word : `, ${word}`));
      statement(name, [`${variableName[general.result]} = ${general.kind.toUpperCase()} (`, ...operands, ")"]);
    }
  }

  for (const remark of remarks) out.add(`\\ ${remarkText(remark)}\n`);
  out.add(model.maximize ? "Maximize\n" : "Minimize\n");
  // Every variable is in the objective, even at 0, which keeps their order.
  statement(freshRowName("obj"), [
    ...termsOf({ index: variableName.map((_, j) => j), value: model.cost }),
    ...(model.quadratic ? bracketed(model.quadratic, 2) : []),
    ...(model.offset === 0 ? [] : [signed(model.offset)]),
  ]);

  out.add("Subject To\n");
  for (const general of model.general) if ("row" in general) writeGeneral(general);
  // glpsol refuses a file without a row.
  if (request.isPortable && rowName.length === 0) statement(freshRowName("none"), [`0 ${variableName[0]}`, ">= 0"]);
  rowName.forEach((name, i) => {
    if (model.lazy.has(i) !== model.lazy.has(i - 1)) out.add(model.lazy.has(i) ? "Lazy Constraints\n" : "Subject To\n");
    const row = rowOf(model, i);
    if (row.lower === row.upper || row.lower === -Infinity || row.upper === Infinity)
      statement(name, [...termsOf(row), sideOf(row)]);
    else {
      // Most readers have no ranged rows, so each side is a row of its own.
      const second = freshRowName(`${name.slice(0, 80)}_upper`);
      out.add(`\\ ${remarkText({ range: [name, second] })}\n`);
      statement(name, [...termsOf(row), `>= ${row.lower}`]);
      statement(second, [...termsOf(row), `<= ${row.upper}`]);
    }
  });

  out.add("Bounds\n");
  variableName.forEach((name, j) => {
    const [lower, upper] = [model.lower[j], model.upper[j]];
    if (lower === -Infinity && upper === Infinity) out.add(` ${name} free\n`);
    else if (lower !== 0 || upper !== Infinity) out.add(` ${bound(lower)} <= ${name} <= ${bound(upper)}\n`);
  });
  list(
    "General",
    [...variableName.keys()].filter((j) => model.integer[j]),
  );
  list("Semi-Continuous", [...semicontinuous]);
  section(
    "SOS",
    model.general.filter((general) => "members" in general),
    writeGeneral,
  );
  section(
    "General Constraints",
    model.general.filter((general) => "result" in general),
    writeGeneral,
  );
  out.add("End\n");
}
