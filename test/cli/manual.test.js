// The manual's examples, run as they are written.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { MACHINE_NODE, startWorker } from "../support/hosts.js";
import { run } from "../support/run.js";
import { pythonWith } from "../support/tools.js";

let worker;
before(async () => {
  worker = await startWorker({ ALLOW_ANONYMOUS: "true" });
});
after(() => worker.stop());

const blocks = (file) => [...readFileSync(file, "utf8").matchAll(/```\w*\n([\s\S]*?)```/g)].map(([, text]) => text);

test("the README's curl command gives the output shown", async () => {
  const all = blocks("README.md");
  const at = all.findIndex((text) => text.startsWith("curl"));
  const { out } = await run("sh", ["-c", all[at].replace("http://127.0.0.1:8787", worker.url)]);
  assert.deepEqual(JSON.parse(out), JSON.parse(all[at + 1]));
});

test("the infeasible roster's walk-through, from the request to the fix", async () => {
  const page = blocks("docs/explain.md");
  const explain = async (input) =>
    (await run(MACHINE_NODE, ["dist/cli/main.js", "explain"], { input })).out.replace(/Engine.*\n/, "");
  const roster = readFileSync("examples/roster.lp", "utf8");
  assert.ok(page.includes(roster));
  assert.ok(page.includes(await explain(roster)));
  assert.match(await explain(roster.replace(/ ben_away.*\n/, "")), /OPTIMAL\nObjective +6/);
});

test("examples/curl.sh", async () => {
  const { out, code } = await run("sh", ["examples/curl.sh", worker.url]);
  const [mip, lp, explanation] = out
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    [code, mip.objectiveValue, Math.round(lp.objectiveValue), explanation.conflict.irreducible],
    [0, 20, 21, true],
  );
});

test("examples/builder.js", async () => {
  const { out } = await run(MACHINE_NODE, ["examples/builder.js", worker.url]);
  assert.equal(out, "0 tables and 8 chairs earn 29\nwood used: 32; overtime: yes\n");
});

const python = pythonWith("ortools");
test("examples/ortools_client.py", { skip: !python && "Python's ortools package is not installed" }, async () => {
  assert.equal((await run(python, ["examples/ortools_client.py", worker.url])).out, "4 tables and 0 chairs earn 20\n");
});
