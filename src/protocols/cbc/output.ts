// cbc's solution file, and the lines of its log that clients parse.

import { csvCell } from "../../formats/csv.ts";
import type { Model } from "../../model/model.ts";
import { activityOf, rowOf } from "../../model/problem.ts";
import { BASIS_STATUS, type Basis } from "../../model/result.ts";
import { VERSION } from "../../model/version.ts";
import { printable } from "../../model/wording.ts";

export interface Solution {
  ending:
    | "optimal"
    | "infeasible"
    | "integer infeasible"
    | "unbounded"
    | "time"
    | "iterations"
    | "solutions"
    | "difficulties";
  /** Unset without a solution. */
  x?: ArrayLike<number> | undefined;
  objective?: number | undefined;
  bound?: number | undefined;
  /** The relaxation's optimum, whose value is the bound, for a MIP that stopped without a solution. */
  continuous?: ArrayLike<number> | undefined;
  duals?: ArrayLike<number> | undefined;
  reducedCosts?: ArrayLike<number> | undefined;
}

/** Pyomo takes the first dotted number, or all after the second line's colon, for cbc's version. Below 2.10.2 it negates a maximum. */
export const BANNER = `This is edgesolve, standing in for cbc\nVersion: 2.10.8\nBuild: edgesolve ${VERSION}\n\n`;
export const echo = (args: string[]): string =>
  args.length > 0 ? `command line - edgesolve-cbc ${printable(args.join(" "))} (default strategy 1)\n` : "";
/** By this line Pyomo knows the sense. */
export const MAXIMISING = "CoinLpIO::readLp(): Maximization problem reformulated as minimization\n";

const WORDS: Record<Solution["ending"], [file: string, log: string]> = {
  optimal: ["Optimal", "Optimal solution found"],
  infeasible: ["Infeasible", "Linear relaxation infeasible"],
  "integer infeasible": ["Integer infeasible", "Problem proven infeasible"],
  unbounded: ["Unbounded", "Linear relaxation unbounded"],
  time: ["Stopped on time", "Stopped on time limit"],
  iterations: ["Stopped on iterations", "Stopped on node limit"],
  solutions: ["Stopped on iterations", "Stopped on solution limit"],
  difficulties: ["Stopped on difficulties", "Run abandoned"],
};

/** Never with an exponent, which linopy can't read; and with more decimals where eight would lose digits. */
function decimal(value: number): string {
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}.00000000`;
  return (value + 0).toFixed(value === 0 ? 8 : Math.min(100, Math.max(8, 7 - Math.floor(Math.log10(Math.abs(value))))));
}

const isStop = ({ ending }: Solution) => WORDS[ending][0].startsWith("Stopped");

const word = (name: string) => name.replace(/\s/g, "_");
const rowWord = (model: Model, i: number) => word(model.rowName[i] || `R${String(i).padStart(7, "0")}`);

/** `printing` is cbc's printingOptions. Only all and csv list the variables that are zero. */
export function solutionFile(model: Model, solution: Solution, printing: string): string {
  const { ending, objective = solution.continuous ? solution.bound : 0, duals, reducedCosts } = solution;
  const x = solution.x ?? solution.continuous ?? new Float64Array(model.cost.length);
  // It has no place for a status, so without a solution it has no values.
  if (printing === "csv")
    return `name,solution\n${solution.x ? model.variableName.map((name, j) => `${csvCell(word(name))},${x[j] + 0}\n`).join("") : ""}`;
  // PuLP knows that there is an incumbent by "objective" being the fifth word.
  const words = WORDS[ending][0] + (isStop(solution) && !solution.x ? " (no integer solution - continuous used)" : "");
  const line = (index: number, name: string, value: number, price = 0) =>
    `${String(index).padStart(7)} ${name.padEnd(16)} ${String(value + 0).padStart(15)} ${String(price + 0).padStart(23)}\n`;
  const lines = [`${words} - objective value ${decimal(objective ?? 0)}\n`];
  if (printing === "all" || printing === "rows")
    for (const i of model.rowName.keys())
      lines.push(line(i, rowWord(model, i), activityOf(rowOf(model, i), x), duals?.[i]));
  for (const [j, name] of model.variableName.entries())
    if (printing === "all" || (x[j] !== 0 && (printing !== "integer" || model.integer[j])))
      lines.push(line(j, word(name), x[j], reducedCosts?.[j]));
  return lines.join("");
}

/** MPS's format for a basis: each basic column is paired with a row that is on a bound. */
export function basisFile(model: Model, basis: Basis | undefined): string {
  const { columns = [], rows = [] } = basis ?? {};
  const bound = [...rows.keys()].filter((i) => rows[i] !== BASIS_STATUS.basic).reverse();
  const lines = Array.from(columns, (status, j) => {
    const name = word(model.variableName[j]);
    const i = status === BASIS_STATUS.basic ? bound.pop() : undefined;
    if (i !== undefined)
      return ` ${rows[i] === BASIS_STATUS.upper ? "XU" : "XL"} ${name.padEnd(8)}  ${rowWord(model, i)}\n`;
    return status === BASIS_STATUS.upper ? ` UL ${name.padEnd(8)}  _dummy_\n` : "";
  });
  return `NAME          BLANK\n${lines.join("")}ENDATA\n`;
}

/** cbc's number for an objective or a bound that it doesn't have. */
const NONE = 1e50;

/** Pyomo takes the objective for the bound unless there is a gap, and reads the bound only from the partial search's line. */
export function resultLines({ maximize }: Model, solution: Solution, seconds: number): string {
  const { ending, objective, bound = Number.NaN } = solution;
  const hasBound = Number.isFinite(bound);
  const isOpen = isStop(solution) || (hasBound && bound !== objective);
  const worst = maximize ? -NONE : NONE;
  const hasGap = isOpen && hasBound && objective !== undefined;
  const figure = (label: string, value: number) => `${label.padEnd(32)}${decimal(value)}`;
  const lines = [
    isOpen &&
      `Cbc0005I Partial search - best objective ${objective ?? worst} (best possible ${hasBound ? bound : -worst}), took 0 iterations and 0 nodes (${seconds.toFixed(2)} seconds)`,
    `\nResult - ${WORDS[ending][1]}${isOpen && ending === "optimal" ? " (within gap tolerance)" : ""}\n`,
    objective !== undefined && figure("Objective value:", objective),
    isOpen && hasBound && figure(maximize ? "Upper bound:" : "Lower bound:", bound),
    hasGap && figure("Gap:", Math.abs(objective - bound) / (Math.max(Math.abs(objective), Math.abs(bound)) || 1)),
    `Time (Wallclock seconds):       ${seconds.toFixed(2)}\n`,
  ];
  return lines.filter(Boolean).join("\n");
}
