// The kinds of rule that the dialect tables are made of.
import { parseNumber } from "../../../formats/text.ts";
import { textProtoNumber } from "../../../formats/text-proto/number.ts";
import type { SolveSettings } from "../../../model/settings.ts";

export interface Rule {
  /** What the value may be, in words. */
  takes: string;
  /** The settings that a value stands for, or nothing if it is not allowed. */
  read(value: string): SolveSettings | undefined;
  /** Accepted because it can't change the answer, and passed to no engine. */
  inert?: boolean;
}

export type Dialect = Record<string, Rule>;

/** The names of the settings that take a T. */
type Taking<T> = {
  [K in keyof SolveSettings]-?: SolveSettings[K] extends T | undefined ? K : never;
}[keyof SolveSettings];

const INT_MAX = 2 ** 31 - 1;

export function real(setting: Taking<number>, least = 0, most = Infinity): Rule {
  return {
    takes: `a number from ${least}${most < Infinity ? ` to ${most}` : " up"}`,
    read(text) {
      const value = parseNumber(text) ?? Number.NaN;
      return value >= least && value <= most ? { [setting]: value } : undefined;
    },
  };
}

/** Counts past 32 bits, and −1 where the dialect has it, mean no limit. */
export function count(setting: Taking<number>, least = 0, minusOne = false): Rule {
  return {
    takes: `a whole number from ${least} up${minusOne ? ", or -1 for no limit" : ""}`,
    read(text) {
      const value = parseNumber(text) ?? Number.NaN;
      if (minusOne && value === -1) return {};
      return value >= least && Math.floor(value) === value ? { [setting]: Math.min(value, INT_MAX) } : undefined;
    },
  };
}

export function choice(values: Record<string, SolveSettings>): Rule {
  const byName = new Map(Object.entries(values).map(([name, settings]) => [name.toLowerCase(), settings]));
  return { takes: `one of ${Object.keys(values).join(", ")}`, read: (text) => byName.get(text.toLowerCase()) };
}

/** A choice among the values of one setting. */
export const oneOf = <K extends keyof SolveSettings>(setting: K, values: Record<string, SolveSettings[K]>): Rule =>
  choice(Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { [setting]: value }])));

export function flag(on: SolveSettings, off: SolveSettings): Rule {
  return {
    takes: "true or false",
    read: (text) => (/^(?:true|t|on|1)$/i.test(text) ? on : /^(?:false|f|off|0)$/i.test(text) ? off : undefined),
  };
}

export const toggle = (setting: Taking<boolean>): Rule => flag({ [setting]: true }, { [setting]: false });

/** A whole number for which 0 means off, −1 the default, and more on. */
export function level(on: SolveSettings, off: SolveSettings): Rule {
  return {
    takes: "-1, 0 for off, or more for on",
    read: (text) => (text === "-1" ? {} : text === "0" ? off : /^\d+$/.test(text) ? on : undefined),
  };
}

/** Sets several settings from one value. */
export function all(first: Rule, ...others: Rule[]): Rule {
  return {
    takes: first.takes,
    read: (text) => first.read(text) && Object.assign({}, ...[first, ...others].map((rule) => rule.read(text))),
  };
}

export const inert = (...keys: string[]): Dialect =>
  Object.fromEntries(keys.map((key) => [key, { takes: "anything", read: () => ({}), inert: true }]));

/** The dialect is a protobuf message in text format, with that format's numbers. */
export const inTextFormat = (dialect: Dialect): Dialect =>
  Object.fromEntries(
    Object.entries(dialect).map(([key, rule]) => [
      key,
      { ...rule, read: (text: string) => rule.read(String(textProtoNumber(text) ?? text)) },
    ]),
  );

/** HiGHS can go no tighter than this, and past the other end an answer would mean little. */
export const tolerance = (setting: Taking<number>): Rule => {
  const { takes, read } = real(setting, 0, 0.1);
  return { takes, read: (text) => read(text) && { [setting]: Math.max(1e-10, parseNumber(text) as number) } };
};

export const GAP = real("relativeGap");
export const ABSOLUTE_GAP = real("absoluteGap");
export const TIME = real("timeLimit");
export const SEED = count("seed");
export const PRIMAL_TOLERANCE = all(tolerance("primalTolerance"), tolerance("integralityTolerance"));
export const DUAL_TOLERANCE = tolerance("dualTolerance");
export const iterations = (minusOne = false): Rule =>
  all(count("simplexIterationLimit", 0, minusOne), count("barrierIterationLimit", 0, minusOne));

export const PRESOLVE = { on: { presolve: "on" }, off: { presolve: "off" } } as const;
export const SCALING = { on: { scaling: "equilibration" }, off: { scaling: "off" } } as const;
export const ALGORITHM = {
  dual: { lpMethod: "simplex", simplexVariant: "dual" },
  primal: { lpMethod: "simplex", simplexVariant: "primal" },
  barrier: { lpMethod: "barrier" },
} as const;
