// The contract for streaming. `start(vars)` gives a host that runs while it sends.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { post } from "../support/client.js";
import { AS_EVENTS, allEvents, eventsOf, stream, until } from "../support/jobs.js";
import { GLOP, marketSplit, times, workshop } from "../support/models.js";
import { assertCase } from "../support/oracle.js";

export const assertFeasible = (request, answer) =>
  assertCase({ name: "incumbent", request, expect: { status: ["MPSOLVER_FEASIBLE", "MPSOLVER_OPTIMAL"] } }, answer);

/** Checks a minimisation's events, and returns the incumbents. */
export function assertEvents(request, events) {
  assert.deepEqual(
    events.map(({ event }) => event),
    [...times(events.length - 1, () => "progress"), "result"],
  );
  const incumbents = events
    .slice(0, -1)
    .map(({ data }) => data)
    .filter((data) => data.variableValue);
  for (const [k, incumbent] of incumbents.entries()) {
    assertFeasible(request, { bestObjectiveBound: "-Infinity", ...incumbent });
    assert.ok(k === 0 || incumbent.objectiveValue < incumbents[k - 1].objectiveValue);
    assert.ok(events.at(-1).data.objectiveValue <= incumbent.objectiveValue);
  }
  return incumbents;
}

export function streamingSuite(name, start) {
  describe(`streaming on ${name}`, () => {
    let host;
    before(async () => {
      host = await start({ ALLOW_ANONYMOUS: "true", MAX_SOLVE_SECONDS: "600", THREADS: "2" });
    });
    after(() => host.stop());
    const endless = marketSplit({ solverTimeLimitSeconds: 600 });

    test("checked incumbents improve, a few times a second at most, and the result comes last", async () => {
      const request = marketSplit({ solverTimeLimitSeconds: 1 });
      const response = await stream(host, request);
      assert.equal(response.headers.get("solve-time-limit"), "1");
      const events = await allEvents(response);
      assert.ok(assertEvents(request, events).length >= 2 && events.length <= 8);
    });

    test("the result is what the plain request answers, in the caller's sense", async () => {
      const crossed = { model: { variable: [{ lowerBound: 1, upperBound: 0 }] } };
      for (const request of [workshop(), workshop({ solverType: GLOP }), crossed]) {
        const events = await allEvents(await stream(host, request));
        const { answer } = await post(host, "/v1/solve", request);
        assert.deepEqual({ ...events.at(-1).data, solveInfo: 0 }, { ...answer, solveInfo: 0 });
        for (const { data } of events) assert.ok(!(data.objectiveValue < 0) && !(data.bestObjectiveBound < 20));
      }
    });

    test("a refusal is an ordinary error in JSON, and only a caller who names events gets them", async () => {
      for (const [body, http] of [
        ["nonsense", 400],
        [{ model: { variable: [{ lowerBound: Number.NaN }] } }, 422],
        [workshop({ solverTimeLimitSeconds: -1 }), 422],
      ]) {
        const refusal = await post(host, "/v1/solve", body, AS_EVENTS);
        assert.deepEqual([refusal.http, refusal.type], [http, "application/json"]);
      }
      for (const Accept of [
        "application/json, text/event-stream",
        "text/event-stream;q=0.1, */*",
        "text/event-stream;q=0, */*",
      ])
        assert.equal((await post(host, "/v1/solve", workshop(), { Accept })).answer.objectiveValue, 20);
      assert.equal((await post(host, "/v1/validate", workshop(), AS_EVENTS)).http, 406);
    });

    test("small requests get past a long solve, and a caller who leaves ends it", async () => {
      for (const query of ["", "heuristics off"]) {
        const request = {
          ...endless,
          ...(query && {
            solverType: "HIGHS_MIXED_INTEGER_PROGRAMMING",
            solverSpecificParameters: "mip_heuristic_effort=0",
          }),
        };
        const ended = () =>
          host.lines.filter((line) => line.includes('"timeLimit":600') && line.includes("FEASIBLE")).length;
        const before = ended();
        for await (const { data } of eventsOf(await stream(host, request))) {
          if (!data.variableValue) continue;
          await sleep(300);
          assert.equal((await host.fetch("/healthz")).status, 200);
          for (const route of ["/v1/solve?time_limit=9", "/v1/solve?time_limit=9&lp_algorithm=dual"])
            assert.equal((await post(host, route, workshop())).answer.objectiveValue, 20);
          break;
        }
        await until(ended, (count) => count === before + 1, 30_000);
      }
    });

    test("a slow reader holds nothing up, and still gets the result", async () => {
      const request = marketSplit({ solverTimeLimitSeconds: 1.5 });
      request.model.variable.push(...times(100_000, () => ({ lowerBound: 1 / 3, upperBound: 1 / 3 })));
      const response = await stream(host, request);
      await until(
        () => host.lines,
        (lines) => lines.some((line) => line.includes('"timeLimit":1.5')),
      );
      assert.ok(assertEvents(request, await allEvents(response)).length >= 1);
    });
  });
}
