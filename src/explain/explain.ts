import { create, fromBinary } from "@bufbuild/protobuf";
import type { Outcome, Task } from "../engines/engine.ts";
import { writeBinaryAnswer } from "../formats/binary/write.ts";
import {
  ConflictSchema,
  type Explanation,
  ExplanationSchema,
  MPSolutionResponseSchema,
  RaySchema,
  RepairSchema,
  SensitivitySchema,
  StatisticsSchema,
  Status,
} from "../messages.ts";
import type { Limits } from "../model/draft.ts";
import type { Model } from "../model/model.ts";
import { hasIntegers, sizeOf } from "../model/problem.ts";
import type { Answer } from "../solve/answer.ts";
import { remaining, SECONDS_PER_ENTRY, slice } from "../solve/budget.ts";
import type { Plan } from "../solve/plan.ts";
import { runEngines, toAnswer } from "../solve/solve.ts";
import { findConflict, type Member } from "./conflict.ts";
import { type Change, findRepair } from "./repair.ts";
import { rangesWithoutTerms, sensitivityOf } from "./sensitivity.ts";
import { statisticsOf } from "./statistics.ts";
import { summarise } from "./summary.ts";

/** The part of the time left that the repair may take; the conflict gets the rest. */
const REPAIR_SHARE = 0.4;
const SECONDS_PER_LISTED = 6e-6;

export const explanationOf = (answer: Answer): Explanation =>
  create(ExplanationSchema, {
    solution: fromBinary(MPSolutionResponseSchema, writeBinaryAnswer(answer)),
    summary: answer.statusStr,
  });

function membersOf(members: Member[], kind: Member["kind"], names: string[]) {
  const merged = new Map<number, { index: number; name: string; lower: boolean; upper: boolean }>();
  for (const { index, side } of members.filter((member) => member.kind === kind)) {
    const whole = kind === "general";
    merged.set(index, {
      ...(merged.get(index) ?? { index, name: names[index], lower: whole, upper: whole }),
      [side]: true,
    });
  }
  return [...merged.values()].sort((a, b) => a.index - b.index);
}

function explainInfeasible(plan: Plan, outcome: Outcome, into: Explanation, remarks: string[]): void {
  const { model, original, solveModel } = plan;
  const { budget, tolerance, highs } = plan.task;
  const task: Task = { budget, tolerance, highs, options: {} };
  const repair = findRepair(
    model,
    original,
    { ...task, budget: slice(budget, REPAIR_SHARE * remaining(budget)) },
    solveModel,
  );
  const named = (changes: Change[], names: string[]) =>
    changes.map((change) => ({ ...change, name: names[change.index] }));
  if (repair) {
    const { constraints, variables, totalChange, minimal, x } = repair;
    into.repair = create(RepairSchema, {
      constraints: named(constraints, model.rowName),
      variables: named(variables, model.variableName),
      totalChange,
      minimal,
      variableValue: Array.from(x),
    });
  } else
    remarks.push(
      `No repair was found${model.general.length > 0 ? ": either the general constraints conflict whatever the bounds, or the time limit came first" : " within the time limit"}.`,
    );

  const { members, irreducible, needsIntegrality } = findConflict(model, outcome, task, solveModel);
  if (needsIntegrality) remarks.push("The conflict rests on integer variables having to be whole numbers.");
  into.conflict = create(ConflictSchema, {
    constraints: membersOf(members, "row", model.rowName),
    variables: membersOf(members, "variable", model.variableName),
    generalConstraints: membersOf(
      members,
      "general",
      model.general.map(({ name }) => name),
    ),
    irreducible,
  });
}

const rayOf = (model: Model, ray: Float64Array) =>
  create(RaySchema, {
    variables: model.variableName.flatMap((name, index) =>
      ray[index] === 0 ? [] : [{ index, name, direction: ray[index] }],
    ),
  });

export function explain(plan: Plan, limits: Limits): { explanation: Explanation; answer: Answer; engine: string } {
  const { model, task } = plan;
  const listed = model.cost.length + model.rowLower.length;
  // Each variable and row becomes an object here, so less fits in memory than for a solve.
  const most = Math.floor(limits.maxVariables / 4);
  const isLp = !hasIntegers(model) && model.general.length === 0 && !model.quadratic;
  task.budget.spend(20 * sizeOf(model) * SECONDS_PER_ENTRY + Math.min(listed, most) * SECONDS_PER_LISTED);
  const outcome = runEngines({
    ...plan,
    task: { ...task, ranging: isLp && listed <= most && task.highs !== undefined },
  });
  const answer = toAnswer(plan, outcome);
  const explanation = explanationOf(answer);
  explanation.statistics = create(StatisticsSchema, statisticsOf(plan.original));

  const remarks: string[] = [];
  if (answer.status === Status.MPSOLVER_INFEASIBLE) {
    if (listed <= most) explainInfeasible(plan, outcome, explanation, remarks);
    else
      remarks.push(
        `Conflicts and repairs are sought only for up to ${most} variables and constraints here; raise MAX_BODY_BYTES for more.`,
      );
  }
  if (outcome.ray) explanation.ray = rayOf(model, outcome.ray);
  if (answer.status === Status.MPSOLVER_OPTIMAL && isLp) {
    const { x, duals } = outcome;
    const ranges =
      x && listed <= most && model.value.every((a) => a === 0) ? rangesWithoutTerms(model, x) : outcome.ranges;
    if (x && duals && ranges)
      explanation.sensitivity = create(SensitivitySchema, sensitivityOf(model, x, duals, ranges));
    else
      remarks.push(
        listed > most
          ? `Ranges are given only for up to ${most} variables and constraints here.`
          : "No ranges could be computed within this server's limits.",
      );
  }
  explanation.summary = summarise(explanation, model, remarks);
  return { explanation, answer, engine: outcome.engine };
}
