// Where a name ends. People type 3x+2y; programs put spaces between all tokens, and then 2x4 or a-b is one name.

import { quote } from "../../model/wording.ts";
import { TwoReadings } from "../file-model.ts";
import { parseNumber } from "../text.ts";
import { headerAt, isList, type Section } from "./sections.ts";

export type Writer = "gurobi" | "pulp" | "cbc" | undefined;

const SIGNATURES: [Writer, RegExp][] = [
  ["gurobi", /^\\ LP format - for model browsing/m],
  ["pulp", /^\s*\\\* (?!Problem: |Source Pyomo)[^\r\n]* \*\\\s+(?:Minimize|Maximize)[ \t]*[\r\n]+\S+:\s/],
  ["cbc", /^\s*\\Problem name:/],
];

/** The program that wrote the file, by the comment that it starts with. */
export const writerOf = (text: string): Writer =>
  SIGNATURES.find(([, pattern]) => pattern.test(text.slice(0, 2000)))?.[0];

const DECLARATIONS = /^[ \t]*(?:bound|gen|int|bin|semi)/gim;
const BOUND = /^(?:\S+\s+[<>=]+\s+(\S+)(?:\s+[<>=]+\s+\S+)?|(\S+)\s+free)$/i;
const AFTER_LISTS: Section[] = ["sos", "functions", "bounds"];
/** Typed without spaces, such a word would be several tokens. */
const SPLITS = /^[\d.,;[\]]|[-+*^<>=:]|[,;]$/;

/** Where a word stands that would be several tokens if it had been typed. */
export interface Place {
  line: number;
  /** The kind of the token before it. */
  after: string;
  followsCoefficient: boolean;
  isInBrackets: boolean;
  /** Whether its first token would be a number, and the character that would end that token. */
  isNumber: boolean;
  breaksAt: string;
}

/** How the words of one file are to be read. */
export class Spelling {
  /** Words that are one name, and whether the file has settled that beyond doubt. */
  readonly whole = new Map<string, { isSettled: boolean; line: number }>();
  /** Every word between spaces is one token. */
  isSpaced: boolean;
  /** Set when a word is found to be a name that an earlier part of the file may have split. */
  hasLearnt = false;
  hasSpacedCoefficient = false;
  hasSpacedSign = false;

  constructor(text: string, isSpaced: boolean) {
    this.isSpaced = isSpaced;
    DECLARATIONS.lastIndex = 0;
    let found = DECLARATIONS.exec(text);
    while (found && !headerAt(text, found.index + found[0].search(/\S/))) found = DECLARATIONS.exec(text);
    if (found) this.takeDeclarations(text.slice(found.index));
  }

  /** A name that a list or a bound gives whole is whole everywhere. */
  private takeDeclarations(text: string): void {
    let section: Section | undefined;
    for (const [, line] of text.matchAll(/([^\r\n\\]*)[^\r\n]*[\r\n]*/g)) {
      let content = line.trim();
      const header = headerAt(content, 0);
      if (header) content = content.slice(header.end).trim();
      // Within a list, most of the sections' words can only be names.
      if (header && (!isList(section) || AFTER_LISTS.includes(header.section))) section = header.section;
      // A row that starts with a variable called bin is no list.
      if (isList(section) && /^[+-]|[<>]=|(?:^|\s)[-+<>=](?:\s|$)|:(?:\s|$)/.test(content)) section = undefined;
      if (!SPLITS.test(content) && !/\s[\d.]/.test(content)) continue;
      if (isList(section) && !/^(?:#|\/\/)\s/.test(content))
        for (const word of content.split(/\s+/)) this.addDeclared(word, true);
      else if (section === "bounds") {
        const [, middle = "", free] = BOUND.exec(content) ?? [];
        const word = free ?? (parseNumber(middle) === undefined ? middle : content.split(/\s/)[0]);
        if (parseNumber(word) === undefined && !/^[+-]/.test(word)) this.addDeclared(word, this.isSpaced);
      }
    }
  }

  private addDeclared(word: string, isSettled: boolean): void {
    // A comma or a semicolon after a name is a slip of the hand, unless a program wrote it.
    const isSlip = !this.isSpaced && /[,;]$/.test(word);
    if (SPLITS.test(word) && !isSlip)
      this.whole.set(word, { isSettled: isSettled || this.whole.get(word)?.isSettled === true, line: 0 });
  }

  /** What such a word is as a whole. Nothing comes back if it is several tokens after all. */
  kindOf(
    word: string,
    { line, after, followsCoefficient, isInBrackets, isNumber, breaksAt }: Place,
  ): "label" | "name" | undefined {
    const isDeclared = this.whole.has(word);
    const isOperand = followsCoefficient || after === "sign" || after === "label";
    if (word.endsWith(":") && !isDeclared)
      return !isOperand && word.length > 1 && (this.isSpaced || !/[<>=]/.test(word)) ? "label" : undefined;
    // No second coefficient can follow the first, and no label can stand inside a row.
    const isForced = (followsCoefficient && isNumber && !/[,+<>=-]/.test(breaksAt)) || (isOperand && breaksAt === ":");
    const isAssumed = this.isSpaced && !isInBrackets && after !== "relation" && after !== "symbol";
    if (!isDeclared && !isForced && !isAssumed) return undefined;
    this.take(word, line, isForced);
    return "name";
  }

  private take(word: string, line: number, isSettled: boolean): void {
    const known = this.whole.get(word);
    if (!known) this.hasLearnt ||= !this.isSpaced;
    this.whole.set(word, { isSettled: isSettled || known?.isSettled === true, line: known?.line || line });
  }

  /** Throws for a name that could as well be a sum of the model's other variables. Returns those that were assumed. */
  assumed(columns: Map<string, number>): string[] {
    const open = [...this.whole].filter(([word, { isSettled }]) => !isSettled && columns.has(word));
    const stems = new Set<string>();
    for (const [word, { line }] of open) {
      const pieces = word
        .split(/[-+*^<>=:]+/)
        .map((piece) => piece.replace(/^[\d.]+/, ""))
        .filter(Boolean);
      const isSum = pieces.length > 0 && pieces.every((piece) => columns.has(piece));
      // 3x and 4x, in a file with no space after any coefficient, look typed.
      const looksTyped = /^\d/.test(word) && !this.hasSpacedCoefficient && stems.has(pieces[0]);
      if (isSum || looksTyped || pieces.length === 0) throw twoReadings(word, line);
      stems.add(pieces[0]);
    }
    return open.map(([word]) => word);
  }
}

export const twoReadings = (word: string, line: number) =>
  new TwoReadings(
    `${quote(word)} could be one name, or an expression. If it is an expression, put spaces between its parts and any divisor into the coefficient; if it is a name, rename it, or list it under Bounds as "0 <= name".`,
    line,
  );
