// The real PuLP, Pyomo, linopy and MathOpt clients. PYTHON names an interpreter that has some of them.
import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { describe, test } from "node:test";
import { MACHINE_NODE, scratchFolder, startWorker } from "../support/hosts.js";
import { assertClose } from "../support/oracle.js";
import { run } from "../support/run.js";
import { missing, pythonWith, tool } from "../support/tools.js";

const COMMAND = resolve("dist/cli/cbc.js");
const PATH = dirname(MACHINE_NODE) + delimiter + process.env.PATH;
const linked = scratchFolder();
symlinkSync(COMMAND, join(linked, "cbc"));
const OURS_AS_CBC = { PATH: linked + delimiter + PATH };

async function results(python, script, args = [], env = {}) {
  const command = ["-W", "ignore", resolve("test/clients", script), ...args];
  const options = { cwd: scratchFolder(), env: { PATH, NODE_COMPILE_CACHE: linked, ...env } };
  const { out, errors, code } = await run(python, command, options);
  assert.equal(code, 0, errors);
  return JSON.parse(out.trim().split("\n").at(-1));
}

function assertSame(ours, real) {
  assert.deepEqual(Object.keys(ours), Object.keys(real));
  for (const [name, { numbers = [], ...statuses }] of Object.entries(real)) {
    const { numbers: own = [], ...ownStatuses } = ours[name];
    assert.deepEqual([name, ownStatuses, own.length], [name, statuses, numbers.length]);
    for (const [k, number] of numbers.entries()) assertClose(own[k], number, 1e-6, `${name}: ${own} for ${numbers}`);
  }
}

/** Tests of PuLP's that ask for cbc's own path to its answer, with the reason. */
const PULP_EXCEPTIONS = {
  test_infeasible: "it compares the values of an infeasible model with those at which cbc's simplex stopped",
  test_time_limit_no_solution: "it needs the solver to find no solution in a second, and on a fast machine we find one",
};

const [pulp, pyomo, mathopt] = ["pulp", "pyomo", "ortools.math_opt.python.ipc.remote_http_solve"].map(pythonWith);
const needs = (python, name) => ({
  skip: (!python && `${name} is not installed`) || (missing("cbc").length > 0 && "cbc is not installed"),
});

describe("real clients", { concurrency: 2 }, () => {
  const isCurrent = pulp && tool(pulp, ["-c", "import pulp; print(pulp.__version__)"]).out.startsWith("3.3");
  test("PuLP's own tests of cbc pass", needs(isCurrent, "PuLP 3.3"), async (t) => {
    const { ran, failed } = await results(pulp, "pulp_suite.py", [COMMAND]);
    t.diagnostic(`${ran} ran; these failed: ${Object.keys(failed)}`);
    assert.ok(ran > 60);
    for (const [name, why] of Object.entries(failed)) assert.ok(name in PULP_EXCEPTIONS, `${name}: ${why}`);
  });

  test("PuLP gets what it gets from the real cbc, in process and from the Worker", needs(pulp, "PuLP"), async (t) => {
    const worker = await startWorker({ API_KEYS: "key" });
    t.after(worker.stop);
    const through = (command, env) => results(pulp, "pulp_models.py", [command], env);
    const real = await through("cbc");
    assertSame(await through(COMMAND), real);
    assertSame(await through(COMMAND, { EDGESOLVE_URL: worker.url, EDGESOLVE_API_KEY: "key" }), real);
  });

  test(
    "the cookbook's roster is no longer than the same model in PuLP, which has the same optimum",
    needs(pulp, "PuLP"),
    async () => {
      const [ours, theirs] = ["examples/cookbook/roster.js", "test/clients/roster.py"];
      const code = (file) =>
        readFileSync(file, "utf8")
          .split("\n")
          .filter((line) => !/^(?:#|\/\/|$)/.test(line));
      assert.ok(code(ours).length <= code(theirs).length && code(ours).join().length <= code(theirs).join().length);
      assert.match((await run(pulp, ["-W", "ignore", theirs])).out, /Optimal 224/);
    },
  );

  test(
    "Pyomo, by both its interfaces, and linopy get what they get from the real cbc",
    needs(pyomo, "Pyomo"),
    async (t) => {
      const real = await results(pyomo, "other_clients.py");
      assertSame(await results(pyomo, "other_clients.py", [], OURS_AS_CBC), real);
      t.diagnostic(Object.keys(real).join(", "));
    },
  );

  test("MathOpt's remote client gets what its local solvers give", {
    skip: !mathopt && "OR-Tools 9.15 is not installed",
  }, async (t) => {
    const worker = await startWorker({ API_KEYS: "key" });
    t.after(worker.stop);
    const { remote, local } = await results(mathopt, "mathopt_client.py", [worker.url, "key"]);
    assertSame(remote, local);
  });
});

// It runs alone, since its limit of 1 s includes starting the command.
test("at every kind of stop, Pyomo's bounds hold the optimum between them", needs(pyomo, "Pyomo"), async (t) => {
  const stops = await results(pyomo, "pyomo_bounds.py", [], OURS_AS_CBC);
  for (const [name, { ended, wanted, lower, optimum, upper }] of Object.entries(stops)) {
    t.diagnostic(`${name}: ${ended}, ${lower} to ${upper}`);
    assert.ok(
      wanted.includes(ended) && lower <= optimum + 1e-6 && optimum <= upper + 1e-6,
      JSON.stringify(stops[name]),
    );
  }
});
