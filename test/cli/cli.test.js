import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { toJsonText } from "../support/client.js";
import { assertFile, FILES } from "../support/files.js";
import { MACHINE_NODE, scratchFolder, startNode } from "../support/hosts.js";
import { GLOP, marketSplit, WORKSHOP_LP, workshop } from "../support/models.js";
import { run } from "../support/run.js";

const MAIN = "dist/cli/main.js";
const cli = (args, input, env) =>
  run(MACHINE_NODE, [MAIN, ...args], {
    input: typeof input === "object" ? toJsonText(input) : input,
    env: { ...process.env, ...env },
  });

test("solve prints a table by name, from a file or standard input", async () => {
  for (const { out, code } of [await cli(["solve", "examples/workshop.json"]), await cli(["solve"], WORKSHOP_LP)]) {
    assert.equal(code, 0);
    assert.match(out, /Status +OPTIMAL\nObjective +20\n[\s\S]*\ntables +4\nchairs +0\n[\s\S]*\nwood +24 +-inf +24\n/);
  }
  assert.equal(
    JSON.parse((await cli(["solve", "-", "--json", "--solver", "glop"], WORKSHOP_LP)).out).dualValue.length,
    2,
  );
});

// The dialects' tests read them all. Here each kind only has to reach the same reader.
test("a file of each kind gives its answer", async () => {
  for (const one of new Map(FILES.map((one) => [extname(one.path), one])).values())
    assertFile(one, JSON.parse((await cli(["solve", one.path, "--json"])).out));
});

test("a model by name is shown as a table, as JSON or as CSV, and any model converts to one", async () => {
  const converted = (await cli(["convert", "examples/workshop.json", "--to", "named"])).out;
  const model = JSON.parse(converted);
  assert.deepEqual([model.maximize, model.subjectTo.wood], ["5 tables + 4 chairs", "6 tables + 4 chairs <= 24"]);
  const soft = { ...model, subjectTo: { ...model.subjectTo, orders: { terms: "chairs", lower: 1, penalty: 0.5 } } };
  assert.match(
    (await cli(["solve"], soft)).out,
    /Objective +19\.5\n[\s\S]*\ntables +4\nchairs +0\n\n[\s\S]*\norders +0 +-1\n/,
  );
  assert.deepEqual(JSON.parse((await cli(["solve", "--json"], soft)).out).variables, { tables: 4, chairs: 0 });
  assert.match((await cli(["solve", "--csv"], WORKSHOP_LP)).out, /\r\nvariable,tables,4,/);
});

test("each outcome has its exit code", async () => {
  for (const [args, input, code, pattern] of [
    [["validate"], workshop(), 0, /MODEL_IS_VALID/],
    [["--help"], "", 0, /Exit codes/],
    [["solve", "missing.lp"], "", 1, /missing\.lp/],
    [["solve", "--timelimit", "1"], "", 2, /--time-limit/],
    [["slove"], "", 2, /no command/],
    [["solve"], "hello", 3, /not a model/],
    [["solve", "--json"], "{}", 3, /^\{"status":"MPSOLVER_MODEL_INVALID"/],
    [["solve", "examples/roster.lp"], "", 4, /edgesolve explain/],
    [["explain"], { variable: [{ name: "debt", objectiveCoefficient: 1 }] }, 5, /Runs away.*\ndebt +-1/],
    [["solve", "--parameters", "limits/nodes=5"], marketSplit(), 6, /Bound[\s\S]*use --all/],
    [["solve", "--time-limit", "1e-9"], marketSplit(), 7, /NOT_SOLVED/],
    [["explain"], workshop({ solverType: GLOP }), 0, /Cost from/],
  ]) {
    const result = await cli(args, input);
    assert.equal(result.code, code, String(args));
    assert.match(result.out + result.errors, pattern);
  }
});

test("convert takes the encoding from the output's name", async () => {
  const file = join(scratchFolder(), "model.mps.gz");
  await cli(["convert", "examples/workshop.json", "-o", file]);
  assert.match(String(gunzipSync(readFileSync(file))), /^NAME/);
  assert.match((await cli(["convert", file, "--to", "lp"])).out, /wood: \+ 6 tables \+ 4 chairs <= 24/);
});

test("a name can't drive the terminal", async () => {
  const { out } = await cli(["solve"], { variable: [{ name: "\x1b[2Jx\n", lowerBound: 1 }] });
  assert.match(out, /\\u001b\[2Jx\\u000a +1/);
});

test("--url uses a deployed service, with its key", async (t) => {
  const host = await startNode({ API_KEYS: "key" });
  t.after(host.stop);
  const args = ["solve", "examples/workshop.json", "--url", host.url];
  assert.match((await cli(args, "", { EDGESOLVE_API_KEY: "key" })).out, /Engine +quick[\s\S]*tables +4/);
  assert.deepEqual(await cli(args).then(({ code, errors }) => [code, /API key/.test(errors)]), [3, true]);
});

test("on a terminal, a long solve shows time, objective, bound and gap", {
  skip: process.platform !== "linux" && "needs util-linux's script",
}, async () => {
  const file = join(scratchFolder(), "hard.json");
  writeFileSync(file, toJsonText(marketSplit({ solverTimeLimitSeconds: 1.5 })));
  const { out } = await run("script", ["-qc", '"$NODE" "$MAIN" solve "$FILE"', "/dev/null"], {
    env: { ...process.env, NODE: MACHINE_NODE, MAIN, FILE: file },
  });
  assert.match(out, /\d\.\d s +objective \d+ +bound \d+ +gap \d+\.\d\d %/);
});
