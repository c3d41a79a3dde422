// The command for what-if questions, and its table with a column for each scenario.

import { gunzip, isGzip } from "../formats/gzip.ts";
import { OPEN_OBJECT, Scanner } from "../formats/json/scanner.ts";
import { type NamedSolution, type ScenariosResponse, Status } from "../formats/messages.ts";
import { BASE_COLUMN } from "../formats/scenarios/answer.ts";
import { concatBytes, narrowText } from "../formats/text.ts";
import { listed, plural, printable, quote } from "../model/wording.ts";
import { hasSolution, statusName } from "../protocols/mp/status.ts";
import { baseFileMember } from "../protocols/scenarios/input.ts";
import { UsageError } from "./arguments.ts";
import { type Cell, SHORT_TABLE, shownCell } from "./tables.ts";

const WIDEST_NAME = 48;

/** The body with a model file as its base. It goes on the first line, so that messages give the file's own line numbers. */
export async function withBase(body: Uint8Array, model: Uint8Array): Promise<Uint8Array> {
  const scanner = new Scanner(narrowText(isGzip(body) ? await gunzip(body, Infinity) : body));
  if (scanner.peek() !== OPEN_OBJECT)
    throw new UsageError('With --model, the scenarios are a JSON object: {"scenarios": {"a name": its changes}}.');
  const [head, rest] = [scanner.bytes.subarray(0, scanner.at + 1), scanner.bytes.subarray(scanner.at + 1)];
  return concatBytes([head, new TextEncoder().encode(`${baseFileMember(model)},`), rest]);
}

type Column = [name: string, solution: NamedSolution];

/** One line for each name in any column. A long list keeps those that the scenarios change. */
function section(title: string, values: Map<string, number>[], all: boolean) {
  const names = [...new Set(values.flatMap((column) => [...column.keys()]))];
  const lines = names.map((name): Cell[] => [name, ...values.map((column) => column.get(name))]);
  const differs = ([, ...cells]: Cell[]) => new Set(cells.filter((_, c) => values[c].size > 0).map(shownCell)).size > 1;
  const kept = all || lines.length <= SHORT_TABLE ? lines : lines.filter(differs);
  const hidden = lines.length - kept.length;
  return {
    lines: kept.length > 0 ? [[], [title], ...kept] : [],
    note: hidden > 0 ? `(${plural(hidden, title.toLowerCase())} that no scenario changes not shown; use --all)` : "",
  };
}

/** Columns that don't fit the width go into further blocks, each of which repeats the names. */
function laidOut(lines: Cell[][], width: number): string[] {
  const texts = lines.map((line) => line.map(shownCell));
  const widths = texts[0].map((_, c) => texts.reduce((most, line) => Math.max(most, line[c]?.length ?? 0), 0));
  const first = Math.min(WIDEST_NAME, widths[0]);
  const blocks: number[][] = [];
  for (let c = 1, used = Infinity; c < widths.length; used += widths[c++] + 2) {
    if (blocks.length === 0 || used + widths[c] + 2 > width) [blocks[blocks.length], used] = [[], first];
    blocks[blocks.length - 1].push(c);
  }
  const row = (line: string[], block: number[]) =>
    [(line[0] ?? "").padEnd(first), ...block.map((c) => (line[c] ?? "").padStart(widths[c]))].join("  ").trimEnd();
  return blocks.map((block) => texts.map((line) => row(line, block)).join("\n"));
}

/** Each message once, after the scenarios that have it. */
function messages(columns: Column[]): string[] {
  const owners = new Map<string, string[]>();
  for (const [k, [name, { statusStr }]] of columns.entries())
    if (statusStr) owners.set(statusStr, [...(owners.get(statusStr) ?? []), k === 0 ? name : quote(name)]);
  return [...owners].map(
    ([text, names]) =>
      `${listed(names)}: ${printable(text).replace("POST it to /v1/explain", "Run edgesolve explain on it")}`,
  );
}

export function scenariosTable({ base, scenarios }: ScenariosResponse, all: boolean, width = Infinity): string {
  const columns: Column[] = [[BASE_COLUMN, base as NamedSolution], ...Object.entries(scenarios)];
  const solutions = columns.map(([, solution]) => solution);
  const line = (title: string, cell: (solution: NamedSolution) => Cell): Cell[][] => {
    const cells = solutions.map((solution) => (hasSolution(solution.status) ? cell(solution) : undefined));
    return cells.some((one) => one !== undefined) ? [[title, ...cells]] : [];
  };
  const [first] = solutions;
  const variables = section(
    "Variable",
    solutions.map(({ variables }) => new Map(Object.entries(variables))),
    all,
  );
  const activities = ({ constraints }: NamedSolution) =>
    new Map(Object.entries(constraints).map(([name, { activity }]) => [name, activity]));
  const rows = section("Constraint", solutions.map(activities), all);
  const later = Math.max(0, ...solutions.map(({ objectiveValues }) => objectiveValues.length - 1));
  const lines: Cell[][] = [
    ["", ...columns.map(([name]) => name)],
    ["Status", ...solutions.map(({ status }) => statusName(status))],
    ...line("Objective", ({ objectiveValue }) => objectiveValue),
    ...line("Change", (one) => (one !== first && hasSolution(first.status) ? change(first, one) : undefined)),
    ...Array.from({ length: later }, (_, k) => line("Then", ({ objectiveValues }) => objectiveValues[k + 1])).flat(),
    ...line("Bound", (one) =>
      one.status === Status.MPSOLVER_FEASIBLE && Object.hasOwn(one, "bestObjectiveBound")
        ? one.bestObjectiveBound
        : undefined,
    ),
    ...variables.lines,
    ...rows.lines,
  ];
  const notes = [variables.note, rows.note, ...messages(columns)].filter(Boolean).join("\n");
  return `${[...laidOut(lines, width), notes].filter(Boolean).join("\n\n")}\n`;
}

/** The difference of the objectives, without the rounding that is left where they are the same. */
function change({ objectiveValue: from }: NamedSolution, { objectiveValue: to }: NamedSolution): string {
  const difference = shownCell(from) === shownCell(to) ? 0 : Number((to - from).toPrecision(8));
  return `${difference > 0 ? "+" : ""}${difference}`;
}

/** The base's status, unless that is an optimum and a scenario was left undecided. An infeasible scenario is an answer. */
export function overallStatus([base, ...scenarios]: Status[]): Status {
  const decided = [Status.MPSOLVER_OPTIMAL, Status.MPSOLVER_INFEASIBLE, Status.MPSOLVER_UNBOUNDED] as Status[];
  const open = scenarios.filter((status) => !decided.includes(status));
  return base === Status.MPSOLVER_OPTIMAL ? (open.find((status) => !hasSolution(status)) ?? open[0] ?? base) : base;
}
