import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { bundleWorker } from "../../scripts/workerd.ts";
import { post, toBytes } from "../support/client.js";
import { startWorker } from "../support/hosts.js";
import { marketSplit, packingLp, workshop } from "../support/models.js";

async function worker(t, vars, options) {
  const host = await startWorker({ ALLOW_ANONYMOUS: "true", ...vars }, { frozen: true, ...options });
  t.after(host.stop);
  return host;
}

test("with the clock frozen the limit holds, and the same request gets the same answer", async (t) => {
  const host = await worker(t);
  for (const [request, status] of [
    [marketSplit({ solverTimeLimitSeconds: 0.3 }), "FEASIBLE"],
    [packingLp(3000, { solverTimeLimitSeconds: 0.3 }), "FEASIBLE|NOT_SOLVED"],
  ]) {
    const { answer, raw } = await post(host, "/v1/solve", toBytes(request));
    assert.match(answer.status, new RegExp(status));
    assert.ok(answer.solveInfo.solveWallTimeSeconds >= 0.3 && answer.solveInfo.solveWallTimeSeconds <= 0.3 * 1.25);
    assert.equal((await post(host, "/v1/solve?presolve=on", workshop())).answer.objectiveValue, 20);
    assert.deepEqual((await post(host, "/v1/solve", toBytes(request))).raw, raw);
  }
});

test("the Free plan's environment answers small models, and never starts the wasm", async (t) => {
  const host = await worker(t, {}, { environment: "free" });
  assert.equal((await post(host, "/v1/solve", workshop())).answer.objectiveValue, 20);
  const { answer, headers } = await post(host, "/v1/solve", marketSplit());
  assert.deepEqual([answer.status, headers.get("solve-engine").split("/")[0]], ["MPSOLVER_FEASIBLE", "quick"]);
  assert.ok(/MAX_SOLVE_SECONDS/.test(answer.statusStr) && answer.solveInfo.solveWallTimeSeconds < 0.004);
});

test("the rate-limit binding is used where there is one", async (t) => {
  const host = await worker(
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
    [200, "10", "MPSOLVER_NOT_SOLVED"],
  );
});

test("ENGINE=ortools fails at start, since a Worker has no room for it", () =>
  assert.rejects(startWorker({ ENGINE: "ortools" }), /ENGINE.*Node or Lambda/));

test("wrangler's bundle is under 3 MB gzipped", async () => {
  const { modules } = await bundleWorker();
  assert.equal(modules.length, 2);
  assert.ok(modules.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0) < 3e6);
});
