// The POST routes: from a Request to a call, and from its reply to a Response.

import { isProtobuf } from "../formats/detect.ts";
import { ENCODINGS, type Encoding, encodingOfType, MEDIA_TYPES } from "../formats/encoding.ts";
import { Refusal } from "../model/refusal.ts";
import { readQuery } from "../protocols/mp/query.ts";
import { statusName } from "../protocols/mp/status.ts";
import { type Call, type Operation, type Reply, refusalReply, runCall } from "../service/call.ts";
import type { Resolved } from "../service/settings.ts";
import { Upload } from "./body.ts";
import { asConnectError, CONNECT_TYPES } from "./connect.ts";
import { admit, commonHeaders } from "./guards.ts";
import type { Host } from "./host.ts";
import { inFlight } from "./in-flight.ts";
import { callerDeadline, chooseOutput, inputEncoding, mediaTypeOf, notAcceptable, type Output } from "./negotiate.ts";
import { statusCodeOf, statusHeaders } from "./status-codes.ts";

export interface Route {
  operation: Operation;
  connect: boolean;
}

const ANSWER_ENCODINGS: Encoding[] = ["json", "binary"];
const JSON_OUTPUT: Output = { encoding: "json", type: MEDIA_TYPES.json[0] };

function queryOf({ url }: Request): [string, string][] {
  const at = url.indexOf("?");
  return at < 0 ? [] : [...new URLSearchParams(url.slice(at))];
}

export function postHandler(settings: Resolved, host: Host) {
  const newLease = inFlight((host.bodiesInFlight ?? 2) * settings.maxBodyBytes);

  return async function handle(request: Request, env: unknown, { operation, connect }: Route): Promise<Response> {
    const arrival = Date.now();
    const { headers } = request;
    const type = mediaTypeOf(headers.get("content-type"));
    const accept = connect ? type : headers.get("accept");
    const offered = operation === "convert" ? ENCODINGS : ANSWER_ENCODINGS;
    const upload = new Upload(request);
    const lease = newLease();
    const damage = host.damage?.(env);
    const negotiate = () => {
      const declared = encodingOfType(type);
      const cameAsBinary = declared ? declared === "binary" : upload.head !== undefined && isProtobuf(upload.head);
      return damage ? JSON_OUTPUT : chooseOutput(accept, offered, cameAsBinary ? "binary" : "json");
    };

    let output: Output | undefined;
    let reply: Reply;
    try {
      if (request.method !== "POST")
        throw new Refusal("wrong method", "This route takes POST, with the request as the body.");
      await admit(headers, settings, host.rateLimiter?.(env));
      if (connect && !CONNECT_TYPES.includes(type))
        throw new Refusal(
          "unsupported type",
          `Unary Connect calls are ${CONNECT_TYPES.join(" or ")}; gRPC and streaming are not served.`,
        );
      const input = inputEncoding(type);
      output = negotiate();
      if (!output) throw notAcceptable(accept, offered);
      if (damage) throw damage;
      const overrides = readQuery(queryOf(request));
      const deadlines = { callerDeadline: callerDeadline(headers, arrival), hostDeadline: host.deadline?.(env) };
      const body = await upload.read(settings.maxBodyBytes, lease);
      if (!input) output = negotiate() ?? output;
      const call: Call = { operation, body, input, output: output.encoding, overrides, ...deadlines };
      reply = await (host.run ? host.run(call, request.signal) : runCall(call, settings, host.platform));
      const oversize = host.oversize?.(reply.body, reply.encoding === "binary");
      if (oversize) throw oversize;
    } catch (error) {
      lease.release();
      await upload.drain();
      output = negotiate() ?? JSON_OUTPUT;
      reply = refusalReply(error, operation, output.encoding);
    }
    lease.release();

    const id = crypto.randomUUID();
    const sent =
      connect && reply.refusal
        ? asConnectError(reply)
        : { body: reply.body, encoding: reply.encoding, httpStatus: statusCodeOf(reply) };
    const responseHeaders = Object.assign(commonHeaders(request, settings), statusHeaders(reply));
    const sentType = sent.encoding === output.encoding ? output.type : JSON_OUTPUT.type;
    responseHeaders["Content-Type"] = sentType.startsWith("text/") ? `${sentType}; charset=utf-8` : sentType;
    responseHeaders["Request-Id"] = id;
    if (reply.engine) responseHeaders["Solve-Engine"] = reply.engine;
    if (reply.timeLimit !== undefined)
      responseHeaders["Solve-Time-Limit"] = String(Number(reply.timeLimit.toPrecision(6)));
    host.log?.(
      JSON.stringify({
        id,
        route: operation,
        http: sent.httpStatus,
        status: statusName(reply.status),
        engine: reply.engine,
        requestBytes: upload.bytes,
        responseBytes: sent.body.length,
        timeLimit: reply.timeLimit,
        milliseconds: Date.now() - arrival,
        ...reply.facts,
      }),
    );
    return new Response(sent.body as BodyInit, { status: sent.httpStatus, headers: responseHeaders });
  };
}
