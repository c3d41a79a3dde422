// An explanation in a few plain sentences.
import { type Conflict, type Explanation, type Repair, type Sensitivity, Status } from "../messages.ts";
import type { Model } from "../model/model.ts";
import { listed, quote, rounded } from "../wording.ts";

const called = (list: string, { index, name }: { index: number; name: string }) =>
  name ? quote(name) : `${list}[${index}]`;
const some = <T>(items: T[], words: (item: T) => string) => listed(items.slice(0, 6).map(words), items.length);

function conflictSentences({ constraints, variables, generalConstraints, irreducible }: Conflict): string[] {
  const rules = [
    ...constraints.map((member) => called("constraint", member)),
    ...generalConstraints.map((member) => called("generalConstraint", member)),
  ];
  const bounds = some(variables, (member) => called("variable", member));
  const subject =
    rules.length === 0
      ? `The bounds of ${bounds}`
      : `${listed(rules)}${variables.length > 0 ? `, with the bounds of ${bounds},` : ""}`;
  return [
    `${subject} can't ${rules.length === 1 && variables.length === 0 ? "" : "all "}hold.`,
    irreducible
      ? "Without any one of them, the others can."
      : "Not all of them were shown to be needed, within the time limit and the numerical precision.",
  ];
}

function repairSentence({ constraints, variables, totalChange, minimal }: Repair): string {
  const changes = [
    ...constraints.map((change) => ["constraint", change] as const),
    ...variables.map((change) => ["variable", change] as const),
  ];
  const moves = some(changes, ([list, change]) => {
    const lowers = Object.hasOwn(change, "lowerBound");
    return `${lowers ? "lower the lower" : "raise the upper"} bound of ${called(list, change)} to ${rounded(lowers ? change.lowerBound : change.upperBound)}`;
  });
  return `${minimal ? "The smallest repair" : "The smallest repair found within the time limit"} changes bounds by ${rounded(totalChange)} in all: ${moves}.`;
}

function sensitivitySentence({ constraints }: Sensitivity): string {
  const binding = constraints.filter(({ dual }) => dual !== 0).sort((a, b) => Math.abs(b.dual) - Math.abs(a.dual));
  if (binding.length === 0) return "No constraint holds the objective back.";
  const effects = listed(binding.slice(0, 3).map((row) => `by ${rounded(row.dual)} for ${called("constraint", row)}`));
  return `Raising a bound by one unit changes the objective ${effects}, within the ranges given.`;
}

export function summarise(
  { solution, conflict, repair, sensitivity, statistics }: Explanation,
  model: Model,
  remarks: string[],
): string {
  const sentences: string[] = [];
  if (solution?.status === Status.MPSOLVER_OPTIMAL)
    sentences.push(`The ${model.maximize ? "maximum" : "minimum"} is ${rounded(solution.objectiveValue, 10)}.`);
  if (solution?.status === Status.MPSOLVER_FEASIBLE)
    sentences.push(`The best objective found is ${rounded(solution.objectiveValue, 10)}.`);
  if (solution?.status === Status.MPSOLVER_INFEASIBLE) sentences.push("The model is infeasible.");
  else if (solution?.statusStr) sentences.push(solution.statusStr);
  if (conflict) sentences.push(...conflictSentences(conflict));
  if (repair) sentences.push(repairSentence(repair));
  if (sensitivity) sentences.push(sensitivitySentence(sensitivity));
  if (statistics?.warnings.length) remarks.push("See the warnings in the statistics.");
  return [...sentences, ...remarks].join(" ");
}
