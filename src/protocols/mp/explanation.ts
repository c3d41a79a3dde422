// An explanation as its message.

import { create, fromBinary } from "@bufbuild/protobuf";
import type { Findings } from "../../explain/findings.ts";
import type { Answer } from "../../formats/answer.ts";
import { writeBinaryAnswer } from "../../formats/binary/write.ts";
import type { Explanation } from "../../formats/messages.ts";
import { ExplanationSchema, MPSolutionResponseSchema } from "../../formats/messages.ts";

export const toExplanation = (answer: Answer, summary = answer.statusStr, findings?: Findings): Explanation =>
  create(ExplanationSchema, {
    solution: fromBinary(MPSolutionResponseSchema, writeBinaryAnswer(answer)),
    summary,
    conflict: findings?.conflict,
    repair: findings?.repair,
    ray: findings?.ray,
    sensitivity: findings?.sensitivity,
    statistics: findings?.statistics,
  });
