import assert from "node:assert/strict";
import { connect } from "node:net";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { bundleFor } from "../support/bundle.js";
import { post, toBytes } from "../support/client.js";
import { frozenWorker, startWorker } from "../support/hosts.js";
import { until } from "../support/jobs.js";
import { marketSplit, packingLp, workshop } from "../support/models.js";

test("with the clock frozen the limit holds, and the same request gets the same answer", async (t) => {
  const host = await frozenWorker(t);
  for (const [request, status] of [
    [marketSplit({ solverTimeLimitSeconds: 0.3 }), "FEASIBLE"],
    [packingLp(3000, { solverTimeLimitSeconds: 0.3 }), "FEASIBLE|NOT_SOLVED"],
  ]) {
    const { answer, raw } = await post(host, "/v1/solve", toBytes(request));
    assert.match(answer.status, new RegExp(status));
    assert.ok(answer.solveInfo.solveWallTimeSeconds >= 0.3 && answer.solveInfo.solveWallTimeSeconds <= 0.3 * 1.25);
    assert.equal((await post(host, "/v1/solve?lp_algorithm=dual", workshop())).answer.objectiveValue, 20);
    assert.deepEqual((await post(host, "/v1/solve", toBytes(request))).raw, raw);
  }
});

test("the Free plan's environment answers small models, and never starts the wasm", async (t) => {
  const host = await frozenWorker(t, {}, { environment: "free" });
  assert.equal((await post(host, "/v1/solve", workshop())).answer.objectiveValue, 20);
  for (const [solverType, optimum, ...settings] of [
    ["GLOP_LINEAR_PROGRAMMING", 21, "random_seed: 7", "use_dual_simplex: false", "max_number_of_iterations: 99"],
    ["SCIP_MIXED_INTEGER_PROGRAMMING", 20, "numerics/feastol = 1e-8", "presolving/maxrounds = 0", "limits/nodes = 99"],
  ])
    for (const solverSpecificParameters of settings) {
      const { answer } = await post(host, "/v1/solve", workshop({ solverType, solverSpecificParameters }));
      assert.deepEqual([answer.status, answer.objectiveValue], ["MPSOLVER_OPTIMAL", optimum], solverSpecificParameters);
    }
  const limited = await post(host, "/v1/solve?solver=glop&parameters=max_number_of_iterations:0", workshop());
  assert.match(limited.answer.statusStr, /limit on iterations/);
  const { answer, headers } = await post(host, "/v1/solve", marketSplit());
  assert.deepEqual([answer.status, headers.get("solve-engine").split("/")[0]], ["MPSOLVER_FEASIBLE", "quick"]);
  assert.ok(/MAX_SOLVE_SECONDS/.test(answer.statusStr) && answer.solveInfo.solveWallTimeSeconds < 0.004);
});

test("the rate-limit binding is used where there is one", async (t) => {
  const host = await frozenWorker(
    t,
    {},
    { frozen: false, ratelimits: { RATE_LIMITER: { namespace_id: "1", simple: { limit: 2, period: 60 } } } },
  );
  const replies = [];
  // Five calls pass the limit even if a new period begins among them.
  for (let k = 0; k < 5; k++) replies.push(await post(host, "/v1/solve", workshop()));
  const limited = replies.find(({ http }) => http === 429);
  assert.deepEqual(
    [replies[0].http, limited.headers.get("retry-after"), limited.answer.status],
    [200, "60", "MPSOLVER_NOT_SOLVED"],
  );
});

test("ENGINE=ortools fails at start, since a Worker has no room for it", () =>
  assert.rejects(startWorker({ ENGINE: "ortools" }), /ENGINE.*Node or Lambda/));

test("wrangler's bundle is under 3 MB gzipped", async () => {
  const { modules } = await bundleFor("");
  assert.equal(modules.length, 2);
  assert.ok(modules.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0) < 3e6);
});

test("a plain request whose caller leaves is ended", async (t) => {
  const host = await frozenWorker(t, { MAX_SOLVE_SECONDS: "600" });
  const body = toBytes(marketSplit());
  const socket = connect(new URL(host.url).port, "127.0.0.1");
  socket.write(`POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${body.length}\r\n\r\n`);
  socket.write(body);
  await sleep(1000);
  // Until it writes, workerd can't tell a closed connection from a half-closed one, but it sees a reset.
  socket.resetAndDestroy();
  await until(
    () => host.lines,
    (lines) => lines.some((line) => line.includes('"route":"solve"')),
    30_000,
  );
});

test("deployed without the bindings and the flag, as it was first released, it solves, and answers 501 on jobs", async (t) => {
  const host = await frozenWorker(t, {}, { durableObjects: {}, compatibilityFlags: [] });
  assert.equal(
    (await post(host, "/v1/solve", marketSplit({ solverTimeLimitSeconds: 0.2 }))).answer.status,
    "MPSOLVER_FEASIBLE",
  );
  const { http, answer } = await post(host, "/v1/jobs", workshop());
  assert.deepEqual([http, /JOB_LEDGERS/.test(answer.statusStr)], [501, true]);
});
