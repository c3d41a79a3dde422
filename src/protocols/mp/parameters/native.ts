// The parameter text that goes to a real back end: the caller's own, less what could reach past our caps.

import type { BackendChoice, Backends } from "../../../engines/engine.ts";
import type { MPModelRequest } from "../../../formats/messages.ts";
import type { Budget } from "../../../model/budget.ts";
import type { Steps } from "../../../model/steps.ts";
import { waitFor } from "../../../model/steps.ts";
import { listed, quote } from "../../../model/wording.ts";
import { DIALECTS } from "./dialects.ts";
import type { Entry } from "./syntax.ts";
import { parseEntries } from "./syntax.ts";
import { badParameters } from "./translate.ts";

/** Files, memory and the clock; and settings that would make the back end solve another model. */
const FORBIDDEN =
  /(?<!pro)file|dump|memory|^(?:visual|write|reading|timing|concurrent)\/|numerics\/infinity|^mip_(?:max_bound|var_scaling|drop_tolerance)$|^only_solve_ip$/i;
const THREADS = /threads|workers$|number_of_solvers|^parallel\//i;
const TIME_LIMITS = ["limits/time", "max_time_in_seconds"];

/** Refuses the parameters, or notes that they are skipped if the request asks for that. */
function reject(fault: string, fields: MPModelRequest, notes: string[]): void {
  if (!fields.ignoreSolverSpecificParametersFailure) throw badParameters(fault);
  notes.push(`Parameters skipped, as asked: ${fault}.`);
}

/** The caller's text, without what is refused and without the parameters in `overridden`, which the query sets. */
export function nativeText(fields: MPModelRequest, family: string, overridden: string[], notes: string[]): string {
  let text = fields.solverSpecificParameters;
  const { entries, fault } = parseEntries(text);
  const badTime = entries.find(({ key, value }) => TIME_LIMITS.includes(key) && !DIALECTS[family][key]?.read(value));
  const forbidden = entries.find(({ key }) => FORBIDDEN.test(key));
  const problem =
    fault ??
    (badTime && `${quote(badTime.key)} is no time limit of ${family}'s, or its value is not a time`) ??
    (forbidden && `${quote(forbidden.key)} could name a file, lift a cap or change the model`);
  if (problem) reject(problem, fields, notes);
  const threads = entries.filter(({ key }) => THREADS.test(key));
  if (threads.length > 0) notes.push(`Accepted with no effect here: ${listed(threads.map(({ key }) => quote(key)))}.`);

  // A time limit among them has already gone into the time granted.
  const isKept = ({ key }: Entry) =>
    !FORBIDDEN.test(key) && !THREADS.test(key) && !TIME_LIMITS.includes(key) && !overridden.includes(key);
  if (family === "SCIP") {
    const kept = entries.filter((entry) => isKept(entry) && !/[\s,]/.test(entry.value));
    return kept.map(({ key, value }) => `${key} = ${value}`).join("\n");
  }
  for (const { span } of entries.filter((entry) => !isKept(entry))) {
    const [start, end] = [span[0], span[1] + (/^\s*[,;]/.exec(text.slice(span[1]))?.[0].length ?? 0)];
    text = text.slice(0, start) + " ".repeat(end - start) + text.slice(end);
  }
  return fault ? "" : text.trim();
}

/** Has the back end itself judge the text. Returns the choice, without the text if that is to be skipped. */
export function* vetted(
  choice: BackendChoice,
  backends: Backends,
  fields: MPModelRequest,
  budget: Budget,
  notes: string[],
): Steps<BackendChoice> {
  const complaint = choice.text === "" ? undefined : yield* waitFor(backends.complaintAbout(choice, budget));
  if (complaint === undefined) return choice;
  const keys = parseEntries(choice.text).entries.map(({ key }) => key);
  const named = keys.filter((key) => complaint.includes(`'${key}'`));
  reject(
    `${choice.family} refused a name or a value among ${listed((named.length > 0 ? named : keys).map(quote))}`,
    fields,
    notes,
  );
  return { ...choice, text: "" };
}
