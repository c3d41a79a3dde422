// What the readers of other libraries' models share: their options, and remarks on what is passed over.

import { isNear, listed, quote } from "../../model/wording.ts";
import { readNumber, skipValue, type Vocabulary } from "../json/objects.ts";
import type { Outline } from "../json/outline.ts";
import type { Scanner } from "../json/scanner.ts";

/** Keys with which people describe a model, or note its answer. */
const DESCRIPTIVE = /^(?:_.*|\$schema|name|expects?|expected|description|comments?|notes?)$/i;

export class Remarks {
  private readonly lists = new Map<string, { names: string[]; count: number }>();

  add(text: string, name: string): void {
    const list = this.lists.get(text) ?? { names: [], count: 0 };
    if (list.count++ < 4) list.names.push(quote(name));
    this.lists.set(text, list);
  }

  sentences(): string[] {
    return [...this.lists].map(([text, { names, count }]) => `${text}: ${listed(names, count)}.`);
  }
}

/**
 * These libraries pass over a key that they don't know. So do we, where it can only be a description.
 * Any other, such as a misspelt "integers", would give another model than was meant.
 */
export function openModel<Key extends string>(outline: Outline, keys: Vocabulary<Key>, remarks: Remarks) {
  const { scanner } = outline;
  const section = outline.open(
    keys,
    (key, isText) => DESCRIPTIVE.test(key) || (isText && !keys.keys.some((known) => isNear(key, known))),
  );

  /** Reads "options". Those that have no reader only tune that library's solver. */
  const readOptions = <Option extends string>(
    known: Vocabulary<Option>,
    readers: Partial<Record<Option, () => unknown>>,
  ) =>
    known.each(scanner, (option) => {
      const read = readers[option];
      if (scanner.skipNull()) return;
      if (read) return void read();
      skipValue(scanner);
      remarks.add("These options have no effect here", option);
    });
  return { section, readOptions };
}

export function readGap(scanner: Scanner): number {
  const gap = readNumber(scanner);
  if (gap >= 0) return gap;
  throw scanner.fail(`a relative gap is 0 or more, such as 0.05, but this is ${gap}.`);
}
