// CPLEX's LP format, as it and its many relatives write it.

import type { Limits } from "../../model/draft.ts";
import { variablesOf } from "../../model/general.ts";
import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import {
  CUTS_LEFT_OUT,
  FileFault,
  FileModel,
  FLIPPED,
  noTerms,
  PIECEWISE_ADVICE,
  rowFrom,
  type Sides,
  severalObjectives,
  sidesOf,
  type Terms,
  TwoReadings,
  unsolvable,
} from "../file-model.ts";
import type { ModelRequest } from "../model-request.ts";
import { remarkReader } from "../remarks.ts";
import { DECIMAL_COMMA, isOneLine, NEWLINES_LOST, parseNumber } from "../text.ts";
import { expressionReader } from "./expression.ts";
import { Lexer } from "./lexer.ts";
import { alsoAVariable, type Section } from "./sections.ts";
import { Spelling, twoReadings, type Writer, writerOf } from "./spelling.ts";

const LATER_HEADERS = {
  pulp: ["Binaries", "SOS"],
  cbc: ["Semis", "SOS"],
  ortools: ["Generals"],
  gurobi: ["Generals", "Semi-continuous", "SOS"],
};
const SOS_HEADER = /(?:(\S{1,300}?)[ \t]*:\s*)?S([12])[ \t]*::/iy;
const SOS_MEMBER = /(\S{1,300}?)[ \t]*:[ \t]*([+-]?[\d.]+(?:e[+-]?\d+)?)(?:[ \t]*,|(?=\s|\\|$))/iy;
const FUNCTION = /(?:(\S{1,300}?)[ \t]*:\s+)?(\S{1,300}?)\s*=\s*([A-Za-z]\w*)\s*(?:\([^()\r\n]{0,40}\)\s*)?\(/y;
const OPERAND = /((?:[^\s,()[\]]|\[[^\s\]]{0,300}\]|\([^\s()]{0,300}\))+)|,/y;
const CLOSE = /\)/y;

function parse(text: string, limits: Limits, writer: Writer, spelling: Spelling): ModelRequest {
  const model = new FileModel(limits);
  const { draft, columns } = model;
  const remarks = remarkReader();
  /** GLPK has no syntax for the objective's constant, and writes it in a comment. */
  let constant = 0;
  const lexer = new Lexer(text, {
    spelling,
    laterHeaders: writer && LATER_HEADERS[writer],
    isVariable: (name) => columns.has(name),
    onComment(comment, line) {
      constant = parseNumber(/^\* constant term = (\S+) \*\\/.exec(comment)?.[1] ?? "") ?? constant;
      remarks.read(comment, line);
    },
  });
  const { column, signedNumber, atInfinity, sum, relation, comparison, requireOneReading } = expressionReader(
    lexer,
    model,
    spelling,
  );
  const binaries: number[] = [];
  const bounded = new Map<number, Sides>();
  let cuts = 0;
  const atSectionEnd = () => lexer.is("section") || lexer.is("eof");

  function endStatement(): void {
    if (!lexer.onSameLine() || lexer.is("label") || atSectionEnd()) return;
    const advice = lexer.is("number") ? DECIMAL_COMMA : "Put + or - between terms, and each row on its own line.";
    throw lexer.fail(`${quote(lexer.token.text)} follows the right-hand side. ${advice}`);
  }

  function readIndicator(name: string, { linear, products }: Terms, { lower, upper }: Sides): void {
    if (lexer.next().text !== "->")
      throw unsolvable(
        "an indicator that also holds in reverse",
        "Write each direction as its own indicator, with ->.",
      );
    const [[binary, factor] = []] = linear;
    if (
      binary === undefined ||
      linear.size > 1 ||
      products ||
      factor !== 1 ||
      lower !== upper ||
      (lower !== 0 && lower !== 1)
    )
      throw new FileFault('an indicator\'s condition is "b = 0" or "b = 1", with b binary.');
    const { terms, sides } = comparison();
    if (terms.products)
      throw unsolvable("an indicator on a quadratic row", "Give the products a variable of their own.");
    model.addGeneral({ name, kind: "indicator", binary, value: lower, row: rowFrom(terms, sides) });
  }

  /** The two sides of a range that we wrote are joined again, if nobody has edited one of them. */
  function joinsLastRow(name: string, terms: Terms, sides: Sides): boolean {
    const last = draft.rowName.length - 1;
    if (last < 0 || remarks.ranges.get(draft.rowName[last]) !== name || sides.lower !== undefined || terms.products)
      return false;
    const { index, value } = rowFrom(terms, sides);
    const start = draft.rowEnd.items[last - 1] ?? 0;
    const isSame = (given: ArrayLike<number>, own: ArrayLike<number>) =>
      Array.from(given).every((item, k) => item === own[start + k]);
    if (
      start + index.length !== draft.index.length ||
      !isSame(index, draft.index.items) ||
      !isSame(value, draft.value.items)
    )
      return false;
    draft.rowUpper.items[last] = Math.min(draft.rowUpper.items[last], sides.upper ?? Infinity);
    return true;
  }

  function readRow(section: Section): void {
    const name = lexer.is("label") ? lexer.next().text : "";
    const { terms, sides } = comparison();
    if (lexer.is("symbol") && lexer.token.text.includes("-")) readIndicator(name, terms, sides);
    else if (section === "cuts") cuts++;
    else if (!joinsLastRow(name, terms, sides)) {
      const row = model.addRow(name, terms, sides);
      if (section === "lazy" && row !== undefined) draft.lazy.add(row);
    }
    endStatement();
  }

  /** After a bound, cbc means by "Free" only that there is no lower bound. Others drop both. */
  function freed(j: number, line: number): Sides {
    const { lower = -Infinity, upper = Infinity } = bounded.get(j) ?? {};
    if (writer === "cbc") return { lower: -Infinity };
    if (lower === -Infinity && upper === Infinity) return { lower, upper };
    throw lexer.fail(
      `${quote(draft.variableName[j])} is given a bound and then called free, and readers differ on whether the bound stays. Write its bounds on one line.`,
      line,
    );
  }

  function readBound(): void {
    const { line } = lexer.token;
    let sides: Sides | undefined;
    if (!lexer.is("name") || atInfinity(true)) {
      const value = signedNumber();
      sides = sidesOf(FLIPPED[relation()], value);
    }
    const j = column();
    if (lexer.is("name") && lexer.onSameLine() && lexer.token.text.toLowerCase() === "free")
      sides = lexer.next() && freed(j, line);
    else if (lexer.is("relation")) sides = { ...sides, ...sidesOf(relation(), signedNumber()) };
    else if (!sides || (lexer.onSameLine() && lexer.is("sign")))
      throw lexer.fail(
        'a bound is "x <= 4", "1 <= x <= 4" or "x free". Anything longer belongs under Subject To.',
        line,
      );
    if (!lexer.is("name")) endStatement();
    bounded.set(j, { ...bounded.get(j), ...sides });
    draft.lower.items[j] = sides.lower ?? draft.lower.items[j];
    draft.upper.items[j] = sides.upper ?? draft.upper.items[j];
  }

  function readSos(): void {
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
          draft.countExtra(1);
          members.push([model.column(member[1]), parseNumber(member[2]) ?? Number.NaN]);
        }
        model.addSos(name, Number(type), members);
      }
    });
  }

  /** Returns false for a statement that is no function, such as an indicator. */
  const readFunction = () =>
    lexer.raw((match, line) => {
      const [, name = "", result, kind] = match(FUNCTION) ?? [];
      if (!kind) return false;
      const words: string[] = [];
      for (let operand = match(OPERAND); operand; operand = match(OPERAND)) {
        draft.countExtra(1);
        if (operand[1]) words.push(operand[1]);
      }
      model.addFunction(name, kind, result, words);
      if (!match(CLOSE)) throw lexer.fail(`the list of ${kind} is not closed. Write ${kind} ( x , y ).`, line());
      return true;
    });

  function readListed(section: Section): void {
    const j = column();
    if (section !== "semicontinuous") draft.integer.items[j] = 1;
    if (section === "binary") binaries.push(j);
    if (section.startsWith("semi")) model.semicontinuous.add(j);
  }

  function readStatement(section: Section): void {
    if (section === "rows" || section === "lazy" || section === "cuts") readRow(section);
    else if (section === "bounds") readBound();
    else if (section === "sos") readSos();
    else if (section === "functions") readFunction() || readRow(section);
    else readListed(section);
  }

  function readObjective(): Terms {
    const objectives = /multi-?objectives?\b/iy;
    objectives.lastIndex = lexer.token.start;
    if (objectives.test(text)) throw severalObjectives(text.match(/:\s*Priority\s*=/gi)?.length ?? 2, lexer.token.line);
    if (lexer.is("label")) lexer.next();
    const terms = sum();
    if (!atSectionEnd()) throw lexer.unexpected("+, - or Subject To");
    return terms;
  }

  if (!lexer.is("section")) throw lexer.unexpected("Minimize or Maximize");
  const maximize = lexer.token.section === "maximize";
  const objective = lexer.token.section === "rows" ? noTerms() : lexer.next() && readObjective();
  // An objective that is one variable, called bin, would have been taken for a section.
  const afterObjective = columns.size === 0 && lexer.token.section !== "rows" ? lexer.token : undefined;
  const isUsed = new Set<number>();
  let used = columns.size;
  // A model on one line was typed, not cut off.
  while (lexer.token.section !== "end" && !(lexer.is("eof") && isOneLine(text))) {
    if (lexer.is("eof")) throw lexer.unexpected("End");
    const { section = "rows", line } = lexer.token;
    if (section === "minimize" || section === "maximize") throw severalObjectives(2, line);
    if (section === "piecewise") throw unsolvable("a piecewise-linear section", PIECEWISE_ADVICE, line);
    if (section === "scenario") throw unsolvable("several scenarios", "Send each as a model of its own.", line);
    lexer.next();
    while (!atSectionEnd()) {
      const start = lexer.token.line;
      try {
        readStatement(section);
      } catch (error) {
        if (error instanceof FileFault) error.line ||= start;
        throw error;
      }
    }
    if (section === "rows" || section === "lazy") used = columns.size;
  }
  lexer.next();
  if (!lexer.is("eof")) throw lexer.unexpected("nothing after End");
  if (columns.size === 0) throw lexer.fail("the file has no variables, so it holds no model.");

  if (afterObjective && columns.has(afterObjective.text)) throw alsoAVariable(afterObjective.text, afterObjective.line);
  const assumed = spelling.assumed(columns);
  if (!spelling.isSpaced) {
    requireOneReading();
    // x/2 is a name in this format, which beside x is unlikely to be meant.
    const divided = draft.variableName.find(
      (name, j) => columns.has(/^(.+)\/[\d.]+$/.exec(name)?.[1] ?? "") && !bounded.has(j),
    );
    if (divided) throw twoReadings(divided, text.slice(0, text.indexOf(divided)).split(/\r{0,2}\n|\r/).length);
  }
  for (const j of binaries) {
    draft.lower.items[j] = Math.max(0, draft.lower.items[j]);
    draft.upper.items[j] = Math.min(1, draft.upper.items[j]);
  }
  for (const general of model.general) for (const j of variablesOf(general)) isUsed.add(j);
  // OR-Tools writes every finite lower bound, also 0, so by "x <= 4" alone it means that there is none.
  const open = writer === "ortools" ? [...bounded.keys()].filter((j) => bounded.get(j)?.lower === undefined) : [];
  for (const j of open) if (!draft.integer.items[j]) draft.lower.items[j] = -Infinity;
  model.note(
    "Taken to have no lower bound, as OR-Tools writes every one that there is",
    open.filter((j) => draft.lower.items[j] === -Infinity).map((j) => draft.variableName[j]),
  );
  model.note(
    "Declared but in no row or objective (check the spelling)",
    draft.variableName.filter((_, j) => j >= used && !isUsed.has(j)),
  );
  model.note("Read as one name each, as the program that wrote the file puts spaces between tokens", assumed);
  if (cuts > 0) model.notes.push(CUTS_LEFT_OUT);
  if (constant !== 0) model.notes.push(`The objective's constant ${constant} was taken from GLPK's comment.`);
  objective.constant += constant;
  return remarks.apply(model.finish({ maximize, ...model.setObjective(objective) }), model.notes);
}

function parseWith(text: string, limits: Limits, writer: Writer, isSpaced: boolean): ModelRequest {
  const spelling = new Spelling(text, isSpaced);
  try {
    const request = parse(text, limits, writer, spelling);
    if (!spelling.hasLearnt) return request;
  } catch (error) {
    if (!(error instanceof FileFault && spelling.hasLearnt)) throw error;
  }
  return parse(text, limits, writer, spelling);
}

/** A program's file that doesn't read with spaces between its tokens may have been edited by hand since. */
export function readLp(text: string, limits: Limits): ModelRequest {
  const writer = writerOf(text);
  let first: FileFault | undefined;
  for (const isSpaced of writer === "gurobi" || writer === "pulp" ? [true, false] : [false]) {
    try {
      return parseWith(text, limits, writer, isSpaced);
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      first ??= error;
      if (error instanceof TwoReadings) break;
    }
  }
  throw unreadable(`LP line ${first?.line}: ${first?.message}${isOneLine(text) ? ` ${NEWLINES_LOST}` : ""}`);
}
