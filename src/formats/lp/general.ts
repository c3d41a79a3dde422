// The sections of an LP file that have a syntax of their own: special ordered sets, and functions such as MAX.

import { parseNumber } from "../text.ts";
import type { Reading } from "./statement.ts";

const SOS_HEADER = /(?:(\S{1,300}?)[ \t]*:\s*)?S([12])[ \t]*::/iy;
const SOS_MEMBER = /(\S{1,300}?)[ \t]*:[ \t]*([+-]?[\d.]+(?:e[+-]?\d+)?)(?:[ \t]*,|(?=\s|\\|$))/iy;
const FUNCTION = /(?:(\S{1,300}?)[ \t]*:\s+)?(\S{1,300}?)\s*=\s*([A-Za-z]\w*)\s*(?:\([^()\r\n]{0,40}\)\s*)?\(/y;
const OPERAND = /((?:[^\s,()[\]]|\[[^\s\]]{0,300}\]|\([^\s()]{0,300}\))+)|,/y;
const CLOSE = /\)/y;

export function readSos({ lexer, model }: Reading): void {
  lexer.raw((match, line) => {
    let header = match(SOS_HEADER);
    if (!header)
      throw lexer.fail(
        'a set has the form "name: S1:: x:1 y:2", with S1 or S2, and a weight for each variable.',
        line(),
      );
    while (header) {
      const [, name = "", type] = header;
      const members: [number, number][] = [];
      for (header = match(SOS_HEADER); !header; header = match(SOS_HEADER)) {
        const member = match(SOS_MEMBER);
        if (!member) break;
        model.draft.countExtra(1);
        members.push([model.column(member[1]), parseNumber(member[2]) ?? Number.NaN]);
      }
      model.addSos(name, Number(type), members);
    }
  });
}

/** Returns false for a statement that is no function, such as an indicator. */
export const readFunction = ({ lexer, model }: Reading): boolean =>
  lexer.raw((match, line) => {
    const [, name = "", result, kind] = match(FUNCTION) ?? [];
    if (!kind) return false;
    const words: string[] = [];
    for (let operand = match(OPERAND); operand; operand = match(OPERAND)) {
      model.draft.countExtra(1);
      if (operand[1]) words.push(operand[1]);
    }
    model.addFunction(name, kind, result, words);
    if (!match(CLOSE)) throw lexer.fail(`the list of ${kind} is not closed. Write ${kind} ( x , y ).`, line());
    return true;
  });
