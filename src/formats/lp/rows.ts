// The rows of an LP file, with the indicators that are written like them.

import type { FileModel, Sides, Terms } from "../file-model.ts";
import { FileFault, rowFrom, unsolvable } from "../file-model.ts";
import type { Section } from "./sections.ts";
import type { Reading } from "./statement.ts";
import { endStatement } from "./statement.ts";

function readIndicator(
  { lexer, model, expressions }: Reading,
  name: string,
  { linear, products }: Terms,
  { lower, upper }: Sides,
): void {
  if (lexer.next().text !== "->")
    throw unsolvable("an indicator that also holds in reverse", "Write each direction as its own indicator, with ->.");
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
  const { terms, sides } = expressions.comparison();
  if (terms.products) throw unsolvable("an indicator on a quadratic row", "Give the products a variable of their own.");
  model.addGeneral({ name, kind: "indicator", binary, value: lower, row: rowFrom(terms, sides) });
}

/** The two sides of a range that we wrote are joined again, if nobody has edited one of them. */
function joinsLastRow(
  { draft }: FileModel,
  ranges: Map<string, string>,
  name: string,
  terms: Terms,
  sides: Sides,
): boolean {
  const last = draft.rowName.length - 1;
  if (last < 0 || ranges.get(draft.rowName[last]) !== name || sides.lower !== undefined || terms.products) return false;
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

/** `ranges` names, for a row that is one side of a range, the row that is its other. Returns whether it was a cut, and left out. */
export function readRow(reading: Reading, section: Section, ranges: Map<string, string>): boolean {
  const { lexer, model } = reading;
  const name = lexer.is("label") ? lexer.next().text : "";
  const { terms, sides } = reading.expressions.comparison();
  const isIndicator = lexer.is("symbol") && lexer.token.text.includes("-");
  if (isIndicator) readIndicator(reading, name, terms, sides);
  else if (section !== "cuts" && !joinsLastRow(model, ranges, name, terms, sides)) {
    const row = model.addRow(name, terms, sides);
    if (section === "lazy" && row !== undefined) model.draft.lazy.add(row);
  }
  endStatement(lexer);
  return section === "cuts" && !isIndicator;
}
