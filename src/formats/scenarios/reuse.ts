// Most of a scenario's numbers are the base's. Printing them again would take a third of an LP scenario's time, so its
// JSON is the base's text with the other numbers spliced in.

import { jsonKeysOf, jsonObject, type ObjectWriter } from "../named/answer.ts";

interface Written {
  names: string[];
  numbers: Float64Array[];
  text: string;
  /** Where each member's value starts and ends in the text. */
  starts: Int32Array;
  ends: Int32Array;
}

const isSameList = (a: string[], b: string[]) => a === b || (a.length === b.length && a.every((x, k) => x === b[k]));

function markDifferences(a: Float64Array, b: Float64Array, marks: Uint8Array): void {
  for (let k = 0; k < marks.length; k++) if (a[k] !== b[k]) marks[k] = 1;
}

export class BaseText {
  private readonly written = new Map<string, Written>();

  /** For the base. */
  readonly write: ObjectWriter = (field, names, numbers, value) => {
    const [starts, ends] = [new Int32Array(names.length), new Int32Array(names.length)];
    let text = "{";
    for (const [k, key] of jsonKeysOf(names).entries()) {
      starts[k] = text.length + key.length;
      text += key + value(k);
      ends[k] = text.length;
    }
    text += "}";
    this.written.set(field, { names, numbers: numbers.map((list) => list.slice()), text, starts, ends });
    return text;
  };

  /** For a scenario. It gives the text that `jsonObject` would. */
  readonly rewrite: ObjectWriter = (field, names, numbers, value) => {
    const base = this.written.get(field);
    if (base?.numbers.length !== numbers.length || !isSameList(base.names, names))
      return jsonObject(field, names, numbers, value);
    const { text: old, starts, ends } = base;
    const differs = new Uint8Array(names.length);
    for (const [k, list] of numbers.entries()) markDifferences(list, base.numbers[k], differs);
    let text = "";
    let from = 0;
    for (let k = 0; k < differs.length; k++) {
      if (differs[k] === 0) continue;
      text += old.slice(from, starts[k]) + value(k);
      from = ends[k];
    }
    return text + old.slice(from);
  };
}
