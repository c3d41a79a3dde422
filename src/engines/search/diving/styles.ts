// The kinds of dive, the boldest first.

import type { DivePlan } from "./diver.ts";
import { RULES } from "./rules.ts";

export type Style = Omit<DivePlan, "noise" | "failures" | "operations">;

/** Where most variables are continuous, they make up for what the LP's whole values miss, so all of those can be kept. */
const KEEPING_ALL: Style = { rule: RULES.nearest, batch: 0.5, leastSure: 0.5, keeps: "all" };
const BOLDLY_UP: Style = { rule: RULES.upward, batch: 0.5, leastSure: 0, keeps: "used" };
const CAREFUL: Style[] = [
  { rule: RULES.upward, batch: 0.2, leastSure: 0.5 },
  { rule: RULES.guided, batch: 0.4, leastSure: 0.5, keeps: "used" },
  { rule: RULES.nearest, batch: 0.2, leastSure: 0.5 },
  { rule: RULES.locks, batch: 0.2, leastSure: 0.5 },
];

export const stylesFor = (continuousShare: number): Style[] =>
  continuousShare > 0.5 ? [KEEPING_ALL, BOLDLY_UP, ...CAREFUL] : [BOLDLY_UP, ...CAREFUL];
