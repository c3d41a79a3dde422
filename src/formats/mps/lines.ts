// Splits an MPS file into sections and fields.
import { quote } from "../../model/wording.ts";

export type Spacing = "free" | "fixed";

export class MpsFault extends Error {
  line = 0;
}

const SECTIONS = ["NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"] as const;
export type Section = (typeof SECTIONS)[number];
const SPELLINGS: Record<string, Section> = { OBJSENCE: "OBJSENSE", OBJSENS: "OBJSENSE", OBJ_SENSE: "OBJSENSE" };
const UNSUPPORTED =
  /^(?:QUADOBJ|QMATRIX|QSECTION|QCMATRIX|CSECTION|SOS|SETS|INDICATORS|GENCONS|PWLOBJ|LAZYCONS|USERCUTS)$/;
/** Where the six fields of a fixed line start and end. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
];
const FIXED_GAPS = [0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48];

export interface Handlers {
  comment(text: string, line: number): void;
  header(section: Section, rest: string): void;
  data(section: Section, fields: string[]): void;
}

export const unsupported = (what: string) =>
  new MpsFault(
    `${what} is not supported in MPS files here. Send the model as JSON or binary, which hold general constraints and quadratic terms.`,
  );

function fixedFields(line: string): string[] {
  if (FIXED_GAPS.some((at) => at < line.length && line[at] !== " "))
    throw new MpsFault("the fields are not in the columns of fixed MPS.");
  return FIXED_FIELDS.map(([start, end]) => line.slice(start, end).trim()).filter((field) => field !== "");
}

function headerOf(words: string[], current: Section | undefined): Section | undefined {
  if (words.length > 2 && current !== undefined && current !== "OBJSENSE") return undefined;
  const word = words[0].toUpperCase();
  const section = SPELLINGS[word] ?? SECTIONS.find((known) => known === word);
  if (words.length === 1 || section === "OBJSENSE" || section === "OBJNAME") return section;
  return section === "NAME" && (current === undefined || current === "OBJSENSE") ? section : undefined;
}

export function walkLines(text: string, layout: Spacing, handlers: Handlers): void {
  let section: Section | undefined;
  let number = 0;
  try {
    for (const [, line] of text.matchAll(/([^\r\n]*)(?:\r{0,2}\n|\r|$)/g)) {
      number++;
      const content = line.trim();
      if (content === "" || content === "\x1a") continue;
      if (line[0] === "*" || /^(?:\*|#|\/\/)(?:\s|$)/.test(content)) {
        handlers.comment(content.slice(1), number);
        continue;
      }
      const words = content.split(/\s+/, 8);
      const isFlush = line[0] === content[0];
      const mayBeHeader = words.length === 1 || (isFlush && (words.length === 2 || words[0] === "CSECTION"));
      if (mayBeHeader && UNSUPPORTED.test(words[0].toUpperCase())) throw unsupported(`The section ${words[0]}`);
      if (section === "ENDATA") {
        if (/^(?:ROWS|COLUMNS|RHS|RANGES|BOUNDS|OBJSENSE)$/i.test(words[0]))
          throw new MpsFault(`${words[0]} comes after ENDATA. Send one model, with ENDATA last.`);
        continue;
      }
      const header = headerOf(words, section);
      if (header) {
        section = header;
        handlers.header(header, content.slice(words[0].length).trim());
      } else if (section === "OBJSENSE" || section === "OBJNAME") handlers.header(section, content);
      else if (section === undefined || section === "NAME" || (words.length === 1 && isFlush)) {
        throw new MpsFault(`${quote(words[0])} is not a section that is read here. These are: ${SECTIONS.join(", ")}.`);
      } else handlers.data(section, layout === "free" ? words : fixedFields(line));
    }
    if (section !== "ENDATA") throw new MpsFault("the file ends without ENDATA, so it may be cut off. Send all of it.");
  } catch (error) {
    if (error instanceof MpsFault) error.line = number;
    throw error;
  }
}
