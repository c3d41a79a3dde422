// The BOUNDS section, and the conventions for columns that it leaves out.
import { quote } from "../../model/wording.ts";
import { FileFault, type FileModel } from "../file-model.ts";
import { fileBound, parseNumber } from "../text.ts";
import { number } from "./lines.ts";
import type { Sets } from "./sets.ts";

const [MENTIONED, LOWER_SET, LOWER_VALUE, UPPER_VALUE] = [1, 2, 4, 8];

interface Type {
  /** The bounds that it sets: a number, or the line's value. */
  lower?: number | "value";
  upper?: number | "value";
  isInteger?: boolean;
  isSemicontinuous?: boolean;
}

const TYPES = new Map<string, Type>(
  Object.entries({
    UP: { upper: "value" },
    LO: { lower: "value" },
    FX: { lower: "value", upper: "value" },
    FR: { lower: -Infinity, upper: Infinity },
    MI: { lower: -Infinity },
    PL: { upper: Infinity },
    BV: { lower: 0, upper: 1, isInteger: true },
    LI: { lower: "value", isInteger: true },
    UI: { upper: "value", isInteger: true },
    SC: { upper: "value", isSemicontinuous: true },
    SI: { upper: "value", isSemicontinuous: true, isInteger: true },
  } as const),
);

export function boundsReader(model: FileModel, sets: Sets) {
  const { draft, columns } = model;
  const given: number[] = [];
  const added: string[] = [];
  return {
    read(fields: string[]): void {
      const code = fields[0].toUpperCase();
      const type = TYPES.get(code);
      if (!type) throw new FileFault(`${quote(fields[0])} is no bound type. Use ${[...TYPES.keys()].join(", ")}.`);
      const takesValue = type.lower === "value" || type.upper === "value";
      const needsValue = takesValue && !type.isSemicontinuous;
      // The set's name may be left out, and some writers give a value to types that need none.
      const hasSet =
        fields.length === 4 ||
        (!needsValue &&
          fields.length === 3 &&
          (columns.has(fields[2]) || parseNumber(fields[2]) === undefined || !columns.has(fields[1])));
      const [name, text] = fields.slice(hasSet ? 2 : 1);
      if (fields.length > 4 || name === undefined || (needsValue && text === undefined))
        throw new FileFault(`a ${code} bound has the form: ${code} set column${takesValue ? " value" : ""}.`);
      let value = takesValue ? fileBound(number(text ?? "0")) : 0;
      if (!sets.counts(hasSet ? fields[1] : undefined, name)) return;
      if (!columns.has(name)) added.push(name);
      const j = model.column(name);
      if (type.isSemicontinuous) model.semicontinuous.add(j);
      // A semi-continuous bound of 0, or none, leaves the upper bound as it is.
      if (type.isSemicontinuous && value === 0) value = draft.upper.items[j];

      const assign = (side: Float64Array, flag: number, bound: number | "value") => {
        const wanted = bound === "value" ? value : bound;
        if (given[j] & flag && side[j] !== wanted)
          throw new FileFault(`the column ${quote(name)} is given this bound twice. Keep one.`);
        side[j] = wanted;
        given[j] |= MENTIONED | (needsValue ? flag : 0) | (flag === LOWER_VALUE ? LOWER_SET : 0);
      };
      if (type.lower !== undefined) assign(draft.lower.items, LOWER_VALUE, type.lower);
      if (type.upper !== undefined) assign(draft.upper.items, UPPER_VALUE, type.upper);
      if (type.isInteger) draft.integer.items[j] = 1;
    },

    /** Readers disagree on these cases, so each is reported. */
    finish(integersAreBinary: boolean): void {
      const binary: string[] = [];
      const negative: string[] = [];
      draft.variableName.forEach((name, j) => {
        if (draft.integer.items[j] && !given[j] && integersAreBinary) {
          draft.upper.items[j] = 1;
          binary.push(name);
        } else if (draft.upper.items[j] < 0 && !(given[j] & LOWER_SET)) {
          draft.lower.items[j] = -Infinity;
          negative.push(name);
        }
      });
      model.note("Integer columns with no entry in BOUNDS were read as binary (add a PL bound to lift that)", binary);
      model.note("Columns with a negative upper bound and no lower bound were read as unbounded below", negative);
      model.note("Columns that are only in BOUNDS were added (check the spelling)", added);
    },
  };
}
