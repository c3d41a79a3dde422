// Results as tables, by name.
import { type Explanation, type MPSolutionResponse, Status } from "../formats/messages.ts";
import type { Model } from "../model/model.ts";
import { activityOf, rowOf } from "../model/problem.ts";
import { plural, printable, rounded } from "../model/wording.ts";
import { hasSolution, statusName } from "../protocols/mp/status.ts";

/** Longer tables leave out variables at zero and rows with room to spare. */
const SHORT_TABLE = 40;
const WIDEST_COLUMN = 48;

type Cell = string | number | undefined;

function table(header: Cell[], rows: Cell[][]): string {
  if (rows.length === 0) return "";
  const shown = (cell: Cell) =>
    typeof cell === "number" ? rounded(cell, 10).replace("Infinity", "inf") : printable(cell ?? "");
  const columns = [...header.keys()].filter((c) => rows[0][c] !== undefined);
  const lines = [header, ...rows].map((row) => columns.map((c) => shown(row[c])));
  const widths = columns.map((_, k) =>
    Math.min(
      WIDEST_COLUMN,
      lines.reduce((most, line) => Math.max(most, line[k].length), 0),
    ),
  );
  const pad = (cell: string, k: number) =>
    typeof rows[0][columns[k]] === "number" ? cell.padStart(widths[k]) : cell.padEnd(widths[k]);
  return lines.map((line) => line.map(pad).join("  ").trimEnd()).join("\n");
}

const named = (list: string, index: number, name: string) => name || `${list}[${index}]`;

function solutionTables(
  response: MPSolutionResponse,
  model: Model | undefined,
  all: boolean,
  ranges?: Explanation["sensitivity"],
): string[] {
  const { variableValue: x, dualValue, reducedCost } = response;
  const variables = x.map((value, j): Cell[] => [
    named("variable", j, model?.variableName[j] ?? ""),
    value,
    reducedCost[j],
    ranges?.variables[j].costLower,
    ranges?.variables[j].costUpper,
  ]);
  const rows = (model?.rowName ?? []).map((name, i): Cell[] => {
    const row = rowOf(model as Model, i);
    return [
      named("constraint", i, name),
      activityOf(row, x),
      row.lower,
      row.upper,
      dualValue[i],
      ranges?.constraints[i].rangeLower,
      ranges?.constraints[i].rangeUpper,
    ];
  });
  const part = (header: Cell[], lines: Cell[][], matters: (line: Cell[]) => boolean, noun: string, why: string) => {
    const kept = all || lines.length <= SHORT_TABLE ? lines : lines.filter(matters);
    const rest =
      kept.length < lines.length ? `(${plural(lines.length - kept.length, noun)} ${why} not shown; use --all)` : "";
    return [table(header, kept), rest].filter(Boolean).join("\n");
  };
  const isTight = ([, activity, lower, upper]: Cell[]) =>
    [lower, upper].some((bound) => rounded(Number(bound), 8) === rounded(Number(activity), 8));
  return [
    part(
      ["Variable", "Value", "Reduced cost", "Cost from", "Cost to"],
      variables,
      ([, value]) => value !== 0,
      "variable",
      "at zero",
    ),
    part(
      ["Constraint", "Activity", "Lower", "Upper", "Dual", "Bound from", "Bound to"],
      rows,
      isTight,
      "constraint",
      "with slack",
    ),
  ];
}

function heading(response: MPSolutionResponse, engine: string | undefined): string {
  const { status, objectiveValue, bestObjectiveBound, solveInfo } = response;
  const lines = [`Status     ${statusName(status)}`];
  if (hasSolution(status)) lines.push(`Objective  ${rounded(objectiveValue, 12)}`);
  if (status === Status.MPSOLVER_FEASIBLE && Object.hasOwn(response, "bestObjectiveBound"))
    lines.push(`Bound      ${rounded(bestObjectiveBound, 12)}`);
  if (solveInfo && engine)
    lines.push(`Engine     ${printable(engine)}, ${solveInfo.solveWallTimeSeconds.toFixed(3)} s`);
  return lines.join("\n");
}

function reasons({ conflict, repair, ray, statistics }: Explanation): string[] {
  const members = (list: string, items: NonNullable<typeof conflict>["variables"] = []) =>
    items.map(({ index, name, lower, upper }) => [
      named(list, index, name),
      list,
      lower && upper ? "both" : lower ? "lower" : "upper",
    ]);
  const changes = (list: string, items: NonNullable<typeof repair>["variables"] = []) =>
    items.flatMap((change) =>
      (["lowerBound", "upperBound"] as const)
        .filter((side) => Object.hasOwn(change, side))
        .map((side) => [named(list, change.index, change.name), list, side.slice(0, 5), change[side]]),
    );
  return [
    table(
      ["In conflict", "Kind", "Bound"],
      [
        ...members("constraint", conflict?.constraints),
        ...members("generalConstraint", conflict?.generalConstraints),
        ...members("variable", conflict?.variables),
      ],
    ),
    table(
      ["To repair", "Kind", "Bound", "New value"],
      [...changes("constraint", repair?.constraints), ...changes("variable", repair?.variables)],
    ),
    table(
      ["Runs away", "Direction"],
      ray?.variables.map(({ index, name, direction }) => [named("variable", index, name), direction]) ?? [],
    ),
    statistics?.warnings.map((warning) => `Warning: ${printable(warning)}`).join("\n") ?? "",
  ];
}

export function report(
  response: MPSolutionResponse,
  explanation: Explanation | undefined,
  model: Model | undefined,
  engine: string | undefined,
  all: boolean,
): string {
  const words = (explanation?.summary ?? response.statusStr)
    .replace("POST it to /v1/explain", "Run edgesolve explain")
    .replace("POST it to /v1/solve", "run edgesolve solve");
  const blocks = [heading(response, engine), printable(words)];
  if (model && hasSolution(response.status) && model.cost.length !== response.variableValue.length)
    throw new Error("The model file has another number of variables than the solution. Name the job's own model.");
  if (hasSolution(response.status)) blocks.push(...solutionTables(response, model, all, explanation?.sensitivity));
  if (explanation) blocks.push(...reasons(explanation));
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
