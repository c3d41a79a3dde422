// What an LP file says of its variables: their bounds, and the lists of integers, binaries and semi-continuous ones.

import { quote } from "../../model/wording.ts";
import type { Sides } from "../file-model.ts";
import { FLIPPED, sidesOf } from "../file-model.ts";
import type { Section } from "./sections.ts";
import type { Writer } from "./spelling.ts";
import type { Reading } from "./statement.ts";
import { endStatement } from "./statement.ts";

export function boundsReader({ lexer, model, expressions }: Reading, writer: Writer) {
  const { draft } = model;
  const { column, signedNumber, atInfinity, relation } = expressions;
  const binaries: number[] = [];
  const bounded = new Map<number, Sides>();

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
    if (!lexer.is("name")) endStatement(lexer);
    bounded.set(j, { ...bounded.get(j), ...sides });
    draft.lower.items[j] = sides.lower ?? draft.lower.items[j];
    draft.upper.items[j] = sides.upper ?? draft.upper.items[j];
  }

  function readListed(section: Section): void {
    const j = column();
    if (section !== "semicontinuous") draft.integer.items[j] = 1;
    if (section === "binary") binaries.push(j);
    if (section.startsWith("semi")) model.semicontinuous.add(j);
  }

  function finish(): void {
    for (const j of binaries) {
      draft.lower.items[j] = Math.max(0, draft.lower.items[j]);
      draft.upper.items[j] = Math.min(1, draft.upper.items[j]);
    }
    // OR-Tools writes every finite lower bound, also 0, so by "x <= 4" alone it means that there is none.
    const open = writer === "ortools" ? [...bounded.keys()].filter((j) => bounded.get(j)?.lower === undefined) : [];
    for (const j of open) if (!draft.integer.items[j]) draft.lower.items[j] = -Infinity;
    model.note(
      "Taken to have no lower bound, as OR-Tools writes every one that there is",
      open.filter((j) => draft.lower.items[j] === -Infinity).map((j) => draft.variableName[j]),
    );
  }

  return { readBound, readListed, finish, hasBound: (j: number) => bounded.has(j) };
}
