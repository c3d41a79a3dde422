// The tokens of a CPLEX LP file.
import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import { DECIMAL_COMMA } from "../text.ts";

export type Section =
  "minimize" | "maximize" | "rows" | "lazy" | "bounds" | "general" | "binary" | "unsupported" | "end";

export interface Token {
  /** A label is a name with a colon after it. */
  kind: "section" | "label" | "name" | "number" | "sign" | "relation" | "times" | "eof";
  /** For signs and relations, the plain spelling. */
  text: string;
  section?: Section;
  line: number;
}

const SECTION_WORDS: [Section, string][] = [
  ["minimize", "min(?:imi[sz]e|imum)?"],
  ["maximize", "max(?:imi[sz]e|imum)?"],
  ["rows", "subject[ \\t]+to|such[ \\t]+that|s\\.t\\.?|st\\.?"],
  ["lazy", "lazy[ \\t]+constraints"],
  ["unsupported", "general[ \\t]+constraints|user[ \\t]+cuts|semi-continuous|semis?|sos[12]?|pwl(?:obj)?"],
  ["bounds", "bounds?"],
  ["general", "generals?|gen|integers?"],
  ["binary", "binary|binaries|bin"],
  ["end", "end"],
];
const ANY_SECTION = SECTION_WORDS.map(([, words]) => `(${words})`).join("|");
/** A section's word opens a line. Followed by a relation or "free", or by a colon and more, it is a name. */
const SECTION = new RegExp(
  `(?:${ANY_SECTION})(?::[ \\t]*(?=[\\r\\n]|$)|(?=[\\s\\\\]|$)(?![ \\t]*(?:[:<>=]|free\\b)))`,
  "iy",
);
const OPENING = /(?:(min(?:imi[sz]e|imum)?)|(max(?:imi[sz]e|imum)?))(?:[ \t]*:|(?=[\s\\]|$))/iy;
const BLANK = /(?:[^\S\r\n]|\cZ)+|(\r{0,2}\n|\r)|\\([^\r\n]*)|(?:#|\/\/)(?=\s)[^\r\n]*/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const NAME = /([^\s\d.,;+\-−*^<>=≤≥:\\[\]][^\s+\-−*^<>=≤≥:\\]*)([ \t]*:)?/y;
const NUMERIC_LABEL = /(\d[\w.]*)[ \t]*:/y;
const RELATION = /[<>]=?|=[<>=]?|[≤≥]/y;

export const isKeyword = (name: string): boolean => KEYWORD.test(name);
const KEYWORD = new RegExp(`^(?:${ANY_SECTION}|free|inf.*|nan.*|subject|such|lazy|user)$`, "i");

const MISPLACED: [RegExp, string][] = [
  [
    /^(?:\[|\^)/,
    "quadratic terms are not supported in LP files here. Send the model as JSON or binary, which hold them.",
  ],
  [
    /^->/,
    "indicator constraints are not supported in LP files here. Send the model as JSON or binary, which hold them.",
  ],
  [/^,\d/, `a number has a comma in it. ${DECIMAL_COMMA}`],
  [/^;/, "semicolons belong to lp_solve's format. This service reads CPLEX LP: Maximize, Subject To, Bounds, End."],
];

export class Lexer {
  token: Token;
  /** The line on which the token before this one stood. */
  previousLine = 0;
  private at = 0;
  private line = 1;
  private readonly text: string;
  private readonly onComment: (comment: string, line: number) => void;

  constructor(text: string, onComment: (comment: string, line: number) => void) {
    this.text = text;
    this.onComment = onComment;
    this.token = this.scan();
  }

  fail(message: string, line = this.token.line): Error {
    return unreadable(`LP line ${line}: ${message}`);
  }

  unexpected(wanted: string): Error {
    const { kind, text } = this.token;
    if (kind === "eof")
      return this.fail(`expected ${wanted}, but the file ends, so it may be cut off. Its last line must be End.`);
    return this.fail(`expected ${wanted}, but found ${quote(text)}.`);
  }

  is(kind: Token["kind"]): boolean {
    return this.token.kind === kind;
  }

  /** The start of what is left on the line, from the current token on. */
  restOfLine(): string {
    return (this.token.text + this.text.slice(this.at, this.at + 80)).split(/[\r\n]/)[0];
  }

  next(): Token {
    const current = this.token;
    this.previousLine = current.line;
    this.token = this.scan();
    return current;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private scan(): Token {
    for (let blank = this.match(BLANK); blank; blank = this.match(BLANK)) {
      if (blank[1]) this.line++;
      if (blank[2]) this.onComment(blank[2], this.line);
    }
    const { line } = this;
    if (this.at >= this.text.length) return { kind: "eof", text: "", line };
    if (line > this.previousLine) {
      const word = this.match(this.previousLine === 0 ? OPENING : SECTION);
      if (word)
        return {
          kind: "section",
          text: word[0].trim(),
          section: SECTION_WORDS[word.slice(1).findIndex(Boolean)][0],
          line,
        };
      const label = this.match(NUMERIC_LABEL);
      if (label) return { kind: "label", text: label[1], line };
    }
    const first = this.text[this.at];
    if ("+-−*".includes(first) && this.text[this.at + 1] !== ">") {
      this.at++;
      return { kind: first === "*" ? "times" : "sign", text: first === "−" ? "-" : first, line };
    }
    const number = this.match(NUMBER);
    if (number) return { kind: "number", text: number[0], line };
    const name = this.match(NAME);
    if (name) return { kind: name[2] ? "label" : "name", text: name[1], line };
    const relation = this.match(RELATION)?.[0];
    if (relation)
      return { kind: "relation", text: /[<≤]/.test(relation) ? "<=" : /[>≥]/.test(relation) ? ">=" : "=", line };
    const rest = this.text.slice(this.at, this.at + 20);
    throw this.fail(
      MISPLACED.find(([pattern]) => pattern.test(rest))?.[1] ?? `${quote(rest.split(/\s/)[0])} can't stand here.`,
      line,
    );
  }
}
