// The wire format and the standard descriptions, against other people's implementations.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { fromJson } from "@bufbuild/protobuf";
import { Code, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-web";
import { Validator } from "@seriousme/openapi-schema-validator";
import protobuf from "protobufjs";
import { MPModelRequestSchema, MPSolutionResponseSchema, Status } from "../../src/formats/messages.ts";
import { SolveService } from "../../src/gen/edgesolve/v1/solve_service_pb.ts";
import { AS_BINARY, CASES, post } from "../support/client.js";
import { startWorker } from "../support/hosts.js";
import { workshop } from "../support/models.js";
import { assertCase } from "../support/oracle.js";

let worker;
before(async () => {
  worker = await startWorker({ API_KEYS: "key", ALLOW_ANONYMOUS: "true" });
});
after(() => worker.stop());

function protobufjsTypes(packed) {
  const root = new protobuf.Root();
  for (const file of ["util/optional_boolean", "linear_solver/linear_solver"]) {
    protobuf.parse(
      readFileSync(`proto/ortools/${file}.proto`, "utf8").replaceAll("packed = true", `packed = ${packed}`),
      root,
    );
  }
  root.resolveAll();
  return [root.lookupType("MPModelRequest"), root.lookupType("MPSolutionResponse")];
}

test("protobuf.js's requests are read, packed or not, and it reads our answers", async () => {
  const sizes = new Set();
  for (const packed of [true, false]) {
    const [Request, Response] = protobufjsTypes(packed);
    const encode = (request) => Request.encode(Request.fromObject(request)).finish();
    sizes.add(Buffer.from(encode(workshop())).toString("hex"));
    for (const one of CASES) {
      const { raw } = await post(worker, "/v1/solve", encode(one.request), AS_BINARY);
      assertCase(one, Response.toObject(Response.decode(raw), { enums: String }));
    }
  }
  assert.equal(sizes.size, 2);
});

test("status and objective are on the wire even when they are 0", async () => {
  const { raw } = await post(worker, "/v1/solve", { model: {} }, { Accept: "application/protobuf" });
  assert.deepEqual([...raw.subarray(0, 11)], [0x08, 0, 0x11, 0, 0, 0, 0, 0, 0, 0, 0]);
});

for (const useBinaryFormat of [true, false]) {
  test(`a Connect client, in ${useBinaryFormat ? "binary" : "JSON"}`, async () => {
    const client = createClient(SolveService, createConnectTransport({ baseUrl: worker.url, useBinaryFormat }));
    const request = (fields) => fromJson(MPModelRequestSchema, workshop(fields));
    assert.deepEqual((await client.solve(request(), { timeoutMs: 20_000 })).variableValue, [4, 0]);
    assert.equal((await client.validate(request())).status, Status.MPSOLVER_MODEL_IS_VALID);
    assert.match((await client.explain(request())).summary, /maximum is 20/);
    await assert.rejects(client.solve(request({ solverSpecificParameters: "nonsense=1" })), (error) => {
      assert.deepEqual(
        [error.code, error.findDetails(MPSolutionResponseSchema)[0].status],
        [Code.InvalidArgument, Status.MPSOLVER_MODEL_INVALID_SOLVER_PARAMETERS],
      );
      return true;
    });
    await assert.rejects(client.solve(request(), { headers: { Authorization: "Bearer wrong" } }), {
      code: Code.Unauthenticated,
    });
    await assert.rejects(client.solve(request({ solverTimeLimitSeconds: 9 }), { timeoutMs: 5000 }), {
      code: Code.DeadlineExceeded,
      rawMessage: /time limit/,
    });
  });
}

test("an OpenAPI validator accepts the document, and its references resolve", async () => {
  const validator = new Validator();
  assert.deepEqual(await validator.validate(await (await worker.fetch("/openapi.json")).json()), { valid: true });
  const { schema } = validator.resolveRefs().paths["/v1/solve"].post.requestBody.content["application/json"];
  const [request, named] = schema.anyOf;
  assert.equal(request.properties.model.properties.constraint.items.properties.varIndex.items.type, "integer");
  assert.ok(named.properties.subjectTo);
});
