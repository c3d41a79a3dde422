// The account of an isolate's memory. What the figures come to in workerd is in the benchmark.
import assert from "node:assert/strict";
import { test } from "node:test";
import { nodePlatform } from "../../src/hosts/node-platform.ts";
import { runCall } from "../../src/service/call.ts";
import { memoryFor } from "../../src/service/memory.ts";
import { resolveSettings } from "../../src/service/settings.ts";
import { Shares } from "../../src/service/shares.ts";
import { toBytes } from "../support/client.js";
import { covering, packingLp, workshop } from "../support/models.js";
import { planFor } from "../support/plan.js";

const MIB = 1 << 20;

function isolate(capacityBytes, highs = {}) {
  const counts = { instances: 0 };
  const module = () => ++counts.instances && nodePlatform.highs.module();
  const platform = {
    ...nodePlatform,
    clock: "work",
    capacityBytes,
    highs: { module, maxMemoryBytes: 80 * MIB, ...highs },
  };
  const settings = resolveSettings({ maxSolveSeconds: 0.4 }, platform.defaults);
  async function solve(request, watch) {
    const call = { operation: "solve", body: toBytes(request), output: "json", overrides: {} };
    const reply = await runCall(call, settings, platform, watch);
    return { ...reply, ...JSON.parse(reply.body) };
  }
  return { solve, counts };
}

test("the share of a request that the platform killed lapses, and that of a living one doesn't", (t) => {
  t.mock.timers.enable({ apis: ["Date"] });
  const shares = new Shares(true);
  const [killed, living, late] = [0, 1, 2].map(() => shares.lease(() => 10));
  killed.hold(5);
  living.hold(5);
  assert.throws(() => late.hold(5), { kind: "busy" });
  t.mock.timers.tick(20_000);
  living.renew();
  t.mock.timers.tick(20_000);
  late.hold(5);
  assert.throws(() => late.hold(6), { kind: "busy" });
});

test("beside a large solve, another is refused and a small one passes; then there is room again", async () => {
  const { solve } = isolate(24 * MIB);
  const large = covering(12_000, 2000, 12);
  const { promise, resolve } = Promise.withResolvers();
  const held = solve(large, { pause: () => promise });
  assert.deepEqual([(await solve(large)).refusal.kind, (await solve(workshop())).objectiveValue], ["busy", 20]);
  resolve();
  assert.deepEqual([(await held).status, (await solve(large)).status], ["MPSOLVER_FEASIBLE", "MPSOLVER_FEASIBLE"]);
});

test("with less memory a model gets the lean search, and then an answer that names the cause", async () => {
  const model = covering(12_000, 2000, 12);
  // In 8 MiB there is room for the search's dives alone.
  for (const capacity of [12, 8]) {
    const lean = await isolate(capacity * MIB).solve(model);
    assert.deepEqual([lean.status, lean.engine.split("/")[0]], ["MPSOLVER_FEASIBLE", "search"]);
  }
  const none = await isolate(7 * MIB).solve(model);
  assert.deepEqual([none.status, /memory/.test(none.statusStr)], ["MPSOLVER_NOT_SOLVED", true]);
});

test("a call that is alone has room for all that its HiGHS may take", () => {
  const { model } = planFor(covering(12_000, 2000, 12));
  for (let capacityBytes = 8 * MIB; capacityBytes < 92 * MIB; capacityBytes += 300_001) {
    const memory = memoryFor({ capacityBytes, highs: { ...nodePlatform.highs, maxMemoryBytes: 80 * MIB } });
    // Reading the body may have taken more than solving does.
    if (capacityBytes % 2) memory.hold(capacityBytes / 2);
    memory.admit(model, model);
    const [cap, room] = [memory.highs.maxMemoryBytes, memory.highs.roomBytes()];
    memory.release();
    assert.ok(cap <= room && Number.isInteger(room), `${cap} of ${room}`);
  }
});

test("an instance of HiGHS is kept while it is small, and dropped once it has grown", async () => {
  const { solve, counts } = isolate(92 * MIB, { keepBytes: 10 * MIB });
  const small = workshop({ solverSpecificParameters: "lp/initalgorithm = d" });
  const seen = [];
  for (const request of [small, small, packingLp(8000), small]) seen.push((await solve(request)) && counts.instances);
  assert.deepEqual([seen[0], seen[1], seen[3] - seen[2]], [1, 1, 1]);
});
