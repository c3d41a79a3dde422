// Answers by name, in each encoding and on each route.
import assert from "node:assert/strict";
import { test } from "node:test";
import { post } from "../support/client.js";
import { allEvents, stream } from "../support/jobs.js";
import { explained, local, solved } from "../support/local.js";
import { GLOP, marketSplit, workshop } from "../support/models.js";
import { assertPart, byName } from "../support/named.js";

const NAMES = [
  "__proto__",
  "constructor",
  "toString",
  "$typeName",
  "",
  "7",
  'a "b", c\r\nd',
  "=1+1",
  " @x",
  "é😀",
  "\\",
];
const HOSTILE = {
  maximize: Object.fromEntries(NAMES.map((name) => [name, 1])),
  subjectTo: Object.fromEntries(
    NAMES.map((name, k) => [name || "none", { terms: Object.fromEntries([[name, 1]]), upper: k }]),
  ),
};

test("any string is a safe name, in JSON and in protobuf", async () => {
  for (const Accept of ["application/json", "application/protobuf"]) {
    const { variables, constraints } = (await post(local, "/v1/solve", HOSTILE, { Accept })).answer;
    assert.deepEqual(new Map(Object.entries(variables)), new Map(NAMES.map((name, k) => [name, k])));
    assert.equal(Object.getOwnPropertyDescriptor(constraints, "__proto__").value.dual, 1);
  }
});

test("in CSV no name starts a formula or ends a cell, and a refusal is a table too", async () => {
  const { raw, text } = await post(local, "/v1/solve", HOSTILE, { Accept: "text/csv" });
  const cells = [...text.matchAll(/("(?:[^"]|"")*"|[^,\r"]*)(?:,|\r\n)/gy)].map(([, cell]) =>
    cell.replace(/^"|"$/g, "").replaceAll('""', '"'),
  );
  assert.deepEqual(
    [raw[0], cells.length, cells.slice(0, 3)],
    [0xef, 8 * (3 + 2 * NAMES.length), ["kind", "name", "value"]],
  );
  const names = cells.filter((_, k) => k % 8 === 1 && cells[k - 1] === "variable");
  assert.deepEqual(new Set(names), new Set(NAMES.map((name) => (/[=@]/.test(name) ? `'${name}` : name))));
  const refused = await post(local, "/v1/solve", { minimize: "=x" }, { Accept: "text/csv" });
  assert.deepEqual([refused.http, refused.text.split("\r\n")[1].split(",")[2]], [400, "MPSOLVER_MODEL_INVALID"]);
});

test("an MPModelRequest is answered by name on request, with a key for each missing or repeated name", async () => {
  const request = workshop({ populateAdditionalSolutionsUpTo: 1 });
  request.model.variable.push(...["tables", "", "variable[3]"].map((name) => ({ name, lowerBound: 1, upperBound: 1 })));
  request.model.constraint[1].name = "";
  for (const Accept of ["application/json", "application/protobuf"]) {
    const { answer, headers } = await post(local, "/v1/solve?answer=named", request, { Accept });
    assert.deepEqual(answer.variables, {
      tables: 4,
      chairs: 0,
      "variable[2]": 1,
      "variable[3] (2)": 1,
      "variable[3]": 1,
    });
    assert.deepEqual(answer.constraints, {
      wood: { activity: 24, slack: 0 },
      "constraint[1]": { activity: 4, slack: 2 },
    });
    assert.deepEqual([headers.get("solve-answer"), answer.additionalSolutions[0].variables.chairs], ["named", 1]);
  }
  assert.equal((await post(local, "/v1/solve?answer=names", request)).http, 400);
});

test("integrality holds unless an LP solver is named", async () => {
  const model = byName(workshop().model);
  assert.deepEqual(
    [(await solved(model)).objectiveValue, (await solved(model, `?solver=${GLOP}`)).objectiveValue],
    [20, 21],
  );
});

test("a stream's events are by name", async () => {
  const model = { ...byName(marketSplit().model), timeLimit: 0.6 };
  const events = await allEvents(await stream(local, model));
  assert.ok(events.length > 1 && !JSON.stringify(events).includes("variableValue"));
  for (const { data } of [events[0], events.at(-1)])
    assert.deepEqual(
      [Object.keys(data.variables), Object.keys(data.constraints)],
      [Object.keys(model.variables), Object.keys(model.subjectTo)],
    );
});

test("an explanation shows only the caller's own variables", async () => {
  const model = {
    minimize: "5 staff",
    subjectTo: { cover: { terms: "staff", lower: 4, penalty: 3 }, least: "staff >= 1" },
  };
  const { solution, sensitivity, statistics } = await explained(model);
  assert.deepEqual([solution.variables, sensitivity.variables.length, statistics.variables], [{ staff: 1 }, 1, 1]);
  assertPart(sensitivity.constraints[0], { name: "cover", activity: 1, slack: -3, dual: 3 });
  model.subjectTo.most = "staff <= 0.5";
  for (const Accept of ["application/json", "application/protobuf"]) {
    const { conflict, repair } = (await post(local, "/v1/explain", model, { Accept })).answer;
    assert.deepEqual(
      [conflict.constraints.map(({ name }) => name), Object.keys(repair.values)],
      [["least", "most"], ["staff"]],
    );
  }
});
