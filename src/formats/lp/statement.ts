import { quote } from "../../model/wording.ts";
import type { FileModel } from "../file-model.ts";
import { DECIMAL_COMMA } from "../text.ts";
import type { expressionReader } from "./expression.ts";
import type { Lexer } from "./lexer.ts";

/** What the reader of each kind of statement works with. */
export interface Reading {
  lexer: Lexer;
  model: FileModel;
  expressions: ReturnType<typeof expressionReader>;
}

export const atSectionEnd = (lexer: Lexer): boolean => lexer.is("section") || lexer.is("eof");

/** Refuses whatever follows a row or a bound on its line. */
export function endStatement(lexer: Lexer): void {
  if (!lexer.onSameLine() || lexer.is("label") || atSectionEnd(lexer)) return;
  const advice = lexer.is("number") ? DECIMAL_COMMA : "Put + or - between terms, and each row on its own line.";
  throw lexer.fail(`${quote(lexer.token.text)} follows the right-hand side. ${advice}`);
}
