import assert from "node:assert/strict";
import { Session } from "node:inspector/promises";
import { test } from "node:test";

test("on the Free plan, start-up has run nearly all the code that an everyday request needs", async () => {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true });
  const ran = async () =>
    (await session.post("Profiler.takePreciseCoverage")).result
      .filter(({ url }) => url.includes("/src/"))
      .flatMap(({ url, functions }) =>
        functions
          .filter(({ ranges }) => ranges[0].count)
          .map(({ functionName, ranges }) => `${url.split("/src/")[1]} ${functionName} ${ranges[0].startOffset}`),
      );
  const { nodePlatform } = await import("../../src/hosts/node-platform.ts");
  const { runCall } = await import("../../src/service/call.ts");
  const { resolveSettings } = await import("../../src/service/settings.ts");
  const { warmUp } = await import("../../src/service/warm-up.ts");
  const { toJsonText } = await import("../support/client.js");
  const { FAMILY_NAMES, generate } = await import("../support/everyday.js");
  const { WORKSHOP_LP, WORKSHOP_MPS } = await import("../support/models.js");
  const platform = { ...nodePlatform, clock: "work" };
  const settings = resolveSettings({ maxSolveSeconds: 0.003 }, platform.defaults);
  await warmUp(settings, platform);
  const warmed = new Set(await ran());
  for (const text of [WORKSHOP_LP, WORKSHOP_MPS, ...FAMILY_NAMES.map((family) => toJsonText(generate(family, 1, 0.6)))])
    await runCall({ operation: "solve", body: Buffer.from(text), output: "json", overrides: {} }, settings, platform);
  const needed = await ran();
  const cold = needed.filter((name) => !warmed.has(name));
  assert.ok(cold.length < 0.1 * needed.length, `${cold.length} of ${needed.length} are cold: ${cold}`);
});
