// The Connect protocol's unary calls differ from the /v1 routes in their types and their errors.

import { base64Encode } from "@bufbuild/protobuf/wire";
import { writeBinaryAnswer } from "../formats/binary/write.ts";
import type { Operation, Reply } from "../service/call.ts";
import { statusCodeOf } from "./status-codes.ts";

export const CONNECT_SERVICE = "edgesolve.v1.SolveService";
export const CONNECT_METHODS: Record<string, Operation> = { Solve: "solve", Validate: "validate", Explain: "explain" };
export const CONNECT_TYPES = ["application/proto", "application/json"];

/** Our HTTP status, to Connect's code and the status that Connect gives that code. */
const CODES: Record<number, [string, number]> = {
  400: ["invalid_argument", 400],
  401: ["unauthenticated", 401],
  405: ["unimplemented", 405],
  408: ["deadline_exceeded", 504],
  413: ["resource_exhausted", 429],
  415: ["unimplemented", 415],
  422: ["invalid_argument", 400],
  429: ["resource_exhausted", 429],
  503: ["unavailable", 503],
  504: ["deadline_exceeded", 504],
};

/** The `MPSolutionResponse` goes along as the error's detail. */
export function asConnectError(reply: Reply): Reply & { httpStatus: number } {
  const [code, httpStatus] = CODES[statusCodeOf(reply)] ?? ["internal", 500];
  const { status, refusal: { message = "" } = {} } = reply;
  const value = base64Encode(writeBinaryAnswer({ status, statusStr: message }), "std_raw");
  return {
    ...reply,
    httpStatus,
    encoding: "json",
    body: JSON.stringify({ code, message, details: [{ type: "operations_research.MPSolutionResponse", value }] }),
  };
}
