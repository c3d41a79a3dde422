// Scenarios from the client, the library, the builder, Connect and the command.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { create, fromJson } from "@bufbuild/protobuf";
import { scenariosTable } from "../../src/cli/scenarios.ts";
import { scenarios as remotely, SolveError } from "../../src/client/index.ts";
import { MPModelDeltaProtoSchema } from "../../src/formats/messages.ts";
import {
  createApp,
  ModelBuilder,
  MPModelRequestSchema,
  MPSolverResponseStatus,
  ScenariosRequestSchema,
  scenarios,
  solve,
} from "../../src/index.ts";
import { AS_JSON, post, toJsonText } from "../support/client.js";
import { MACHINE_NODE, scratchFolder } from "../support/hosts.js";
import { local } from "../support/local.js";
import { marketSplit, times, WORKSHOP_LP, workshop } from "../support/models.js";
import { run } from "../support/run.js";
import { WHAT_IF, WORKSHOP } from "../support/scenarios.js";

const service = { url: "http://localhost", fetch: createApp({ allowAnonymous: true }).fetch };

function builder() {
  const model = new ModelBuilder();
  const [tables, chairs] = [model.integer("tables"), model.integer("chairs")];
  const wood = model.constraint("wood", tables.times(6).plus(chairs.times(4)).atMost(24));
  model.constraint("labour", tables.plus(chairs.times(2)).atMost(6));
  model.maximize(tables.times(5).plus(chairs.times(4)));
  return { model, tables, chairs, wood };
}

describe("the client and the library", () => {
  test("take a base and changes in every form", async () => {
    const message = fromJson(MPModelRequestSchema, workshop());
    const delta = create(MPModelDeltaProtoSchema, { constraintOverrides: { 0: { upperBound: 30 } } });
    const changes = { name: { constraints: { wood: { upper: 30, lower: -Infinity } } }, delta };
    const requests = [workshop(), message, WORKSHOP_LP, gzipSync(WORKSHOP_LP), builder().model].map((base) => ({
      base,
      scenarios: changes,
    }));
    requests.push(
      toJsonText({ base: workshop(), scenarios: { name: changes.name, again: changes.name } }),
      create(ScenariosRequestSchema, { base: message, scenarios: { name: delta, delta } }),
    );
    for (const request of requests)
      for (const answer of [await remotely(request, service), await scenarios(request, { timeLimit: 5 })])
        assert.deepEqual(
          [answer.base, ...Object.values(answer.scenarios)].map(({ objectiveValue }) => objectiveValue),
          [20, 25, 25],
        );
  });

  test("pass a refusal on, each in its own way", async () => {
    const request = { base: WORKSHOP, scenarios: { typo: { variables: { tabels: {} } } } };
    await assert.rejects(
      remotely(request, service),
      (error) => error instanceof SolveError && /typo.*"tables"/.test(error.message),
    );
    const { base } = await scenarios(request);
    assert.equal(base.status, MPSolverResponseStatus.MPSOLVER_MODEL_INVALID);
    assert.match((await scenarios(WORKSHOP)).base.statusStr, /belongs under "base"/);
  });

  test("keep a scenario whose name an object would lose", async () => {
    const answer = await scenarios({ base: WORKSHOP, scenarios: JSON.parse('{"__proto__":{},"7":{}}') });
    assert.deepEqual(Object.keys(answer.scenarios), ["7", "__proto__"]);
  });
});

test("Connect has the method", async () => {
  const { answer } = await post(local, "/edgesolve.v1.SolveService/Scenarios", WHAT_IF, AS_JSON);
  assert.equal(answer.scenarios["dear tables"].objectiveValue, 27);
});

describe("the builder", () => {
  test("makes each scenario from what a function changes, and puts the model back", async () => {
    const { model, tables, chairs, wood } = builder();
    const before = JSON.stringify(model);
    const changes = {
      "more wood": () => model.setBounds(wood, { upper: 30 }),
      "dear chairs": () => model.setCost(chairs, 11),
      "new prices": () => model.maximize(chairs),
      "few tables": () => model.setBounds(tables, { upper: 1 }),
      "an order": () => model.constraint("order", chairs.atLeast(2)),
      "a wish": () => model.constraint("order", chairs.atLeast(2).soft(0.25)),
      "one product": () => model.sos1("one", [tables, chairs]),
    };
    const study = model.scenarios(changes);
    assert.equal(JSON.stringify(model), before);
    const answer = await scenarios(study);
    assert.deepEqual(
      [undefined, ...Object.keys(changes)].map((name) => study.read(answer, name).objective),
      [20, 25, 33, 3, 13, 18, 19.5, 20],
    );
    assert.deepEqual(
      [study.read(answer, "more wood").slack(wood), study.read(answer, "a wish").slack("order")],
      [0, -2],
    );
    assert.equal(model.constraint("order", chairs.atLeast(2)).index, 2);
    assert.equal(model.read(await solve(model)).objective, 18);
  });

  test("reads what was reported, and says what to add for the rest", async () => {
    const { model, tables, chairs, wood } = builder();
    const study = model.scenarios({ none: () => model.setBounds(wood, { upper: -1 }) }, { report: [{ tables }, wood] });
    const answer = await remotely(study, service);
    assert.deepEqual([study.read(answer).value(tables), study.read(answer).activity(wood)], [4, 24]);
    assert.throws(() => study.read(answer).value(chairs), /"chairs".*"report"/);
    assert.throws(() => study.read(answer, "none"), /INFEASIBLE/);
    assert.throws(() => study.read(answer, "other"), /no scenario "other"/);
  });

  test("refuses what no scenario can do, and is left as it was", () => {
    const { model, tables } = builder();
    const before = JSON.stringify(model);
    for (const [change, pattern] of [
      [() => model.integer("stools"), /adds a variable/],
      [() => model.minimize(tables), /more of the objective/],
      [() => model.maximize(tables.plus(1)), /more of the objective/],
      [() => model.sos1("wood", [tables]), /a name of its own/],
      [async () => {}, /async/],
      [{ constraints: {} }, /must be a function/],
    ])
      assert.throws(() => model.scenarios({ it: change }), pattern);
    assert.throws(() => model.scenarios({}, { reprot: [] }), /Did you mean report/);
    assert.equal(JSON.stringify(model), before);
  });
});

describe("the command", () => {
  const cli = (args, input) =>
    run(MACHINE_NODE, ["dist/cli/main.js", "scenarios", ...args], { input: toJsonText(input) });

  test("prints a column for each scenario", async () => {
    const { out, code } = await cli([], WHAT_IF);
    assert.equal(code, 0);
    assert.match(
      out,
      /^ +\(base\) +more wood +dear tables +impossible\nStatus +OPTIMAL +OPTIMAL +OPTIMAL +INFEASIBLE\n/,
    );
    assert.match(out, /\nObjective +21 +25\.5 +27\nChange +\+4\.5 +\+6\n\nVariable\ntables +3 +4\.5 +3\n/);
    assert.match(out, /\n"impossible": The model is infeasible/);
  });

  test("takes its base from a model file, writes CSV, and exits by the worst answer", async () => {
    const file = join(scratchFolder(), "model.lp.gz");
    writeFileSync(file, gzipSync(WORKSHOP_LP));
    const [csv, stopped, refused] = await Promise.all([
      cli(["--model", file, "--csv"], { scenarios: WHAT_IF.scenarios, report: ["tables"] }),
      cli(["--json", "--time-limit", "0.2"], { base: marketSplit(), scenarios: { same: {} } }),
      cli([], { base: WORKSHOP, scenarios: { typo: { constraints: { wod: { upper: 1 } } } } }),
    ]);
    assert.deepEqual([csv.code, stopped.code, refused.code], [0, 6, 3]);
    assert.match(csv.out, /\r\nvariable,tables,5,,,,,,more wood\r\n/);
    assert.equal(JSON.parse(stopped.out).scenarios.same.status, "MPSOLVER_FEASIBLE");
    assert.match(refused.errors, /Did you mean "wood"/);
  });

  test("shows what changes in a long list, breaks a wide table into blocks, and keeps names as text", async () => {
    const names = times(50, (j) => `x${j}`);
    const base = {
      maximize: names.join("+"),
      variables: Object.fromEntries(names.map((name) => [name, { upper: 1 }])),
    };
    const changes = times(6, (k) => [`\x1b[2Jcase ${k}`, { variables: { x7: { upper: k } } }]);
    const answer = await scenarios({ base, scenarios: Object.fromEntries(changes) });
    const [table, notes] = scenariosTable(answer, false, 70).split("\n\n(49 ");
    assert.deepEqual(table.match(/^x\d+/gm), ["x7", "x7"]);
    assert.ok(table.split("\n").every((line) => line.length <= 70 && !line.includes("\x1b")));
    assert.match(notes, /^variables that no scenario changes/);
    assert.equal(scenariosTable(answer, true).match(/^x\d+/gm).length, 50);
  });
});
