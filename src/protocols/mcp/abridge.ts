// The start of a large JSON answer. Parsing all of it would take many times its size in memory.

import { eachItem } from "../../formats/json/fields.ts";
import { Names } from "../../formats/json/names.ts";
import { eachName } from "../../formats/json/objects.ts";
import { stepOver } from "../../formats/json/outline.ts";
import { OPEN_LIST, OPEN_OBJECT, Scanner } from "../../formats/json/scanner.ts";

/** The first members of an object that are not 0, and how many it has of each kind. */
export class Excerpt {
  readonly members = new Map<string, unknown>();
  others = 0;
  zeros = 0;

  get<T>(key: string): T | undefined {
    return this.members.get(key) as T | undefined;
  }
}

const MOST_MEMBERS = 60;
const NO_NAMES = new Names();

function read(scanner: Scanner): unknown {
  const first = scanner.peek();
  if (first === OPEN_LIST) {
    const items: unknown[] = [];
    eachItem(scanner, () => (items.length < MOST_MEMBERS ? items.push(read(scanner)) : stepOver(scanner)));
    return items;
  }
  if (first !== OPEN_OBJECT) return scanner.scalar("a value");
  const excerpt = new Excerpt();
  eachName(scanner, NO_NAMES, () => {
    const [key, isKept] = [NO_NAMES.last, excerpt.members.size < MOST_MEMBERS];
    const value = isKept ? read(scanner) : stepOver(scanner);
    if (value === 0) excerpt.zeros++;
    else if (isKept) excerpt.members.set(key, value);
    else excerpt.others++;
  });
  return excerpt;
}

export const abridged = (json: Uint8Array): Excerpt => read(new Scanner(json)) as Excerpt;
