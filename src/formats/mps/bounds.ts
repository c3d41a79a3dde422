// The BOUNDS section, and the conventions for columns that it leaves out.
import type { Draft } from "../../model/draft.ts";
import { listed, quote } from "../../model/wording.ts";
import { fileBound } from "../text.ts";
import { MpsFault, unsupported } from "./lines.ts";

const [MENTIONED, LOWER_SET, LOWER_VALUE, UPPER_VALUE] = [1, 2, 4, 8];

export interface Lookups {
  columns: Map<string, number>;
  number(text: string): number;
  oneSet(name: string): void;
}

export function boundsReader(draft: Draft, { columns, number, oneSet }: Lookups) {
  const given: number[] = [];
  return {
    read(fields: string[]): void {
      const type = fields[0].toUpperCase();
      if (type === "SC" || type === "SI") throw unsupported(`The semi-continuous bound type ${type}`);
      const takesValue = ["UP", "LO", "FX", "LI", "UI"].includes(type);
      if (!takesValue && !["FR", "MI", "PL", "BV"].includes(type)) {
        throw new MpsFault(`${quote(fields[0])} is no bound type. Use UP, LO, FX, FR, MI, PL, BV, LI or UI.`);
      }
      // The set's name may be left out, and some writers give a value to types that need none.
      const hasSet =
        fields.length === 4 ||
        (!takesValue && fields.length === 3 && (columns.has(fields[2]) || !columns.has(fields[1])));
      const [name, text] = fields.slice(hasSet ? 2 : 1);
      if (fields.length > 4 || name === undefined || (takesValue && text === undefined)) {
        throw new MpsFault(`a ${type} bound has the form: ${type} set column${takesValue ? " value" : ""}.`);
      }
      const value = takesValue ? fileBound(number(text)) : 0;
      const j = columns.get(name);
      if (j === undefined) throw new MpsFault(`the column ${quote(name)} is not in COLUMNS. Check its spelling.`);
      if (hasSet) oneSet(fields[1]);

      const assign = (side: Float64Array, flag: number, bound: number) => {
        if (given[j] & flag && side[j] !== bound)
          throw new MpsFault(`the column ${quote(name)} is given this bound twice. Keep one.`);
        side[j] = bound;
        given[j] |= MENTIONED | (takesValue ? flag : 0) | (flag === LOWER_VALUE ? LOWER_SET : 0);
      };
      const lower = { LO: value, LI: value, FX: value, BV: 0, FR: -Infinity, MI: -Infinity }[type];
      const upper = { UP: value, UI: value, FX: value, BV: 1, FR: Infinity, PL: Infinity }[type];
      if (lower !== undefined) assign(draft.lower.items, LOWER_VALUE, lower);
      if (upper !== undefined) assign(draft.upper.items, UPPER_VALUE, upper);
      if (type === "BV" || type === "LI" || type === "UI") draft.integer.items[j] = 1;
    },

    /** Readers disagree on these two cases, so each is reported. */
    finish(): string[] {
      const binary: string[] = [];
      const negative: string[] = [];
      draft.variableName.forEach((name, j) => {
        if (draft.integer.items[j] && !given[j]) {
          draft.upper.items[j] = 1;
          binary.push(name);
        } else if (draft.upper.items[j] < 0 && !(given[j] & LOWER_SET)) {
          draft.lower.items[j] = -Infinity;
          negative.push(name);
        }
      });
      const note = (names: string[], text: string) =>
        names.length > 0 ? [`${text}: ${listed(names.slice(0, 3).map(quote), names.length)}.`] : [];
      return [
        ...note(binary, "Integer columns with no entry in BOUNDS were read as binary (add a PL bound to lift that)"),
        ...note(negative, "Columns with a negative upper bound and no lower bound were read as unbounded below"),
      ];
    },
  };
}
