// A job as its message.

import { create, fromBinary, toBinary, toJsonString } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { writeBinaryAnswer } from "../formats/binary/write.ts";
import type { Encoding } from "../formats/encoding.ts";
import { JobSchema, JobState, MPSolutionResponseSchema } from "../formats/messages.ts";
import { progressAnswer } from "../protocols/mp/answer.ts";
import type { Reply } from "../service/call.ts";
import type { JobView } from "./ledger.ts";

const STATES = { queued: JobState.QUEUED, running: JobState.RUNNING, done: JobState.DONE };

export function encodeJob(view: JobView, encoding: Encoding): Pick<Reply, "status" | "body"> {
  const bytes = view.solution instanceof Uint8Array ? view.solution : writeBinaryAnswer(progressAnswer(view.solution));
  const solution = fromBinary(MPSolutionResponseSchema, bytes);
  if (view.state === "queued") solution.statusStr = "The job is waiting to start.";
  const job = create(JobSchema, {
    id: view.id,
    state: STATES[view.state],
    solution,
    createTime: timestampFromMs(view.created),
    expireTime: timestampFromMs(view.expires),
  });
  const body = encoding === "binary" ? toBinary(JobSchema, job) : `${toJsonString(JobSchema, job)}\n`;
  return { status: solution.status, body };
}

export const finalAnswerJson = (answer: Uint8Array): string =>
  `${toJsonString(MPSolutionResponseSchema, fromBinary(MPSolutionResponseSchema, answer))}\n`;
