// The routes that take a request and answer it: from the body to a call, and from its reply to a Response.

import { ENCODINGS } from "../formats/encoding.ts";
import { type Query, readQuery } from "../protocols/mp/query.ts";
import type { Call, Operation, Reply } from "../service/call.ts";
import type { Follower } from "../service/runner.ts";
import { streamSolve } from "./events.ts";
import { ANSWER_ENCODINGS, type Exchange, type Route, TABLE_ENCODINGS } from "./exchange.ts";
import { callerDeadline, inputEncoding } from "./negotiate.ts";

/** Refuses what the headers and the query show to be wrong, before it reads the body. */
export async function readCall(exchange: Exchange, operation: Operation, query: Query): Promise<Call> {
  const { request, arrival, context, service } = exchange;
  const input = inputEncoding(exchange.type);
  const output = exchange.output();
  const overrides = readQuery(query);
  const deadline = callerDeadline(request.headers, arrival.date);
  const hostDeadline = service.host.deadline?.(context.env);
  const body = await exchange.readBody();
  return {
    operation,
    body,
    input,
    output: input ? output : exchange.output(),
    overrides,
    arrival,
    callerDeadline: deadline,
    hostDeadline,
  };
}

/** Runs a call. On Workers, a request whose caller has left is kept until its solve has wound down and freed its memory. */
export function runFor({ service, context, lease }: Exchange, call: Call, follower: Follower): Promise<Reply> {
  if (service.host.platform.name !== "workers") return service.run(call, follower);
  const running = service.run(call, { ...follower, alive: lease.renew });
  follower.signal.addEventListener("abort", () => {
    try {
      context.executionCtx.waitUntil(running);
    } catch {
      // The app was called without an execution context.
    }
  });
  return running;
}

export async function serveCall(exchange: Exchange, operation: Operation): Promise<Response> {
  const call = await readCall(exchange, operation, exchange.query());
  if (exchange.wantsEvents) return streamSolve(exchange, (follower) => runFor(exchange, call, follower));
  return exchange.respond(await runFor(exchange, call, { signal: exchange.request.signal }));
}

export const operationRoute = (operation: Operation): Route => ({
  name: operation,
  methods: ["POST"],
  operation,
  offered: operation === "convert" ? ENCODINGS : operation === "explain" ? ANSWER_ENCODINGS : TABLE_ENCODINGS,
  streams: operation === "solve" || operation === "explain",
  serve: (exchange) => serveCall(exchange, operation),
});
