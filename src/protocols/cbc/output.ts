// cbc's solution file, and the lines of its log that clients parse.

import type { Model } from "../../model/model.ts";
import { activityOf, rowOf } from "../../model/problem.ts";
import { VERSION } from "../../model/version.ts";

export interface Solution {
  ending: "optimal" | "infeasible" | "integer infeasible" | "unbounded" | "time" | "iterations" | "difficulties";
  /** Unset without a solution. */
  x?: ArrayLike<number> | undefined;
  objective?: number | undefined;
  bound?: number | undefined;
  duals?: ArrayLike<number> | undefined;
  reducedCosts?: ArrayLike<number> | undefined;
}

/** Pyomo takes the first dotted number for cbc's version, and negates a maximum if that is below 2.10.2. */
export const BANNER = `This is edgesolve, standing in for cbc\nVersion: 2.10.8 (the cbc that it follows; edgesolve ${VERSION})\n`;
/** By this line Pyomo knows the sense. */
export const MAXIMISING = "CoinLpIO::readLp(): Maximization problem reformulated as minimization\n";

const WORDS: Record<Solution["ending"], [file: string, log: string]> = {
  optimal: ["Optimal", "Optimal solution found"],
  infeasible: ["Infeasible", "Linear relaxation infeasible"],
  "integer infeasible": ["Integer infeasible", "Problem proven infeasible"],
  unbounded: ["Unbounded", "Linear relaxation unbounded"],
  time: ["Stopped on time", "Stopped on time limit"],
  iterations: ["Stopped on iterations", "Stopped on node limit"],
  difficulties: ["Stopped on difficulties", "Run abandoned"],
};

/** Never with an exponent, which linopy can't read; and with more decimals where eight would lose digits. */
function decimal(value: number): string {
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}.00000000`;
  return (value + 0).toFixed(value === 0 ? 8 : Math.min(100, Math.max(8, 7 - Math.floor(Math.log10(Math.abs(value))))));
}

const isStop = ({ ending }: Solution) => WORDS[ending][0].startsWith("Stopped");

/** `printing` is cbc's printingOptions: all, rows, or else only the variables that are not zero. */
export function solutionFile(model: Model, solution: Solution, printing: string): string {
  const { ending, objective = 0, duals, reducedCosts } = solution;
  const x = solution.x ?? new Float64Array(model.cost.length);
  // PuLP knows that there is an incumbent by "objective" being the fifth word.
  const words = WORDS[ending][0] + (isStop(solution) && !solution.x ? " (no integer solution - continuous used)" : "");
  const line = (index: number, name: string, value: number, price = 0) =>
    `${String(index).padStart(7)} ${name.replace(/\s/g, "_").padEnd(16)} ${String(value + 0).padStart(15)} ${String(price + 0).padStart(23)}\n`;
  const lines = [`${words} - objective value ${decimal(objective)}\n`];
  if (/^(?:all|row)/i.test(printing))
    for (const [i, name] of model.rowName.entries())
      lines.push(line(i, name || `R${String(i).padStart(7, "0")}`, activityOf(rowOf(model, i), x), duals?.[i]));
  for (const [j, name] of model.variableName.entries())
    if (x[j] !== 0 || /^all/i.test(printing)) lines.push(line(j, name, x[j], reducedCosts?.[j]));
  return lines.join("");
}

export function resultLines(solution: Solution, seconds: number): string {
  const { ending, objective, bound = Infinity } = solution;
  const hasGap = isStop(solution) && objective !== undefined && Number.isFinite(bound);
  const lines = [
    hasGap &&
      `Cbc0005I Partial search - best objective ${objective} (best possible ${bound}), took 0 iterations and 0 nodes (${seconds.toFixed(2)} seconds)`,
    `\nResult - ${WORDS[ending][1]}\n`,
    objective !== undefined && `Objective value:                ${decimal(objective)}`,
    hasGap &&
      `Gap:                            ${decimal(Math.abs(objective - bound) / (Math.max(Math.abs(objective), Math.abs(bound)) || 1))}`,
    `Time (Wallclock seconds):       ${seconds.toFixed(2)}\n`,
  ];
  return lines.filter(Boolean).join("\n");
}
