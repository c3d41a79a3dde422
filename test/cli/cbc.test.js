// edgesolve-cbc: each client's arguments and rules for reading. The real clients are in ../clients.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, test } from "node:test";
import { readCommands } from "../../src/protocols/cbc/arguments.ts";
import { readModelFile, readStart } from "../../src/protocols/cbc/request.ts";
import { post } from "../support/client.js";
import { MACHINE_NODE, scratchFolder, startNode } from "../support/hosts.js";
import { until } from "../support/jobs.js";
import { local } from "../support/local.js";
import { covering, marketSplit, seeded, times, WORKSHOP_LP, WORKSHOP_MPS } from "../support/models.js";
import { run } from "../support/run.js";
import { missing, tool } from "../support/tools.js";

const COMMAND = resolve("dist/cli/cbc.js");
const MPS = WORKSHOP_MPS.replace(/OBJSENSE\s+MAX\n/, "");
const NEGATED = `*SENSE:Maximize\n${MPS.replace(/(profit +)(\d)/g, "$1-$2")}`;

/** F, M and S in `words` stand for the model, the start and the solution. */
async function cbc(words, model, { env = {}, start = "", input = "" } = {}) {
  const folder = scratchFolder();
  const files = { F: join(folder, "model"), M: join(folder, "start"), S: join(folder, "solution") };
  for (const [name, text] of Object.entries({ F: model, M: start, S: "Optimal - from an earlier run" }))
    writeFileSync(files[name], text);
  const result = await run(MACHINE_NODE, [COMMAND, ...words.split(" ").map((word) => files[word] ?? word)], {
    env,
    input,
  });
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
    assert.equal(out.split("\n")[1], "Version: 2.10.8");
    assert.match((await cbc("dummy -AMPL -stop", "")).out, /No match for AMPL/);
  });

  const hard = async () => (await post(local, "/v1/convert", marketSplit(), { Accept: "text/x-lp" })).text;

  test("at a limit, the fifth word and the partial search's line are where PuLP and Pyomo look", async () => {
    for (const [limit, word] of [
      ["sec 1.5", "time"],
      ["maxNodes 50", "iterations"],
    ]) {
      // With a start there is a solution, however slow the machine is.
      const slacks = marketSplit().model.constraint.map(
        ({ lowerBound }, i) => `${50 + i} x${50 + i} ${lowerBound} 0\n`,
      );
      const start = `Stopped\n${slacks.join("")}`;
      const { out, lines } = await cbc(`F mips M ${limit} solve solu S`, await hard(), { start });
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
      outcomes.add(readCommands(args).some(({ does }) => does === "refuse"));
    }
    assert.equal(outcomes.size, 2);
  });

  test("an optimum within a gap comes with its own bound, and maxNodes 0 still solves the root", async () => {
    const model = (await post(local, "/v1/convert", covering(150, 100, 5), { Accept: "text/x-lp" })).text;
    const { out } = await cbc("F ratio 0.5 solve", model);
    const [, objective, bound] = /best objective (\S+) \(best possible (\S+)\)/.exec(out).map(Number);
    assert.ok(bound < objective && bound >= objective / 2, out);
    assert.match(out, /within gap tolerance.*Lower bound:.*Gap:/s);
    assert.match(
      (await cbc("F maxNodes 0 solve solu S", WORKSHOP_LP)).lines[0],
      /^(?:Optimal|Stopped on iterations) - /,
    );
  });

  test("commands come from standard input too, and a cutoff means what it means to cbc", async () => {
    // The optimum is 20, and 21 for the relaxation.
    const script = [
      ["cutoff 20 solve", "Optimal"],
      ["cutoff 20.5 solve", "Integer infeasible"],
      ["cutoff 20.5 initialSolve", "Optimal"],
      ["cutoff 25 solve", "Infeasible"],
      ["cutoff 25 initialSolve", "Infeasible"],
      ["min cutoff 25 max solve", "Optimal"],
    ];
    const input = `${script.map(([words]) => `${words}\r\nsolution -\n`).join("")}quit\nsolution -\n`;
    const { out, code } = await cbc("F -", WORKSHOP_LP, { input });
    const said = [...out.matchAll(/^(.*) - objective value/gm)].map(([, words]) => words);
    assert.deepEqual([code, said], [0, script.map(([, words]) => words)]);
    assert.match(out, /^command line - edgesolve-cbc \S+ - /m);
  });

  test("a word that asks for a file, or changes the answer, is obeyed", async () => {
    const printed = await cbc("F solve printingOptions csv solu S", WORKSHOP_LP);
    assert.deepEqual(printed.lines, ["name,solution", "tables,4", "chairs,0"]);
    const exported = await cbc("F export S", WORKSHOP_LP);
    assert.equal((await post(local, "/v1/solve", exported.lines.join("\n"))).answer.objectiveValue, 20);
    const { lines, out } = await cbc("F initialSolve basisO S reverse solve", WORKSHOP_LP);
    assert.deepEqual(
      lines.slice(1, -1).map((line) => line.trim().split(/ +/).join()),
      ["XU,tables,wood", "XU,chairs,labour"],
    );
    assert.match(out, /Objective value: +21\.0.*Objective value: +0\.0/s);
  });

  test("or else refused by name, before anything is solved", async () => {
    for (const words of ["gsolu G", "printi rhs", "sosO off", "saveS G", "reallyO 2", "directory x", "preprocess save"])
      assert.equal(readCommands(words.split(" "))[0].does, "refuse", words);
    const { code, errors, lines, out } = await cbc("F solve solu S gsolution M", WORKSHOP_LP);
    assert.deepEqual(
      [code, lines, /gsolution.*Use solution/.test(errors), /Result/.test(out)],
      [1, undefined, true, false],
    );
  });

  test("every word that the real cbc lists is known here", {
    skip: missing("cbc").length > 0 && "cbc is not installed",
  }, () => {
    const listing = tool("cbc", ["-allCommands", "all", "?"]).out.split("Commands are:")[1];
    const words = listing.split("\n").flatMap((line) => (line.startsWith(" ") ? line.trim().split(" ") : []));
    const unknown = words.filter((word) => readCommands(["stop", word.split("(")[0]])[1].does === "no match");
    assert.deepEqual([words.length > 150, unknown], [true, []]);
  });
});
