// The route that MathOpt's remote_http_solve calls. It has a key header, a deadline header and errors of its own.

import { MEDIA_TYPES } from "../formats/encoding.ts";
import { Refusal, unreadable } from "../model/refusal.ts";
import { quote } from "../model/wording.ts";
import type { Reply } from "../service/call.ts";
import type { Exchange, Route, Sent } from "./exchange.ts";
import { callerDeadline, inputEncoding } from "./negotiate.ts";
import { runFor } from "./post.ts";
import { statusCodeOf } from "./status-codes.ts";

export const MATHOPT_PATH = "/v1/mathopt:solveMathOptModel";

/** Google's APIs answer 400 for whatever is wrong with a request's content. */
function asError(reply: Reply): Sent {
  const code = statusCodeOf(reply) === 422 ? 400 : statusCodeOf(reply);
  return {
    httpStatus: code,
    encoding: "json",
    body: `${JSON.stringify({ error: { code, message: reply.refusal?.message } })}\n`,
  };
}

function deadlineOf({ request: { headers }, arrival }: Exchange): number {
  const text = headers.get("x-server-timeout");
  if (text !== null && !/^\d+(?:\.\d*)?(?:e[+-]?\d+)?$/i.test(text))
    throw unreadable(`The header X-Server-Timeout is ${quote(text)}; give seconds, such as 9.5.`);
  return Math.min(arrival.date + 1000 * Number(text ?? Infinity), callerDeadline(headers, arrival.date) ?? Infinity);
}

async function serve(exchange: Exchange): Promise<Response> {
  const { request, context, service, type } = exchange;
  // Hono takes what follows the colon for a parameter, so it lets any method's name through.
  if (!new URL(request.url).pathname.replace(/%3a/i, ":").replace(/\/$/, "").endsWith(MATHOPT_PATH))
    throw new Refusal("no such route", `There is no such route. MathOpt's is ${MATHOPT_PATH}.`);
  if ((inputEncoding(type) ?? "json") !== "json")
    throw new Refusal("unsupported type", "This route takes a SolveMathOptModelRequest as application/json.");
  const deadlines = { callerDeadline: deadlineOf(exchange), hostDeadline: service.host.deadline?.(context.env) };
  const body = await exchange.readBody();
  const call = {
    operation: "solve",
    protocol: "mathopt",
    body,
    input: "json",
    output: "json",
    overrides: {},
    arrival: exchange.arrival,
    ...deadlines,
  } as const;
  return exchange.respond(await runFor(exchange, call, { signal: request.signal }));
}

export const MATHOPT_ROUTE: Route = {
  name: "mathopt",
  methods: ["POST"],
  operation: "solve",
  offered: ["json"],
  answersIn: () => MEDIA_TYPES.json[0],
  keyHeader: "X-Goog-Api-Key",
  asError,
  serve,
};
