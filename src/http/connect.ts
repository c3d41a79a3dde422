// The Connect protocol's unary calls differ from the /v1 routes in their types and their errors.

import { base64Encode } from "@bufbuild/protobuf/wire";
import { writeBinaryAnswer } from "../formats/binary/write.ts";
import { Refusal } from "../model/refusal.ts";
import type { Operation, Reply } from "../service/call.ts";
import { ANSWER_ENCODINGS, type Route, type Sent } from "./exchange.ts";
import { serveCall } from "./post.ts";
import { statusCodeOf } from "./status-codes.ts";

const SERVICE = "edgesolve.v1.SolveService";
const METHODS: Record<string, Operation> = {
  Solve: "solve",
  Validate: "validate",
  Explain: "explain",
  Scenarios: "scenarios",
};
const TYPES = ["application/proto", "application/json"];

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
function asError(reply: Reply): Sent {
  const [code, httpStatus] = CODES[statusCodeOf(reply)] ?? ["internal", 500];
  const { status, refusal: { message = "" } = {} } = reply;
  const value = base64Encode(writeBinaryAnswer({ status, statusStr: message }), "std_raw");
  return {
    httpStatus,
    encoding: "json",
    body: JSON.stringify({ code, message, details: [{ type: "operations_research.MPSolutionResponse", value }] }),
  };
}

const routeFor = (operation: Operation): Route => ({
  name: operation,
  methods: ["POST"],
  operation,
  offered: ANSWER_ENCODINGS,
  answersIn: (type) => type,
  asError,
  serve(exchange) {
    if (TYPES.includes(exchange.type)) return serveCall(exchange, operation);
    throw new Refusal(
      "unsupported type",
      `Unary Connect calls are ${TYPES.join(" or ")}; gRPC and streaming are not served.`,
    );
  },
});

export const CONNECT_ROUTES: Record<string, Route> = Object.fromEntries(
  Object.entries(METHODS).map(([method, operation]) => [`/${SERVICE}/${method}`, routeFor(operation)]),
);
