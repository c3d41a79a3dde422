// An answer in a few lines. Many clients show their model only this text, so it has the solution where that is small.

import { plural, printable, quote, rounded } from "../../model/wording.ts";
import { abridged, type Excerpt } from "./abridge.ts";
import type { ToolName } from "./calls.ts";

/** In characters: for a list of values, for a message, and for all scenarios' lines. */
const ROOM = { values: 700, duals: 250, message: 600, scenarios: 1000, perScenario: 160, name: 60 };
const DIGITS = 10;

/** What an answer says of routes, in terms of the tools. */
export const forAgents = (message: string): string =>
  message
    .replace("POST it to /v1/explain", "Call the explain tool")
    .replace("use /v1/solve", "call the solve tool")
    .replace("(solver_time_limit_seconds)", "(timeLimit)");

const cropped = (text: string, most: number) => printable(text.length > most ? `${text.slice(0, most)}…` : text);

/** As many items as there is room for, and how many of `total` are left. */
function within(room: number, items: string[], total: number): [shown: string[], left: number] {
  let used = 0;
  const shown = items.filter((item) => {
    used += item.length + 2;
    return used <= room;
  });
  return [shown, total - shown.length];
}

const pair = (name: string, value: unknown) => `${cropped(name, ROOM.name)} = ${rounded(Number(value), DIGITS)}`;

function values(variables: Excerpt | undefined, room: number): string {
  if (!variables) return "";
  const { members, others, zeros } = variables;
  const [shown, left] = within(
    room,
    [...members].map(([name, value]) => pair(name, value)),
    members.size + others,
  );
  const rest = [left > 0 && `${left} more in structuredContent`, zeros > 0 && `${plural(zeros, "variable")} at 0`];
  return [...shown, ...rest].filter(Boolean).join(", ");
}

function heading(solution: Excerpt): string {
  const status = String(solution.get("status")).replace("MPSOLVER_", "");
  const number = (key: string) => rounded(Number(solution.get(key) ?? 0), DIGITS);
  if (!solution.get("variables")) return status;
  const hasBound = status === "FEASIBLE" && Number.isFinite(solution.get("bestObjectiveBound"));
  return `${status}, objective ${number("objectiveValue")}${hasBound ? `, bound ${number("bestObjectiveBound")}` : ""}`;
}

function duals(constraints: Excerpt | undefined): string {
  const priced = [...(constraints?.members ?? [])].flatMap(([name, row]) => {
    const dual = (row as Excerpt).get("dual");
    return dual === undefined ? [] : [pair(name, dual)];
  });
  const [shown, left] = within(ROOM.duals, priced, priced.length);
  return shown.length > 0 ? `Duals${left > 0 || constraints?.others ? ", the first" : ""}: ${shown.join(", ")}.` : "";
}

function solutionLines(solution: Excerpt, message = solution.get<string>("statusStr") ?? "", room = ROOM.values) {
  const variables = values(solution.get("variables"), room);
  return [`${heading(solution)}.`, cropped(forAgents(message), ROOM.message), variables && `Variables: ${variables}.`];
}

function scenarioLines(scenarios: Excerpt): string[] {
  const lines = [...scenarios.members].map(([name, given]) => {
    const solution = given as Excerpt;
    const variables = scenarios.members.size <= 6 && values(solution.get("variables"), ROOM.perScenario);
    return `${quote(name)}: ${heading(solution)}${variables ? `; ${variables}` : ""}.`;
  });
  const [shown, left] = within(ROOM.scenarios, lines, lines.length + scenarios.others);
  return left > 0 ? [...shown, `${plural(left, "more scenario")} in structuredContent.`] : shown;
}

function linesOf(tool: ToolName, answer: Excerpt): string[] {
  const part = (key: string) => answer.get(key) as Excerpt;
  if (tool === "scenarios") {
    const [head, ...rest] = solutionLines(part("base"), undefined, ROOM.perScenario);
    return [[`Base: ${head}`, ...rest].filter(Boolean).join(" "), ...scenarioLines(part("scenarios"))];
  }
  const solution = tool === "explain" ? part("solution") : answer;
  return [...solutionLines(solution, answer.get("summary")), duals(solution.get("constraints"))];
}

export const summaryOf = (tool: ToolName, json: Uint8Array): string =>
  linesOf(tool, abridged(json)).filter(Boolean).join("\n");
