// The rows of an MPS file: their names and types, and the right-hand sides and ranges that later sections give them.

import { type Limits, List } from "../../model/draft.ts";
import { quote } from "../../model/wording.ts";
import { FileFault, severalObjectives } from "../file-model.ts";
import { fileBound, parseNumber } from "../text.ts";
import { decimalSum } from "./decimal.ts";
import { number, type Section } from "./lines.ts";
import type { Sets } from "./sets.ts";

/** The number of the objective's row. The others count from 0. */
export const OBJECTIVE = -1;

function rowBounds(type: string, rhs: number, rangeText: string | undefined): [number, number] {
  if (type === "N") return [-Infinity, Infinity];
  if (rangeText === undefined) return [type === "L" ? -Infinity : rhs, type === "G" ? Infinity : rhs];
  const range = fileBound(number(rangeText));
  const sign = type === "L" || (type === "E" && range < 0) ? -1 : 1;
  const size = rangeText.replace(/^[+-]/, "");
  const isPlain = /^(?=\.?\d)[\d.]{1,700}(?:e[+-]?\d{1,3})?$/i.test(size) && Number.isFinite(rhs + range);
  const other = isPlain ? Number(decimalSum(String(rhs), sign, size)) : rhs + sign * Math.abs(range);
  return sign < 0 ? [other, rhs] : [rhs, other];
}

export function requirePairs(fields: string[], start: number, form: string): void {
  if ((fields.length - start) % 2 !== 0 || (fields.length === start && form !== "a column"))
    throw new FileFault(
      `expected ${form}, then one or two pairs of row and value, but found ${quote(fields.join(" "))}.`,
    );
}

export class RowTable {
  readonly numbers = new Map<string, number>();
  /** By number: each row's type, the section that declared it, and how many entries it has. */
  readonly types: string[] = [];
  readonly sections: Section[] = [];
  readonly lengths: List<Int32Array>;
  objectiveName: string | undefined;
  private readonly given = { RHS: new Map<number, string>(), RANGES: new Map<number, string>() };

  constructor(limits: Limits) {
    this.lengths = new List(new Int32Array(64), "constraints", limits.maxConstraints);
  }

  named(rowName: string): number {
    const row = this.numbers.get(rowName);
    if (row === undefined) throw new FileFault(`the row ${quote(rowName)} is not in ROWS. Check its spelling.`);
    return row;
  }

  /** `text` is the whole file. */
  declare(fields: string[], section: Section, text: string): void {
    const type = fields[0].toUpperCase();
    // Gurobi gives a lazy row its level before its name, and each of several objectives four numbers after.
    const rowName = fields[section === "LAZYCONS" && fields.length === 3 ? 2 : 1];
    if (type === "N" && fields.length === 6 && fields.slice(2).every((field) => parseNumber(field) !== undefined))
      throw severalObjectives(text.match(/^[ \t]*N(?:[ \t]+\S+){5}[ \t]*$/gim)?.length ?? 2);
    if (rowName !== fields.at(-1) || !/^[NLGE]$/.test(type))
      throw new FileFault(`a row is a type (N, L, G or E) and a name, but found ${quote(fields.join(" "))}.`);
    if (this.numbers.has(rowName)) throw new FileFault(`the row ${quote(rowName)} is declared twice. Rename one.`);
    if (type === "N") this.objectiveName ??= rowName;
    if (type === "N" && rowName === this.objectiveName) this.numbers.set(rowName, OBJECTIVE);
    else {
      this.lengths.push(0);
      this.sections.push(section);
      this.numbers.set(rowName, this.types.push(type) - 1);
    }
  }

  readValues(section: "RHS" | "RANGES", fields: string[], sets: Sets): void {
    const start = fields.length % 2;
    requirePairs(fields, start, "a set's name");
    for (let k = start; k < fields.length; k += 2) {
      const row = this.named(fields[k]);
      number(fields[k + 1]);
      if (!sets.counts(start === 1 ? fields[0] : undefined, fields[k])) continue;
      if (this.given[section].has(row))
        throw new FileFault(`the row ${quote(fields[k])} appears twice in ${section}. Keep one.`);
      this.given[section].set(row, fields[k + 1]);
    }
  }

  rightHandSide(row: number): number {
    return number(this.given.RHS.get(row) ?? "0");
  }

  sides(row: number): [number, number] {
    return rowBounds(this.types[row], fileBound(this.rightHandSide(row)), this.given.RANGES.get(row));
  }
}
