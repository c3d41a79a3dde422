// edgesolve-cbc: each client's arguments and rules for reading, and the real clients beside the real cbc.
import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { describe, test } from "node:test";
import { readCommands } from "../../src/protocols/cbc/arguments.ts";
import { readModelFile, readStart } from "../../src/protocols/cbc/request.ts";
import { post } from "../support/client.js";
import { MACHINE_NODE, scratchFolder, startNode, startWorker } from "../support/hosts.js";
import { until } from "../support/jobs.js";
import { local } from "../support/local.js";
import { marketSplit, seeded, times, WORKSHOP_LP, WORKSHOP_MPS } from "../support/models.js";
import { assertClose } from "../support/oracle.js";
import { run } from "../support/run.js";
import { missing, pythonWith } from "../support/tools.js";

const COMMAND = resolve("dist/cli/cbc.js");
const PATH = dirname(MACHINE_NODE) + delimiter + process.env.PATH;
const MPS = WORKSHOP_MPS.replace(/OBJSENSE\s+MAX\n/, "");
const NEGATED = `*SENSE:Maximize\n${MPS.replace(/(profit +)(\d)/g, "$1-$2")}`;

/** F, M and S in `words` stand for the model, the start and the solution. */
async function cbc(words, model, { env = {}, start = "" } = {}) {
  const folder = scratchFolder();
  const files = { F: join(folder, "model"), M: join(folder, "start"), S: join(folder, "solution") };
  for (const [name, text] of Object.entries({ F: model, M: start, S: "Optimal - from an earlier run" }))
    writeFileSync(files[name], text);
  const result = await run(MACHINE_NODE, [COMMAND, ...words.split(" ").map((word) => files[word] ?? word)], { env });
  return { ...result, lines: existsSync(files.S) ? readFileSync(files.S, "utf8").trimEnd().split("\n") : undefined };
}

describe("the cbc command", { concurrency: 2 }, () => {
  test("each client's arguments give a file that its rules read", async () => {
    for (const [words, model, objective] of [
      [
        "F max mips M sec 9 ratio 0 allow 0 threads 2 presolve on strong 5 gomory on knapsack on probing on timeMode elapsed branch printingOptions all solution S",
        MPS,
        20,
      ],
      ["F -max -sec 9 -cuts off -maxNodes 99 -timeMode elapsed -solve -printingOptions all -solution S", MPS, 20],
      ["F -solve -printingOptions all -solution S", NEGATED, -20],
      ["F -max -initialSolve -printingOptions all -solution S", MPS, 21],
      [
        "-sec 9 -timeMode elapsed -nonsense 3 -printingOptions all -import F -mipstart M -stat=1 -solve -solu S",
        WORKSHOP_LP,
        20,
      ],
      ["-printingOptions all -import F -basisI M -ratioGap 0 -solve -solu S -basisO M", WORKSHOP_LP, 20],
    ]) {
      const { code, out, lines } = await cbc(words, model);
      // linopy's pattern; and Pyomo finds the columns where the indices start again.
      assert.deepEqual([code, Number(/^Optimal.* - objective value (-?\d+\.?\d*)$/.exec(lines[0])[1])], [0, objective]);
      const fields = lines.slice(1).map((line) => line.trim().split(/\s+/));
      assert.deepEqual(
        fields
          .map(([index, name, ...numbers]) => [index, name, numbers.map(Number).filter(Number.isFinite).length])
          .join(" "),
        "0,wood,2 1,labour,2 0,tables,2 1,chairs,2",
      );
      assert.match(
        out,
        new RegExp(
          `Result - Optimal solution found\\s+Objective value: +${objective}\\.0+\nTime \\(Wallclock seconds\\): +\\d+\\.\\d+\n`,
        ),
      );
      assert.equal(out.includes("Maximization problem reformulated as minimization"), objective > 0);
    }
  });

  test("Pyomo's probes see version 2.10.8, no AMPL, and that it is edgesolve", async () => {
    const { out, code } = await cbc("-stop", "");
    assert.deepEqual([code, /\d+(?:\.\d+)+/.exec(out)[0], out.includes("edgesolve")], [0, "2.10.8", true]);
    assert.match((await cbc("dummy -AMPL -stop", "")).out, /No match for AMPL/);
  });

  const hard = async () => (await post(local, "/v1/convert", marketSplit(), { Accept: "text/x-lp" })).text;

  test("at a limit, the fifth word and the partial search's line are where PuLP and Pyomo look", async () => {
    for (const [limit, word] of [
      ["sec 1.5", "time"],
      ["maxNodes 50", "iterations"],
    ]) {
      const { out, lines } = await cbc(`F ${limit} solve solu S`, await hard());
      assert.deepEqual(lines[0].split(" ").slice(0, 5), ["Stopped", "on", word, "-", "objective"]);
      const tokens = /Cbc0005I.*/.exec(out)[0].split(" ");
      assert.deepEqual(
        [tokens[12], tokens[15], Number(tokens[9].slice(0, -2)) <= Number(tokens[6])],
        ["iterations", "nodes", true],
      );
      assert.match(out, /\nGap: +\d+\.?\d*\n/);
    }
  });

  test("a service that can't be reached or refuses the key is a failure with its cause, and leaves no solution", async (t) => {
    const host = await startNode({ API_KEYS: "right" });
    t.after(host.stop);
    const refused = await cbc("F solve solu S", WORKSHOP_LP, {
      env: { EDGESOLVE_URL: host.url, EDGESOLVE_API_KEY: "wrong" },
    });
    await host.stop();
    const unreached = await cbc("F solve solu S", WORKSHOP_LP, { env: { EDGESOLVE_URL: host.url } });
    for (const [{ code, out, errors, lines }, pattern] of [
      [refused, /key is not known/],
      [unreached, /could not be reached/],
      [await cbc("F solve solu S", "Maximize\n x y\nEnd"), /line 2/],
    ])
      assert.deepEqual(
        [code, lines, pattern.test(errors), /infeasible/i.test(out + errors)],
        [1, undefined, true, false],
        errors,
      );
  });

  test("a limit past the service's cap runs as a job, which is erased afterwards", async (t) => {
    const host = await startNode({ ALLOW_ANONYMOUS: "true", MAX_SOLVE_SECONDS: "0.3", MAX_JOB_SECONDS: "1" });
    t.after(host.stop);
    for (const limit of ["sec 30 ", ""]) {
      const { out, lines } = await cbc(`F ${limit}solve solu S`, await hard(), { env: { EDGESOLVE_URL: host.url } });
      assert.deepEqual([/^Stopped on time - objective/.test(lines[0]), /MAX_JOB_SECONDS/.test(out)], [true, true]);
    }
    await until(
      () => host.lines.filter((line) => line.includes('"http":204')).length,
      (count) => count === 2,
      10_000,
    );
  });

  test("damaged arguments and starts are read or refused, never a fault", () => {
    const { model } = readModelFile(Buffer.from(WORKSHOP_LP));
    const words =
      "sec -sec --ratio= = - -- max import solu mips 1e999 nan -1 x.lp tables chairs 0 ** \n é __proto__ allow=2 ?".split(
        " ",
      );
    const outcomes = new Set();
    for (let seed = 0; seed < 3000; seed++) {
      const { int, pick } = seeded(seed);
      const args = times(int(0, 8), () => pick(words));
      assert.ok(readStart(Buffer.from(args.join(" ")), model).value.every(Number.isFinite));
      try {
        outcomes.add(Array.isArray(readCommands(args)));
      } catch (error) {
        outcomes.add(error.kind);
      }
    }
    assert.deepEqual([...outcomes].sort(), ["invalid parameters", true]);
  });

  async function results(python, script, args, env = {}) {
    const { out, errors, code } = await run(python, ["-W", "ignore", script, ...args], { env: { PATH, ...env } });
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

  const [pulp, others] = [pythonWith("pulp"), pythonWith("pyomo") ?? pythonWith("linopy")];
  const withoutCbc = missing("cbc").length > 0 && "cbc is not installed";

  test("PuLP gets what it gets from the real cbc, in process and from the Worker", {
    skip: (!pulp && "PuLP is not installed") || withoutCbc,
  }, async (t) => {
    const worker = await startWorker({ API_KEYS: "key" });
    t.after(worker.stop);
    const through = (command, env) => results(pulp, "test/cli/pulp_models.py", [command], env);
    const [real, own] = await Promise.all([through("cbc"), through(COMMAND)]);
    assertSame(own, real);
    assertSame(await through(COMMAND, { EDGESOLVE_URL: worker.url, EDGESOLVE_API_KEY: "key" }), real);
  });

  test("so do Pyomo and linopy", {
    skip: (!others && "neither Pyomo nor linopy is installed") || withoutCbc,
  }, async (t) => {
    const folder = scratchFolder();
    symlinkSync(COMMAND, join(folder, "cbc"));
    const real = await results(others, "test/cli/other_clients.py", []);
    assertSame(await results(others, "test/cli/other_clients.py", [], { PATH: folder + delimiter + PATH }), real);
    t.diagnostic(Object.keys(real).join(", "));
  });
});
