// The words that open the sections of an LP file, and when such a word is a variable's name instead.

import { quote } from "../../model/wording.ts";
import { TwoReadings } from "../file-model.ts";

const WORDS = {
  minimize: "min(?:imi[sz]e|imum)?",
  maximize: "max(?:imi[sz]e|imum)?",
  rows: "subject[ \\t]*to|such[ \\t]+that|s\\.t\\.?|st\\.?",
  lazy: "lazy[ \\t]+constraints(?:[ \\t]+\\d(?=[ \\t]*[\\r\\n]))?",
  cuts: "user[ \\t]+cuts",
  functions: "general[ \\t]+constraints?|gencons",
  semicontinuous: "semi[- ]?continuous|semis?",
  semiinteger: "semi[- ]?integers?",
  sos: "sos[12]?",
  piecewise: "pwl(?:obj)?",
  scenario: "scenario",
  bounds: "bounds?",
  general: "generals?|gen|integers?|ints?",
  binary: "binary|binaries|bins?",
  end: "end",
};
export type Section = keyof typeof WORDS;

const SECTIONS = Object.keys(WORDS) as Section[];
const ANY = Object.values(WORDS)
  .map((words) => `(${words})`)
  .join("|");
/** A colon may end the line. Followed by a relation or "free", or by a colon and more, the word is a name. */
const HEADER = new RegExp(`(?:${ANY})(?::[ \\t]*(?=[\\r\\n]|$)|(?=[\\s\\\\]|$)(?![ \\t]*(?:[:<>=*^]|free\\b)))`, "iy");
const OPENING = new RegExp(
  `(?:(${WORDS.minimize})|(${WORDS.maximize})|(${WORDS.rows}))(?:[ \\t]*:|(?=[\\s\\\\]|$))`,
  "iy",
);
const KEYWORD = new RegExp(`^(?:${ANY}|free|inf.*|nan.*|subject|such|lazy|user)$`, "i");

export const isKeyword = (name: string): boolean => KEYWORD.test(name);
export const isList = (section: Section | undefined): boolean =>
  section === "general" || section === "binary" || section === "semicontinuous" || section === "semiinteger";

export interface Header {
  section: Section;
  word: string;
  end: number;
}

/** The header that the text could have at this place. */
export function headerAt(text: string, at: number, isFirst = false): Header | undefined {
  const pattern = isFirst ? OPENING : HEADER;
  pattern.lastIndex = at;
  const found = pattern.exec(text);
  if (!found) return undefined;
  return { section: SECTIONS[found.slice(1).findIndex(Boolean)], word: found[0].trim(), end: pattern.lastIndex };
}

export interface Surroundings {
  text: string;
  line: number;
  current: Section | undefined;
  /** Whether a variable of this name has been seen. */
  isVariable: boolean;
  opensLine: boolean;
  /** Whether it stands further in than the current section's header. */
  isIndented: boolean;
  /** Where the file's writer is known: the only headers that it puts after a list. */
  laterHeaders: string[] | undefined;
}

const SIGN_FOLLOWS = /[ \t]*[+-]/y;

const BLANKS_AND_COMMENT = /[\s\cZ]*(?:(?:\\|#|\/\/)[^\r\n]*)?/y;

function follows(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

function isLast(text: string, from: number): boolean {
  let at = from;
  while (follows(BLANKS_AND_COMMENT, text, at) && BLANKS_AND_COMMENT.lastIndex > at) at = BLANKS_AND_COMMENT.lastIndex;
  return at === text.length;
}

/** Whether a header's word opens a section here, where a statement or a list's next name may begin. */
export function opensSection({ section, word, end }: Header, around: Surroundings): boolean {
  const { text, current, isVariable } = around;
  // In the middle of a list's line, a new variable is likelier than a section.
  if (!isVariable && isList(current) && !around.opensLine) return section === "end" && isLast(text, end);
  const mayHoldSign = section === "bounds" || (section === "rows" && current !== "rows");
  if (!isVariable) return mayHoldSign || !follows(SIGN_FOLLOWS, text, end);
  if (section === "end") return isLast(text, end);
  if (!isList(current)) return current === "minimize" || current === "maximize" || !follows(SIGN_FOLLOWS, text, end);
  if (!around.opensLine || around.isIndented) return false;
  if (section === current || section === "minimize" || section === "maximize") return false;
  if (around.laterHeaders && !around.laterHeaders.includes(word)) return false;
  throw alsoAVariable(word, around.line);
}

export const alsoAVariable = (word: string, line: number) =>
  new TwoReadings(
    `${quote(word)} is a variable of this model, and also the word that opens a section, so this line has two readings. Rename the variable, or spell the section another way.`,
    line,
  );
