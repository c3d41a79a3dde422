import { Draft, type Limits } from "../../model/draft.ts";
import { unreadable } from "../../model/refusal.ts";
import { listed, quote } from "../../model/wording.ts";
import type { ModelRequest } from "../model-request.ts";
import { remarkReader } from "../remarks.ts";
import { DECIMAL_COMMA, fileBound, isOneLine, NEWLINES_LOST } from "../text.ts";
import { Lexer } from "./lexer.ts";

type Coefficients = Map<number, number>;
interface Sides {
  lower?: number;
  upper?: number;
}

const FLIPPED: Record<string, string> = { "<=": ">=", ">=": "<=", "=": "=" };
const sidesOf = (relation: string, value: number): Sides => ({
  ...(relation !== "<=" && { lower: fileBound(value) }),
  ...(relation !== ">=" && { upper: fileBound(value) }),
});

export function readLp(text: string, limits: Limits): ModelRequest {
  if (isOneLine(text) && !text.includes(";"))
    throw unreadable(`This is not an LP file that can be read: each section must start a line. ${NEWLINES_LOST}`);
  const draft = new Draft(limits);
  const remarks = remarkReader();
  const lexer = new Lexer(text, remarks.read);
  const columns = new Map<string, number>();
  const binaries: number[] = [];

  const atSectionEnd = () => lexer.is("section") || lexer.is("eof");
  const atInfinity = () => lexer.is("name") && /^(?:inf|infinity|∞)$/i.test(lexer.token.text);
  const onSameLine = () => lexer.token.line === lexer.previousLine;

  function column(): number {
    if (!lexer.is("name")) throw lexer.unexpected("a variable");
    const name = lexer.token.text;
    if (/;$/.test(name))
      throw lexer.fail("semicolons belong to lp_solve's format. This service reads CPLEX LP, which has none.");
    if (/,$/.test(name))
      throw lexer.fail(
        `${quote(name)} ends in a comma. Separate variables with spaces, and give each bound its own line.`,
      );
    lexer.next();
    const j = columns.get(name) ?? draft.addVariable(0, Infinity, 0, false, name);
    columns.set(name, j);
    return j;
  }

  function sign(): number {
    let product = 1;
    while (lexer.is("sign")) if (lexer.next().text === "-") product = -product;
    return product;
  }

  function signedNumber(): number {
    const factor = sign();
    if (!lexer.is("number") && !atInfinity()) throw lexer.unexpected("a number (variables belong on the left)");
    return factor * (lexer.is("number") ? Number(lexer.next().text) : lexer.next() && Infinity);
  }

  function expression(): { terms: Coefficients; constant: number } {
    const terms: Coefficients = new Map();
    let constant = 0;
    for (
      let isFirst = true;
      lexer.is("sign") || (isFirst && (lexer.is("number") || lexer.is("name")));
      isFirst = false
    ) {
      let factor = sign();
      const isConstant = lexer.is("number") || atInfinity();
      if (isConstant) factor *= signedNumber();
      if (isConstant && lexer.is("times")) lexer.next();
      else if (isConstant && !lexer.is("name")) {
        constant += factor;
        continue;
      }
      const j = column();
      terms.set(j, (terms.get(j) ?? 0) + factor);
    }
    if (lexer.is("times"))
      throw lexer.fail(
        "write the number before the variable; products of variables are not supported in LP files here.",
      );
    return { terms, constant };
  }

  function relation(): string {
    if (!lexer.is("relation")) throw lexer.unexpected("+, -, <=, >= or =");
    return lexer.next().text;
  }

  /** `terms ≤ u`, `l ≤ terms` or `l ≤ terms ≤ u`, in either direction. */
  function comparison(): { terms: Coefficients; sides: Sides } {
    const left = expression();
    const first = relation();
    if (left.terms.size > 0 || !hasTermsAhead())
      return { terms: left.terms, sides: sidesOf(first, signedNumber() - left.constant) };
    const { terms, constant } = expression();
    const sides = sidesOf(FLIPPED[first], left.constant - constant);
    if (!lexer.is("relation")) return { terms, sides };
    if (relation() !== first || first === "=") throw lexer.fail("both relations of a range must point the same way.");
    return { terms, sides: { ...sides, ...sidesOf(first, signedNumber() - constant) } };
  }

  function hasTermsAhead(): boolean {
    return !/^[\s+-]*[\d.]+(?:e[+-]?\d+)?\s*(?:\\.*)?$/i.test(lexer.restOfLine());
  }

  function endStatement(): void {
    if (!onSameLine() || lexer.is("label") || atSectionEnd()) return;
    const advice = lexer.is("number")
      ? DECIMAL_COMMA
      : "Only one number may follow the relation: move variables to the left.";
    throw lexer.fail(`${quote(lexer.token.text)} follows the right-hand side. ${advice}`);
  }

  function readRow(lazy: boolean): void {
    const name = lexer.is("label") ? lexer.next().text : "";
    const { terms, sides } = comparison();
    endStatement();
    const start = draft.index.length;
    for (const [j, coefficient] of terms) {
      if (coefficient === 0) continue;
      draft.index.push(j);
      draft.value.push(coefficient);
    }
    const last = draft.rowName.length - 1;
    if (
      last >= 0 &&
      remarks.ranges.get(draft.rowName[last]) === name &&
      sides.lower === undefined &&
      repeatsLastRow(start)
    ) {
      draft.index.length = start;
      draft.value.length = start;
      draft.rowUpper.items[last] = Math.min(draft.rowUpper.items[last], sides.upper ?? Infinity);
      return;
    }
    const row = draft.endRow(sides.lower ?? -Infinity, sides.upper ?? Infinity, name);
    if (lazy) draft.lazy.add(row);
  }

  /** The two sides of a range are joined only if nobody has edited one of them. */
  function repeatsLastRow(start: number): boolean {
    const length = start - (draft.rowEnd.items[draft.rowEnd.length - 2] ?? 0);
    const repeats = (list: ArrayLike<number>) =>
      Array.from({ length }, (_, k) => start + k).every((k) => list[k] === list[k - length]);
    return draft.index.length === start + length && repeats(draft.index.items) && repeats(draft.value.items);
  }

  function readBound(): void {
    const line = lexer.token.line;
    let sides: Sides = {};
    if (!lexer.is("name") || atInfinity()) {
      const value = signedNumber();
      sides = sidesOf(FLIPPED[relation()], value);
    }
    const j = column();
    if (lexer.is("name") && onSameLine() && lexer.token.text.toLowerCase() === "free")
      sides = lexer.next() && { lower: -Infinity, upper: Infinity };
    else if (lexer.is("relation")) sides = { ...sides, ...sidesOf(relation(), signedNumber()) };
    else if (Object.keys(sides).length === 0 || (onSameLine() && lexer.is("sign"))) {
      throw lexer.fail(
        'a bound is "x <= 4", "1 <= x <= 4" or "x free". Anything longer belongs under Subject To.',
        line,
      );
    }
    if (onSameLine() && !lexer.is("name")) endStatement();
    draft.lower.items[j] = sides.lower ?? draft.lower.items[j];
    draft.upper.items[j] = sides.upper ?? draft.upper.items[j];
  }

  if (!lexer.is("section")) throw lexer.unexpected("Minimize or Maximize");
  const maximize = lexer.next().section === "maximize";
  if (lexer.is("label")) lexer.next();
  const objective = expression();
  for (const [j, cost] of objective.terms) draft.cost.items[j] = cost;
  if (!atSectionEnd()) throw lexer.unexpected("+, - or Subject To");

  let used = columns.size;
  while (lexer.token.section !== "end") {
    if (lexer.is("eof")) throw lexer.unexpected("End");
    const { section, text: title, line } = lexer.next();
    if (section === "minimize" || section === "maximize")
      throw lexer.fail("there is a second objective. Keep one.", line);
    while (!atSectionEnd()) {
      if (section === "rows" || section === "lazy") {
        readRow(section === "lazy");
        used = columns.size;
      } else if (section === "bounds") readBound();
      else if (section === "unsupported") {
        throw lexer.fail(
          `the section ${quote(title)} is not supported in LP files here. Send the model as JSON or binary, which hold general constraints.`,
          line,
        );
      } else {
        const j = column();
        draft.integer.items[j] = 1;
        if (section === "binary") binaries.push(j);
      }
    }
  }
  lexer.next();
  if (!lexer.is("eof")) throw lexer.unexpected("nothing after End");
  if (columns.size === 0) throw lexer.fail("the file has no variables, so it holds no model.");

  for (const j of binaries) {
    draft.lower.items[j] = Math.max(0, draft.lower.items[j]);
    draft.upper.items[j] = Math.min(1, draft.upper.items[j]);
  }
  const unused = draft.variableName.slice(used);
  const notes =
    unused.length > 0
      ? [
          `Declared but in no row or objective (check the spelling): ${listed(unused.slice(0, 3).map(quote), unused.length)}.`,
        ]
      : [];
  return remarks.apply(draft.finish({ maximize, offset: objective.constant }), notes);
}
