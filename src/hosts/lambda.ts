import { handle, type LambdaContext, type LambdaEvent } from "hono/aws-lambda";
import { encodingOfType } from "../formats/encoding.ts";
import { buildApp } from "../http/app.ts";
import type { Host } from "../http/host.ts";
import { mediaTypeOf } from "../http/negotiate.ts";
import { Refusal, unreadable } from "../model/refusal.ts";
import type { Platform } from "../service/platform.ts";
import { resolveSettings, settingsFromEnv } from "../service/settings.ts";
import { nodePlatform } from "./node-platform.ts";

/** Lambda's 6 MB, less room for the headers. */
const MAX_RESPONSE_BYTES = (6 << 20) - 4096;
/** API Gateway gives up by itself, which the function's context doesn't know: REST APIs at 29 s, HTTP APIs at 30 s. */
const GATEWAY_MILLISECONDS = 29_000;
/** The solver may take this part of the function's memory, less what Node itself needs. */
const MEMORY_SHARE = 0.75;
const NODE_BYTES = 64 << 20;

interface Invocation {
  event: LambdaEvent & { requestContext?: { domainName?: string; elb?: unknown } };
  lambdaContext?: LambdaContext;
}

const functionBytes = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE || Infinity) * 2 ** 20;
const platform: Platform = {
  ...nodePlatform,
  name: "lambda",
  defaults: { maxSolveSeconds: 25, maxBodyBytes: 4 << 20 },
  highs: {
    ...nodePlatform.highs,
    maxMemoryBytes: Math.min(nodePlatform.highs.maxMemoryBytes, Math.floor(MEMORY_SHARE * functionBytes - NODE_BYTES)),
  },
};

const host: Host = {
  platform,
  log: (line) => process.stdout.write(`${line}\n`),
  deadline(env) {
    const { event, lambdaContext } = env as Invocation;
    const isDirect = event.requestContext?.domainName?.includes(".lambda-url.") || event.requestContext?.elb;
    return (
      Date.now() +
      Math.min(lambdaContext?.getRemainingTimeInMillis() ?? Infinity, isDirect ? Infinity : GATEWAY_MILLISECONDS)
    );
  },
  damage(env) {
    const { body, isBase64Encoded, headers = {} } = (env as Invocation).event;
    if (isBase64Encoded || !body) return undefined;
    const type = Object.entries(headers ?? {}).find(([name]) => name.toLowerCase() === "content-type")?.[1];
    const looksBinary = [...body.slice(0, 64)].some((character) => character < "\t") && body.includes("\ufffd");
    if (!looksBinary && encodingOfType(mediaTypeOf(type ?? "")) !== "binary") return undefined;
    return unreadable(
      "The gateway passed this binary body on as text, which damages it. Add */* to the REST API's binaryMediaTypes, or send Content-Type: application/protobuf through an HTTP API or function URL, or send JSON.",
    );
  },
  oversize(body, isProtobuf) {
    if (body.length < MAX_RESPONSE_BYTES / 6) return undefined;
    const bytes = isProtobuf
      ? (4 * body.length) / 3
      : Buffer.byteLength(JSON.stringify(typeof body === "string" ? body : Buffer.from(body).toString()));
    if (bytes <= MAX_RESPONSE_BYTES) return undefined;
    return new Refusal(
      "too large",
      `The answer would take ${Math.ceil(bytes)} bytes, past Lambda's 6 MB limit on responses. Ask for ${isProtobuf ? "" : "application/protobuf or "}fewer additional solutions, or use the Node host.`,
    );
  },
};

const settings = resolveSettings(settingsFromEnv(process.env), platform.defaults);
const app = buildApp(settings, host);
if (settings.engine === "ortools") platform.ortools?.backends();

/** For function URLs and both API Gateway formats. Settings come from the environment. */
export const handler = handle(app, { isContentTypeBinary: (type) => encodingOfType(mediaTypeOf(type)) === "binary" });
