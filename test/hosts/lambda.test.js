import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { AS_BINARY, post, toBytes } from "../support/client.js";
import { lambdaEvent, startLambda } from "../support/hosts.js";
import { marketSplit, workshop } from "../support/models.js";

async function lambda(t, options, vars) {
  const host = await startLambda({ ALLOW_ANONYMOUS: "true", ...vars }, options);
  t.after(host.stop);
  return host;
}

test("the context's remaining time bounds the solve", async (t) => {
  const { answer, headers } = await post(
    await lambda(t, { milliseconds: 1000 }),
    "/v1/solve",
    marketSplit({ solverTimeLimitSeconds: 20 }),
  );
  assert.deepEqual([answer.status, /host's remaining time/.test(answer.statusStr)], ["MPSOLVER_FEASIBLE", true]);
  assert.ok(Number(headers.get("solve-time-limit")) < 0.9);
});

test("so does a gateway's own timeout, which a function URL doesn't have", async (t) => {
  const granted = async (format) =>
    Number(
      (
        await post(
          await lambda(t, { format, milliseconds: 900_000 }, { MAX_SOLVE_SECONDS: "100" }),
          "/v1/solve",
          workshop(),
        )
      ).headers.get("solve-time-limit"),
    );
  assert.ok((await granted("REST API")) < 29 && (await granted("HTTP API")) < 29);
  assert.equal(await granted("function URL"), 100);
});

test("a binary body that a REST API passed on as text is refused with the cause", async (t) => {
  const host = await lambda(t);
  for (const [bytes, headers] of [
    [toBytes(workshop()), AS_BINARY],
    [toBytes(workshop()), {}],
    [gzipSync("{}"), {}],
  ]) {
    const event = {
      ...lambdaEvent("REST API", "/v1/solve", { method: "POST", headers }),
      body: Buffer.from(bytes).toString(),
      isBase64Encoded: false,
    };
    const { statusCode, body } = await host.invoke(event);
    assert.deepEqual([statusCode, /binaryMediaTypes/.test(JSON.parse(body).statusStr)], [400, true]);
  }
});

test("an answer past Lambda's size limit is a refusal that says so", async (t) => {
  const variable = Array(60_000).fill({ lowerBound: 1 / 3, upperBound: 2 / 3, objectiveCoefficient: 1 / 7 });
  const { http, answer } = await post(await lambda(t), "/v1/convert", toBytes({ model: { variable } }), {
    Accept: "application/json",
  });
  assert.deepEqual([http, /6 MB/.test(answer.statusStr)], [413, true]);
});
