// The package as a user installs it, on the machine's own Node: npm run test:package
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { bundleWorker, startWorkerd } from "../../scripts/workerd.ts";
import { post, toJsonText } from "../support/client.js";
import { lambdaEvent, MACHINE_NODE, scratchFolder } from "../support/hosts.js";
import { WORKSHOP_LP, workshop } from "../support/models.js";

const PATH = [
  dirname(MACHINE_NODE),
  ...process.env.PATH.split(delimiter).filter((folder) => !folder.includes("node_modules")),
].join(delimiter);
const outside = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?:package|lifecycle|config_local_prefix)|^NODE_TEST/.test(name),
  ),
);
const shell = (cwd, command, args, env) =>
  execFileSync(command, args, { cwd, env: { ...outside, PATH, ...env }, encoding: "utf8", stdio: "pipe" });

const PROGRAM = `
  import { createApp, solve } from "edgesolve";
  import * as client from "edgesolve/client";
  import { handler } from "edgesolve/lambda";
  const request = ${toJsonText(workshop({ solverSpecificParameters: "presolving/maxrounds = 0" }))};
  const direct = await solve(request);
  const served = await client.solve(request, { url: "http://localhost", fetch: createApp({ allowAnonymous: true }).fetch });
  console.log(direct.objectiveValue, served.objectiveValue, (await handler(${JSON.stringify(lambdaEvent("HTTP API", "/healthz"))})).statusCode);`;

function install(source) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  shell(folder, "npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source]);
  writeFileSync(join(folder, "main.js"), PROGRAM);
  assert.match(shell(folder, "node", ["main.js"]), /^20 20 200$/m);
  assert.match(
    shell(folder, "node_modules/.bin/edgesolve", ["solve", resolve("examples/workshop.json")]),
    /Objective +20/,
  );
  writeFileSync(join(folder, "model.lp"), WORKSHOP_LP);
  assert.match(shell(folder, "node_modules/.bin/edgesolve-cbc", ["model.lp", "solve"]), /Objective value: +20\.0/);
  return folder;
}

test("from a packed tarball", async (t) => {
  const packed = scratchFolder();
  const file = shell(".", "npm", ["pack", "--ignore-scripts", "--pack-destination", packed]).trim().split("\n").at(-1);
  const folder = install(join(packed, file));

  await t.test("OR-Tools is not installed, and ENGINE=ortools says how to get it", () => {
    assert.ok(!existsSync(join(folder, "node_modules/or-tools-wasm")));
    assert.throws(
      () => shell(folder, "node_modules/.bin/edgesolve", ["serve"], { ENGINE: "ortools", PORT: "0" }),
      /npm install or-tools-wasm@/,
    );
  });

  await t.test("its types check", () => {
    const source = `import { solve } from "edgesolve"; import { ModelBuilder } from "edgesolve/client";
      const value: number = (await solve(new ModelBuilder())).objectiveValue;
      // @ts-expect-error
      await solve({ model: { variable: [{ lowerBund: value }] } });
      const byName: Record<string, number> = (await solve({ maximize: "x", subjectTo: ["x <= 1"] })).variables;
      const asked: Record<string, number> = (await solve("max: x; c: x <= 1;", { answer: "named" })).variables;
      const model = new ModelBuilder();
      const works = model.binaries("works", ["ana", "ben"], ["mon", "tue"]);
      const rows = model.constraints("load", ["ana", "ben"], (person) => works[person].mon.atMost(1));
      const solution = model.read(await solve(model));
      const shift: number = solution.values(works).ana.mon + solution.slack(rows.ben);
      // @ts-expect-error
      works.ana.wed;
      // @ts-expect-error
      solution.values(works).cy;`;
    writeFileSync(join(folder, "typed.ts"), source);
    assert.equal(
      shell(folder, process.execPath, [
        resolve("node_modules/typescript/bin/tsc"),
        "--noEmit",
        "--strict",
        "--module",
        "nodenext",
        "typed.ts",
      ]),
      "",
    );
  });

  for (const source of [
    'export { default } from "edgesolve/worker";',
    'import { createApp } from "edgesolve"; export default createApp({ allowAnonymous: true });',
  ]) {
    await t.test(`a Worker built by wrangler from: ${source}`, async () => {
      writeFileSync(join(folder, "worker.js"), source);
      writeFileSync(
        join(folder, "wrangler.toml"),
        'name = "mine"\nmain = "worker.js"\ncompatibility_date = "2026-06-01"\n',
      );
      const { url, stop } = await startWorkerd(
        await bundleWorker("", folder),
        { ALLOW_ANONYMOUS: "true" },
        { handleStructuredLogs() {} },
      );
      const reply = await post(
        { fetch: (path, init) => fetch(url + path, init) },
        "/v1/solve?lp_algorithm=dual",
        workshop(),
      ).finally(stop);
      assert.deepEqual([reply.answer.objectiveValue, reply.headers.get("solve-engine")], [20, "highs/1.15.1"]);
    });
  }
});

test("from a git URL, which installs what is committed", () => {
  install(`git+file://${resolve(".")}`);
});
