// The parameter text that goes to a real back end: the caller's own, less what could reach past our caps.
import type { Options } from "../../engines/engine.ts";
import { invalidParameters } from "../../refusal.ts";
import { DIALECTS } from "../../solve/parameters/dialects.ts";
import { parseEntries } from "../../solve/parameters/syntax.ts";
import type { Plan } from "../../solve/plan.ts";
import { listed, quote } from "../../wording.ts";

/** Files, memory and the clock; and settings that would make the back end solve another model. */
const FORBIDDEN =
  /(?<!pro)file|dump|memory|^(?:visual|write|reading|timing|concurrent)\/|numerics\/infinity|^mip_(?:max_bound|var_scaling|drop_tolerance)$|^only_solve_ip$/i;
const THREADS = /threads|workers$|number_of_solvers|^parallel\//i;
const TIME_LIMITS = ["limits/time", "max_time_in_seconds"];

type Spelling = (value: Options[string]) => [string, Options[string]] | undefined;
const as =
  (key: string): Spelling =>
  (value) => [key, value];
const covered: Spelling = () => ["", ""];

/** `MPSolverCommonParameters`, by the option that each sets, in each back end's words. */
const COMMON: Record<string, Record<string, Spelling>> = {
  SCIP: {
    mip_rel_gap: as("limits/gap"),
    primal_feasibility_tolerance: as("numerics/feastol"),
    mip_feasibility_tolerance: covered,
    dual_feasibility_tolerance: as("numerics/dualfeastol"),
    presolve: (value) => ["presolving/maxrounds", value === "on" ? -1 : 0],
    simplex_scale_strategy: (value) => ["lp/scaling", value ? 1 : 0],
    solver: (value) => (value === "simplex" ? ["", ""] : undefined),
    simplex_strategy: (value) => ["lp/initalgorithm", value === 1 ? "d" : "p"],
  },
  GLOP: {
    mip_rel_gap: covered,
    primal_feasibility_tolerance: as("primal_feasibility_tolerance"),
    mip_feasibility_tolerance: covered,
    dual_feasibility_tolerance: as("dual_feasibility_tolerance"),
    presolve: (value) => ["use_preprocessing", value === "on"],
    simplex_scale_strategy: (value) => ["use_scaling", value !== 0],
    solver: (value) => (value === "simplex" ? ["", ""] : undefined),
    simplex_strategy: (value) => ["use_dual_simplex", value === 1],
  },
  SAT: { mip_rel_gap: as("relative_gap_limit"), presolve: (value) => ["cp_model_presolve", value === "on"] },
  BOP: { mip_rel_gap: as("relative_gap_limit") },
};

export const hasOwnFormat = (family: string): boolean => family in COMMON;

/** The caller's text and ours. Ours is missing when the query asks for something that the back end can't be told. */
export function nativeParameters(plan: Plan): { theirs: string; ours: string | undefined } {
  const { fields, solver, common, task, notes } = plan;
  const { family } = solver;
  if (!hasOwnFormat(family)) return { theirs: "", ours: Object.keys(task.options).length === 0 ? "" : undefined };

  const spelt = Object.entries(common).map(([option, value]) => COMMON[family][option]?.(value));
  const ours = new Map(spelt.filter((pair) => pair !== undefined && pair[0] !== "") as [string, Options[string]][]);
  // One solve is one core, as with the built-in engines.
  if (family === "SAT") ours.set("num_workers", 1);

  let text = fields.solverSpecificParameters;
  const { entries, fault } = parseEntries(text);
  const badTime = entries.find(({ key, value }) => TIME_LIMITS.includes(key) && !DIALECTS[family][key]?.read(value));
  const forbidden = entries.find(({ key }) => FORBIDDEN.test(key));
  const problem =
    fault ??
    (badTime && `${quote(badTime.key)} is no time limit of ${family}'s, or its value is not a time`) ??
    (forbidden && `${quote(forbidden.key)} could name a file, lift a cap or change the model`);
  if (problem && !fields.ignoreSolverSpecificParametersFailure) {
    throw invalidParameters(
      `solverSpecificParameters: ${problem}. Correct or remove it, or set ignoreSolverSpecificParametersFailure.`,
    );
  }
  if (problem) notes.push(`Parameters skipped, as asked: ${problem}.`);
  const threads = entries.filter(({ key }) => THREADS.test(key));
  if (threads.length > 0) notes.push(`Accepted with no effect here: ${listed(threads.map(({ key }) => quote(key)))}.`);

  // A time limit among them has already gone into the time granted.
  const isKept = ({ key }: { key: string }) =>
    !FORBIDDEN.test(key) && !THREADS.test(key) && !TIME_LIMITS.includes(key) && !ours.has(key);
  for (const { span } of entries.filter((entry) => !isKept(entry))) {
    const [start, end] = [span[0], span[1] + (/^\s*[,;]/.exec(text.slice(span[1]))?.[0].length ?? 0)];
    text = text.slice(0, start) + " ".repeat(end - start) + text.slice(end);
  }
  const line = (key: string, value: Options[string]) => `${key}${family === "SCIP" ? " =" : ":"} ${value}`;
  const scipLines = entries
    .filter((entry) => isKept(entry) && !/[\s,]/.test(entry.value))
    .map(({ key, value }) => line(key, value));
  return {
    theirs: family === "SCIP" ? scipLines.join("\n") : fault ? "" : text.trim(),
    ours: spelt.includes(undefined) ? undefined : [...ours].map(([key, value]) => line(key, value)).join("\n"),
  };
}
