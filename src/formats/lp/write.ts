import { rowOf, type SparseVector } from "../../model/problem.ts";
import type { ValidRequest } from "../model-request.ts";
import { prepareFile, remarkText } from "../remarks.ts";
import type { TextBuilder } from "../text.ts";
import { FILE_INFINITY } from "../text.ts";
import { isKeyword } from "./lexer.ts";

const LINE_LENGTH = 100;

/** "e1" after a coefficient could be taken for its exponent. */
const isSafe = (name: string) =>
  /^(?![eE](?:\d|$))[A-Za-z_][\w.,()#$%&@!?{}|~]{0,254}(?<!,)$/.test(name) && !isKeyword(name);
const signed = (value: number) => `${value < 0 ? "-" : "+"} ${Math.abs(value)}`;
const bound = (value: number) => (Number.isFinite(value) ? String(value) : value < 0 ? "-inf" : "+inf");

export function writeLp(request: ValidRequest, out: TextBuilder): void {
  const { model } = request;
  const { variableName, rowName, freshRowName, remarks } = prepareFile(request, "LP", isSafe);
  const statement = (label: string, { index, value }: SparseVector, end: string) => {
    let line = ` ${label}:${index.length === 0 ? ` 0 ${variableName[0]}` : ""}`;
    for (let k = 0; k < index.length; k++) {
      if (line.length > LINE_LENGTH) {
        out.add(`${line}\n`);
        line = "  ";
      }
      line += ` ${signed(value[k])} ${variableName[index[k]]}`;
    }
    out.add(`${line}${end}\n`);
  };

  for (const remark of remarks) out.add(`\\ ${remarkText(remark)}\n`);
  out.add(model.maximize ? "Maximize\n" : "Minimize\n");
  // Every variable is in the objective, even at 0, which keeps their order.
  statement(
    freshRowName("obj"),
    { index: variableName.map((_, j) => j), value: model.cost },
    model.offset === 0 ? "" : ` ${signed(model.offset)}`,
  );

  out.add("Subject To\n");
  rowName.forEach((name, i) => {
    if (model.lazy.has(i) !== model.lazy.has(i - 1)) out.add(model.lazy.has(i) ? "Lazy Constraints\n" : "Subject To\n");
    const row = rowOf(model, i);
    if (row.lower === row.upper) statement(name, row, ` = ${row.lower}`);
    else if (row.upper === Infinity) statement(name, row, ` >= ${Math.max(row.lower, -FILE_INFINITY)}`);
    else if (row.lower === -Infinity) statement(name, row, ` <= ${row.upper}`);
    else {
      // Most readers have no ranged rows, so each side is a row of its own.
      const second = freshRowName(`${name}_upper`);
      out.add(`\\ ${remarkText({ range: [name, second] })}\n`);
      statement(name, row, ` >= ${row.lower}`);
      statement(second, row, ` <= ${row.upper}`);
    }
  });

  out.add("Bounds\n");
  variableName.forEach((name, j) => {
    const [lower, upper] = [model.lower[j], model.upper[j]];
    if (lower === -Infinity && upper === Infinity) out.add(` ${name} free\n`);
    else if (lower !== 0 || upper !== Infinity) out.add(` ${bound(lower)} <= ${name} <= ${bound(upper)}\n`);
  });
  if (model.integer.includes(1)) out.add("General\n");
  for (const [j, name] of variableName.entries()) if (model.integer[j]) out.add(` ${name}\n`);
  out.add("End\n");
}
