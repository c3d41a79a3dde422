// ENGINE=ortools, on the machine's Node and on the project's: npm run test:ortools
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { contractSuite } from "../contract/suite.js";
import { post, toBytes } from "../support/client.js";
import { MACHINE_NODE, startLambda, startNode } from "../support/hosts.js";
import { binary, GLOP, marketSplit, SCIP, workshop } from "../support/models.js";
import { checkHarmlessEdits, checkPenaltiesThatMatter, ROUTES } from "../support/numerics.js";
import { assertCase } from "../support/oracle.js";
import { forSeeds } from "../support/random-models.js";

/** Waits until the back end is up: before that, the built-in engine may answer for it. */
async function start(vars, node) {
  const host = await startNode({ ENGINE: "ortools", THREADS: "1", ...vars }, { node, main: "dist/cli/main.js" });
  if (vars.ALLOW_ANONYMOUS) await post(host, "/v1/solve", workshop());
  return host;
}

for (const node of new Set([MACHINE_NODE, process.execPath])) {
  contractSuite(`Node ${String(execFileSync(node, ["--version"])).trim()} with ENGINE=ortools`, (vars) =>
    start(vars, node),
  );
}

describe("the real back ends", () => {
  let host;
  before(async () => {
    host = await start({ ALLOW_ANONYMOUS: "true", ALLOW_SOLVER_OUTPUT: "true" }, MACHINE_NODE);
  });
  after(() => host.stop());
  const solve = async (request, query = "") => {
    const { answer, headers } = await post(host, `/v1/solve${query}`, request);
    return { ...answer, engine: headers.get("solve-engine") };
  };
  const backendProcess = () =>
    Number(execFileSync("pgrep", ["-P", String(host.child.pid)], { encoding: "utf8" }).trim());
  const knapsack = {
    maximize: true,
    variable: [5, 4, 3].map(binary),
    constraint: [{ varIndex: [0, 1, 2], coefficient: [4, 3, 2], upperBound: 6 }],
  };

  test("each of the nine types goes to its own; HIGHS and PDLP stay built in", async () => {
    const { solverTypes } = await (await host.fetch("/v1/info")).json();
    const served = Object.entries(solverTypes).filter(([, { available }]) => available);
    assert.equal(served.filter(([, { engine }]) => engine.startsWith("ortools-")).length, 9);
    for (const [solverType, { engine }] of served) {
      const request = { model: knapsack, solverType };
      const answer = await solve(request);
      assertCase(
        {
          name: solverType,
          request,
          expect: { status: "MPSOLVER_OPTIMAL", objectiveValue: solverType.includes("LINEAR") ? 8.25 : 8 },
        },
        (({ engine: _, ...rest }) => rest)(answer),
      );
      assert.equal(answer.engine, /^(?:HIGHS|PDLP)/.test(solverType) ? "quick/0.1.0" : engine);
    }
  });

  test("wide numerical ranges give no wrong answer through them", async () => {
    let [runs, optimal, native] = [0, 0, 0];
    const counting = {
      async fetch(path, init) {
        const response = await host.fetch(path, init);
        native += Number(response.headers.get("solve-engine").startsWith("ortools"));
        return response;
      },
    };
    await forSeeds(200, async (random, seed) => {
      runs++;
      optimal += Number(
        await (seed % 4 ? checkHarmlessEdits : checkPenaltiesThatMatter)(counting, random, ROUTES.default),
      );
    });
    assert.ok(optimal >= 0.995 * runs && native >= 0.8 * runs, `${optimal} optimal and ${native} native of ${runs}`);
  });

  test("a parameter that only real SCIP knows takes effect", async () => {
    const log = async (solverSpecificParameters) =>
      Buffer.from(
        (
          await solve(
            marketSplit({ solverSpecificParameters, enableInternalSolverOutput: true, solverTimeLimitSeconds: 20 }),
          )
        ).solverSpecificInfo,
        "base64",
      ).toString();
    assert.match(await log("limits/primal = 5000"), /primal limit reached|objective limit/);
    assert.match(await log("limits/nodes = 1"), /node limit reached/);
  });

  test("the back end judges its parameters, on validate too; files and caps are ours to refuse", async () => {
    for (const [solverType, text, pattern] of [
      ["scip", "limits/nonsense = 1", /limits\/nonsense/],
      ["sat", "nonsense: 1", /nonsense/],
      ["scip", "visual/vbcfilename = out.vbc", /file/],
      ["scip", "limits/memory = 1e9", /cap/],
      ["sat", "max_memory_in_mb: 100000", /cap/],
    ]) {
      for (const route of ["solve", "validate"]) {
        const { http, answer } = await post(
          host,
          `/v1/${route}`,
          workshop({ solverType, solverSpecificParameters: text }),
        );
        assert.deepEqual([http, pattern.test(answer.statusStr)], [422, true], `${route} ${text}`);
      }
    }
    const answer = await solve(
      workshop({
        solverType: "sat",
        solverSpecificParameters: "num_workers: 8, max_time_in_seconds: 3; linearization_level: 2",
      }),
      "?relative_mip_gap=0",
    );
    assert.deepEqual(
      [answer.objectiveValue, answer.engine, /no effect.*num_workers/.test(answer.statusStr)],
      [20, "ortools-sat/0.9.1", true],
    );
  });

  test("where the back end is wrong or can't take the model, the built-in engine answers and says so", async () => {
    for (const [request, status] of [
      [
        { model: { maximize: true, variable: [{ lowerBound: 0, objectiveCoefficient: 1 }] }, solverType: GLOP },
        "UNBOUNDED",
      ],
      [
        {
          model: {
            maximize: true,
            variable: [{ lowerBound: 0, upperBound: 1e9, objectiveCoefficient: 1, isInteger: true }],
          },
          solverType: "sat",
        },
        "OPTIMAL",
      ],
      [workshop({ solverType: "knapsack" }), "OPTIMAL"],
    ]) {
      const answer = await solve(request);
      assert.equal(answer.status, `MPSOLVER_${status}`);
      assert.match(`${answer.engine} ${answer.statusStr}`, /^(?:quick|highs).*built-in engine/);
    }
  });

  test("the deadline ends a stuck solve, and the process is replaced", async () => {
    const stuck = backendProcess();
    process.kill(stuck, "SIGSTOP");
    const { status, statusStr } = await solve(workshop({ solverTimeLimitSeconds: 0.5 }));
    assert.deepEqual([status, /had to be stopped/.test(statusStr)], ["MPSOLVER_NOT_SOLVED", true]);
    assert.equal((await solve(workshop())).engine, "ortools-scip/0.9.1");
    assert.notEqual(backendProcess(), stuck);
  });

  test("after an abort the built-in engine uses the time left, and the next request succeeds", async () => {
    const running = solve(marketSplit({ solverTimeLimitSeconds: 2 }));
    await sleep(400);
    process.kill(backendProcess(), "SIGKILL");
    const { status, statusStr } = await running;
    assert.deepEqual([status, /SCIP aborted/.test(statusStr)], ["MPSOLVER_FEASIBLE", true]);
    assert.deepEqual(await solve(workshop()).then(({ objectiveValue, engine }) => [objectiveValue, engine]), [
      20,
      "ortools-scip/0.9.1",
    ]);
  });

  test("OR-Tools' own client encodes a request that we read, and reads our answer", async () => {
    Reflect.deleteProperty(WebAssembly, "promising");
    const { MPSolver, terminateLoadedRuntimeThreads } = await import("or-tools-wasm/mp-solver");
    const bytes = await MPSolver.createModelRequest({ model: workshop().model, solverType: 16 });
    const response = await MPSolver.decodeSolutionResponse((await post(host, "/v1/solve", bytes)).raw);
    await terminateLoadedRuntimeThreads();
    assert.deepEqual(
      [response.status, response.objectiveValue, response.variableValue],
      ["MPSOLVER_OPTIMAL", 20, [4, 0]],
    );
  });
});

test("the Lambda zip with --ortools needs nothing beside it", async (t) => {
  const host = await startLambda({ ALLOW_ANONYMOUS: "true", ENGINE: "ortools" });
  t.after(host.stop);
  const { answer, headers } = await post(host, "/v1/solve", toBytes(workshop({ solverType: SCIP })));
  assert.deepEqual([answer.objectiveValue, headers.get("solve-engine")], [20, "ortools-scip/0.9.1"]);
});
