// The OpenAPI document, generated from the schemas that validate requests.
import type { DescMessage } from "@bufbuild/protobuf";
import * as z from "zod/mini";
import { ENCODINGS, type Encoding, MEDIA_TYPES } from "../formats/encoding.ts";
import { messageSchema } from "../formats/json/shape.ts";
import { ExplanationSchema, MPModelRequestSchema, MPSolutionResponseSchema } from "../formats/messages.ts";
import { VERSION } from "../model/version.ts";
import { COMMON } from "../protocols/mp/parameters/dialects.ts";
import { querySchema } from "../protocols/mp/query.ts";
import { deadlineHeaders } from "./negotiate.ts";

const nameOf = (message: DescMessage): string =>
  message.parent ? `${message.parent.name}${message.name}` : message.name;
const reference = (name: string) => `#/components/schemas/${name}`;

function componentSchemas() {
  const registry = z.registry<{ id: string }>();
  const messages = new Set<DescMessage>([MPModelRequestSchema, MPSolutionResponseSchema, ExplanationSchema]);
  for (const message of messages) {
    registry.add(messageSchema(message), { id: nameOf(message) });
    for (const field of message.fields) if (field.message) messages.add(field.message);
  }
  const { schemas } = z.toJSONSchema(registry, { uri: reference });
  return Object.fromEntries(Object.entries(schemas).map(([name, { $schema, $id, ...schema }]) => [name, schema]));
}

function content(message: DescMessage, encodings: Encoding[]) {
  const schemaOf = (encoding: Encoding) =>
    encoding === "json"
      ? { $ref: reference(nameOf(message)) }
      : { type: "string", ...(encoding === "binary" && { format: "binary" }) };
  return Object.fromEntries(encodings.map((encoding) => [MEDIA_TYPES[encoding][0], { schema: schemaOf(encoding) }]));
}

const DESCRIPTIONS: Record<string, string> = {
  solver: "Overrides solverType: an enum name, or a short one such as scip.",
  time_limit: "Overrides solverTimeLimitSeconds.",
  parameters: "Overrides solverSpecificParameters.",
  "Connect-Timeout-Ms": "The caller's deadline in milliseconds.",
  "grpc-timeout": "The caller's deadline, as gRPC writes it.",
};

function parameters(where: string, shape: Record<string, z.ZodMiniType>) {
  return Object.entries(shape).map(([name, schema]) => {
    const { $schema, ...plain } = z.toJSONSchema(schema);
    return {
      name,
      in: where,
      description: DESCRIPTIONS[name] ?? `From MPSolverCommonParameters: ${COMMON[name].takes}.`,
      schema: plain,
    };
  });
}

const REFUSALS = {
  400: "The body, the query or a header can't be read.",
  401: "An API key is needed.",
  406: "Accept allows nothing that this route sends.",
  413: "The request or its answer is too large.",
  415: "The content type or encoding is not read here.",
  422: "The request was read, but refused.",
  429: "Rate limit; see Retry-After.",
  500: "A fault of the service.",
  503: "The service is full; see Retry-After.",
  504: "The deadline leaves less than the time limit asked for.",
};

function post(operationId: string, summary: string, answer: DescMessage, encodings: Encoding[] = ["json", "binary"]) {
  const refusal = content(answer === ExplanationSchema ? answer : MPSolutionResponseSchema, ["json", "binary"]);
  const header = (description: string) => ({ description, schema: { type: "string" } });
  const headers = {
    "Solve-Engine": header("The engine that produced the answer, with its version."),
    "Solve-Time-Limit": header("The seconds granted."),
  };
  return {
    post: {
      operationId,
      summary,
      parameters: [...parameters("query", querySchema.shape), ...parameters("header", deadlineHeaders)],
      requestBody: { required: true, content: content(MPModelRequestSchema, ENCODINGS) },
      responses: {
        200: { description: "The request was understood.", headers, content: content(answer, encodings) },
        ...Object.fromEntries(
          Object.entries(REFUSALS).map(([code, description]) => [code, { description, content: refusal }]),
        ),
      },
    },
  };
}

const get = (operationId: string, summary: string, more = {}) => ({
  get: {
    operationId,
    summary,
    ...more,
    responses: { 200: { description: summary, content: { "application/json": { schema: { type: "object" } } } } },
  },
});

export const openApiDocument = () => ({
  openapi: "3.1.0",
  info: {
    title: "edgesolve",
    version: VERSION,
    description: "Linear and mixed-integer optimisation for OR-Tools' MPModelRequest.",
    license: { name: "MIT", identifier: "MIT" },
  },
  servers: [{ url: "." }],
  security: [{ bearer: [] }, {}],
  paths: {
    "/v1/solve": post("solve", "Solve a model", MPSolutionResponseSchema),
    "/v1/validate": post("validate", "Check a request without solving it", MPSolutionResponseSchema),
    "/v1/explain": post("explain", "Solve a model and explain the answer", ExplanationSchema),
    "/v1/convert": post(
      "convert",
      "Write a request in the encoding that Accept names",
      MPModelRequestSchema,
      ENCODINGS,
    ),
    "/v1/info": get("info", "Version, host, limits and engines"),
    "/healthz": get("health", "Liveness", { security: [] }),
  },
  components: { schemas: componentSchemas(), securitySchemes: { bearer: { type: "http", scheme: "bearer" } } },
});
