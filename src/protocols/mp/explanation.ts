// An explanation as its message.

import { create, fromBinary, toBinary, toJsonString } from "@bufbuild/protobuf";
import type { Findings, Named } from "../../explain/findings.ts";
import type { Answer } from "../../formats/answer.ts";
import { writeBinaryAnswer } from "../../formats/binary/write.ts";
import type { Encoding } from "../../formats/encoding.ts";
import { ExplanationSchema, MPSolutionResponseSchema } from "../../formats/messages.ts";
import { type Legend, partsOf } from "../../formats/named/legend.ts";
import { ownPart, withSolution, writeAnswer } from "../../formats/response.ts";

/** The findings on the caller's own variables, under the names that the answer has. */
function inLegend({ conflict, repair, ray, sensitivity, statistics }: Findings, legend: Legend, answer: Answer) {
  const own = <T extends Named>(items: T[]) =>
    items
      .filter(({ index }) => index < legend.variables.length)
      .map((item) => ({ ...item, name: legend.variables[item.index] }));
  // Only an LP has a sensitivity, and all its rows are linear, so they have the legend's order.
  const { activities, slacks } = partsOf(legend, answer.variableValue ?? new Float64Array());
  const point = repair?.variableValue.slice(0, legend.variables.length) ?? [];
  const misses = legend.columns - legend.variables.length;
  return {
    conflict: conflict && { ...conflict, variables: own(conflict.variables) },
    repair: repair && {
      ...repair,
      variables: own(repair.variables),
      variableValue: legend.isNamed ? [] : point,
      values: Object.fromEntries(legend.isNamed ? point.map((value, j) => [legend.variables[j], value]) : []),
    },
    ray: ray && { variables: own(ray.variables) },
    sensitivity: sensitivity && {
      variables: own(sensitivity.variables),
      constraints: sensitivity.constraints.map((row, i) => ({
        ...row,
        name: legend.rows[i],
        activity: activities[i],
        slack: slacks[i],
      })),
    },
    statistics: { ...statistics, variables: statistics.variables - misses, terms: statistics.terms - misses },
  };
}

export interface Explained {
  summary: string;
  findings?: Findings | undefined;
}

export function writeExplanation(
  answer: Answer,
  { summary, findings }: Explained,
  legend: Legend | undefined,
  encoding: Encoding,
): Uint8Array | string {
  const { conflict, repair, ray, sensitivity, statistics } =
    findings && legend ? inLegend(findings, legend, answer) : (findings ?? {});
  const explanation = create(ExplanationSchema, { summary, conflict, repair, ray, sensitivity, statistics });
  if (legend?.isNamed) return withSolution(ExplanationSchema, explanation, writeAnswer(answer, legend, encoding));
  explanation.solution = fromBinary(MPSolutionResponseSchema, writeBinaryAnswer(ownPart(answer, legend)));
  return encoding === "binary"
    ? toBinary(ExplanationSchema, explanation)
    : `${toJsonString(ExplanationSchema, explanation)}\n`;
}
