// The kinds of rule that the dialect tables are made of.
import type { Options } from "../../engines/engine.ts";
import { parseNumber } from "../../formats/text.ts";

export interface Rule {
  /** What the value may be, in words. */
  takes: string;
  /** The options that a value stands for, or nothing if it is not allowed. */
  read(value: string): Options | undefined;
  /** Accepted because it can't change the answer, and passed to no engine. */
  inert?: boolean;
}

export type Dialect = Record<string, Rule>;

const INT_MAX = 2 ** 31 - 1;

export function real(option: string, least = 0, most = Infinity): Rule {
  return {
    takes: `a number from ${least}${most < Infinity ? ` to ${most}` : " up"}`,
    read(text) {
      const value = parseNumber(text) ?? Number.NaN;
      return value >= least && value <= most ? { [option]: value } : undefined;
    },
  };
}

/** Counts past 32 bits, and −1 where the dialect has it, mean no limit. */
export function count(option: string, least = 0, minusOne = false): Rule {
  return {
    takes: `a whole number from ${least} up${minusOne ? ", or -1 for no limit" : ""}`,
    read(text) {
      const value = parseNumber(text) ?? Number.NaN;
      if (minusOne && value === -1) return {};
      return value >= least && Math.floor(value) === value ? { [option]: Math.min(value, INT_MAX) } : undefined;
    },
  };
}

export function choice(values: Record<string, Options>): Rule {
  const byName = new Map(Object.entries(values).map(([name, options]) => [name.toLowerCase(), options]));
  return { takes: `one of ${Object.keys(values).join(", ")}`, read: (text) => byName.get(text.toLowerCase()) };
}

export function flag(on: Options, off: Options): Rule {
  return {
    takes: "true or false",
    read: (text) => (/^(?:true|t|on|1)$/i.test(text) ? on : /^(?:false|f|off|0)$/i.test(text) ? off : undefined),
  };
}

/** A whole number for which 0 means off, −1 the default, and more on. */
export function level(on: Options, off: Options): Rule {
  return {
    takes: "-1, 0 for off, or more for on",
    read: (text) => (text === "-1" ? {} : text === "0" ? off : /^\d+$/.test(text) ? on : undefined),
  };
}

/** Sets several options from one value. */
export function all(first: Rule, ...others: Rule[]): Rule {
  return {
    takes: first.takes,
    read: (text) => first.read(text) && Object.assign({}, ...[first, ...others].map((rule) => rule.read(text))),
  };
}

export const inert = (...keys: string[]): Dialect =>
  Object.fromEntries(keys.map((key) => [key, { takes: "anything", read: () => ({}), inert: true }]));

/** HiGHS can go no tighter than this, and past the other end an answer would mean little. */
export const tolerance = (option: string): Rule => {
  const { takes, read } = real(option, 0, 0.1);
  return { takes, read: (text) => read(text) && { [option]: Math.max(1e-10, parseNumber(text) as number) } };
};

export const GAP = real("mip_rel_gap");
export const ABSOLUTE_GAP = real("mip_abs_gap");
export const TIME = real("time_limit");
export const SEED = count("random_seed");
export const PRIMAL_TOLERANCE = all(tolerance("primal_feasibility_tolerance"), tolerance("mip_feasibility_tolerance"));
export const DUAL_TOLERANCE = tolerance("dual_feasibility_tolerance");
export const iterations = (minusOne = false): Rule =>
  all(count("simplex_iteration_limit", 0, minusOne), count("ipm_iteration_limit", 0, minusOne));

export const PRESOLVE = { on: { presolve: "on" }, off: { presolve: "off" } };
export const SCALING = { on: { simplex_scale_strategy: 2 }, off: { simplex_scale_strategy: 0 } };
export const ALGORITHM = {
  dual: { solver: "simplex", simplex_strategy: 1 },
  primal: { solver: "simplex", simplex_strategy: 4 },
  barrier: { solver: "ipm" },
};
