// Scenarios from a builder: each is what a function changes in the model, which is then put back as it was.

import type { ScenariosResponse } from "../formats/messages.ts";
import type { NamedRow } from "../formats/named/types.ts";
import type { NamedScenario, VariableChange } from "../formats/scenarios/types.ts";
import { quote } from "../model/wording.ts";
import { takesAtMost } from "./arguments.ts";
import { Variable } from "./expression.ts";
import { asNamedText, type Constraint, namedOperation, namedRow, type Sheet } from "./sheet.ts";
import { readSolution, type Solution } from "./solution.ts";

/** A request for `scenarios`, which can read its own answer. */
export interface Study {
  readonly base: string;
  readonly scenarios: Record<string, NamedScenario>;
  readonly report: string[] | undefined;
  /** A scenario's solution, or without a name the base's. Throws if it has none, with the reason that the service gave. */
  read(response: ScenariosResponse, name?: string): Solution;
}

/** Variables and rows, or their names, in lists or objects of any depth. */
export type Reported = Variable | Constraint | string | readonly Reported[] | { readonly [key: string]: Reported };

const copyOf = (sheet: Sheet): Sheet => ({
  name: sheet.name,
  columns: [...sheet.columns],
  rows: [...sheet.rows],
  operations: [...sheet.operations],
  objectives: sheet.objectives,
  variableByName: new Map(sheet.variableByName),
  rowByName: new Map(sheet.rowByName),
  rowByHandle: new Map(sheet.rowByHandle),
});

const bounds = (changed: { lower: number; upper: number }) => ({
  lower: changed.lower === -Infinity ? null : changed.lower,
  upper: changed.upper === Infinity ? null : changed.upper,
});

/** All of the objectives but the first one's linear terms. */
function fixedPart({ objectives: [first, ...later] }: Sheet): string {
  const rest = later.map((objective) => ({ ...objective, terms: [...objective.terms] }));
  return JSON.stringify([first?.maximize ?? false, first?.constant ?? 0, first?.products ?? [], rest]);
}

function variableChanges(base: Sheet, changed: Sheet): [string, VariableChange][] {
  const costIn = ({ objectives }: Sheet, variable: Variable) => objectives[0]?.terms.get(variable) ?? 0;
  return changed.columns.flatMap((column, j): [string, VariableChange][] => {
    const { variable, isInteger, lower, upper } = column;
    const hasOtherBounds = lower !== base.columns[j].lower || upper !== base.columns[j].upper;
    const cost = costIn(changed, variable);
    // With its type, a binary takes bounds beyond 0 and 1, as it does in the builder.
    const change: VariableChange = hasOtherBounds ? { ...bounds(column), ...(isInteger && { type: "integer" }) } : {};
    if (cost !== costIn(base, variable)) change.cost = cost;
    return Object.keys(change).length > 0 ? [[variable.name, change]] : [];
  });
}

function rowChanges(base: Sheet, changed: Sheet, fail: (why: string) => Error): [string, NamedRow][] {
  const added = [
    ...changed.rows.slice(base.rows.length).map(namedRow),
    ...changed.operations.slice(base.operations.length).map(namedOperation),
  ];
  const amended = changed.rows.filter((row, place) => place < base.rows.length && row !== base.rows[place]);
  const changes = [
    ...amended.map((row): [string, NamedRow] => [row.handle.name, bounds(row)]),
    ...added.map(({ name = "", ...row }): [string, NamedRow] => [name, row]),
  ];
  const counts = new Map<string, number>();
  for (const name of [...changed.rows.map(({ handle }) => handle.name), ...changed.operations.map(({ name }) => name)])
    counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const [name] of changes)
    if (name === "" || counts.get(name) !== 1) throw fail(`needs the row ${quote(name)} to have a name of its own`);
  return changes;
}

function difference(name: string, base: Sheet, changed: Sheet): NamedScenario {
  const fail = (why: string) =>
    new Error(`The scenario ${quote(name)} ${why}. It may change bounds and costs, and add rows.`);
  if (changed.columns.length > base.columns.length) throw fail("adds a variable, which belongs in the base");
  if (changed.objectives !== base.objectives && fixedPart(changed) !== fixedPart(base))
    throw fail("changes more of the objective than its linear terms");
  const [variables, constraints] = [variableChanges(base, changed), rowChanges(base, changed, fail)];
  return {
    ...(variables.length > 0 && { variables: Object.fromEntries(variables) }),
    ...(constraints.length > 0 && { constraints: Object.fromEntries(constraints) }),
  };
}

function namesIn(reported: Reported, sheet: Sheet): string[] {
  if (typeof reported === "string") return [reported];
  if (reported instanceof Variable || sheet.rowByHandle.has(reported as Constraint))
    return [(reported as Variable).name];
  if (typeof reported !== "object" || reported === null)
    throw new TypeError(
      "report lists this model's variables and rows, or their names, as in { report: [tables, wood] }.",
    );
  return Object.values(reported).flatMap((item) => (item === undefined ? [] : namesIn(item, sheet)));
}

/** The rows of a scenario that are not the base's, by their places. */
type OwnRows = [place: number, row: Sheet["rows"][number]][];

function withRows(base: Sheet, own: OwnRows): Sheet {
  const sheet = copyOf(base);
  for (const [place, row] of own) {
    sheet.rows[place] = row;
    sheet.rowByName.set(row.handle.name, place);
    sheet.rowByHandle.set(row.handle, place);
  }
  return sheet;
}

/** `undo` puts back what the builder keeps outside its sheet. */
export function studyOf(
  sheet: Sheet,
  changes: Record<string, () => unknown>,
  report: Reported | undefined,
  undo: () => void,
): Study {
  const base = copyOf(sheet);
  const ownRows = new Map<string, OwnRows>();
  const scenarios = Object.entries(changes).map(([name, change]): [string, NamedScenario] => {
    if (typeof change !== "function")
      throw new TypeError(
        `The scenario ${quote(name)} must be a function, such as () => model.setBounds(wood, { upper: 30 }).`,
      );
    try {
      if (change() instanceof Promise)
        throw new TypeError(`The scenario ${quote(name)} can't be async. Fetch its data first.`);
      ownRows.set(
        name,
        [...sheet.rows.entries()].filter(([place, row]) => row !== base.rows[place]),
      );
      return [name, difference(name, base, sheet)];
    } finally {
      Object.assign(sheet, copyOf(base));
      undo();
    }
  });
  return {
    base: asNamedText(base),
    scenarios: Object.fromEntries(scenarios),
    report: report === undefined ? undefined : namesIn(report, base),
    read(response, name) {
      takesAtMost(2, arguments, 'study.read(response, "name")');
      if (!response?.base) throw new TypeError('Pass a response: study.read(await scenarios(study, options), "name").');
      const own = name === undefined ? [] : ownRows.get(name);
      const solution = name === undefined ? response.base : response.scenarios[name];
      if (!own || !solution) throw new Error(`There is no scenario ${quote(String(name))}.`);
      return readSolution(solution, withRows(base, own), report !== undefined);
    },
  };
}
