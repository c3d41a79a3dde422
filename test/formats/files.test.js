// MPS and LP files: what they mean, and what is refused.
import assert from "node:assert/strict";
import { test } from "node:test";
import { post } from "../support/client.js";
import { local, solved } from "../support/local.js";
import { WORKSHOP_LP, WORKSHOP_MPS } from "../support/models.js";

const read = async (text) => {
  const reply = await post(local, "/v1/convert", text);
  assert.equal(reply.http, 200, reply.text);
  return JSON.parse(reply.text).model;
};
const sides = (items) => items.map(({ lowerBound, upperBound }) => [lowerBound, upperBound]);
const _ = undefined;

async function assertRefused(cases) {
  for (const [text, pattern] of cases) {
    const { http, answer } = await post(local, "/v1/solve", text);
    assert.equal(http, 400, `${pattern}: ${answer.statusStr}`);
    assert.match(answer.statusStr, pattern);
  }
}

const maxX = (before, after = "") =>
  `${before}NAME t\n${after}ROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 1\nRHS\n rhs c 4\nENDATA\n`;

test("the objective sense in each spelling: max x with x ≤ 4 is 4", async () => {
  for (const sense of [
    "OBJSENSE MAX\n",
    "OBJSENSE\n    MAX\n",
    "OBJSENSE\nMAXIMIZE\n",
    "objsense maximise\n",
    "OBJSENCE\n Max\n",
  ]) {
    for (const text of [maxX("", sense), maxX(sense)]) assert.equal((await solved(text)).objectiveValue, 4, text);
  }
  assert.equal((await solved(maxX("*SENSE:Maximize\n"))).objectiveValue, 4);
  assert.equal((await solved(maxX("*SENSE:Minimize\n"))).objectiveValue, 0);
});

test("two right-hand sides on one line both count, with or without the set's name", async () => {
  for (const text of [WORKSHOP_MPS, WORKSHOP_MPS.replace("    RHS  ", "")])
    assert.deepEqual(sides((await read(text)).constraint), [
      [_, 24],
      [_, 6],
    ]);
});

test("RANGES on each row type, the objective constant, and further N rows", async () => {
  const model =
    await read(`NAME\nROWS\n N obj\n G g\n L l\n E up\n E down\n N spare\nCOLUMNS\n x obj 1 g 1\n x spare 1.5D+1
RHS\n r obj -7 g 0.1\n r l 5 up 5\n r down 5\nRANGES\n r g 0.2 l -2\n r up 2 down -2\nENDATA`);
  assert.deepEqual(sides(model.constraint), [
    [0.1, 0.3],
    [3, 5],
    [5, 7],
    [3, 5],
    [_, _],
  ]);
  assert.deepEqual([model.objectiveOffset, model.constraint[4].coefficient], [7, [15]]);
});

test("every bound type", async () => {
  const bounds = [
    "UP b a 4",
    "LO b b -1",
    "FX b c 2",
    "FR b d",
    "MI b e",
    "PL b f",
    "BV b g",
    "LI b h 2",
    "UI b i 9",
    "UP b j -3",
    "UP b k 1e30",
  ];
  const text = `NAME\nROWS\n N obj\nCOLUMNS\n${[..."abcdefghijk"].map((name) => ` ${name} obj 0\n`).join("")}BOUNDS\n ${bounds.join("\n ")}\nENDATA\n`;
  const { variable } = await read(text);
  assert.deepEqual(sides(variable), [
    [0, 4],
    [-1, _],
    [2, 2],
    [_, _],
    [_, _],
    [0, _],
    [0, 1],
    [2, _],
    [0, 9],
    [_, -3],
    [0, _],
  ]);
  assert.equal(
    variable
      .filter((v) => v.isInteger)
      .map((v) => v.name)
      .join(""),
    "ghi",
  );
  assert.match((await solved(text)).statusStr, /negative upper bound.*"j"/);
});

test("a marked integer with no bound is binary, and the answer says so", async () => {
  const answer = await solved(WORKSHOP_MPS.replace(/ UP BND +chairs.*\n/, ""));
  assert.match(answer.statusStr, /binary.*"chairs"/);
  assert.deepEqual(sides((await read(WORKSHOP_MPS.replace(/ UP( BND +chairs).*\n/, " LO$1 0\n"))).variable)[1], [0, _]);
});

test("fixed columns may hold names with spaces", async () => {
  const line = (...fields) =>
    ` ${fields[0].padEnd(3)}${fields
      .slice(1)
      .map((field) => field.padEnd(10))
      .join("")}\n`;
  const model = await read(
    `NAME\nROWS\n${line("N", "cost")}${line("G", "my row")}COLUMNS\n${line("", "my x", "my row", "2")}RHS\n${line("", "", "my row", "6")}ENDATA\n`,
  );
  assert.deepEqual(
    [model.variable[0].name, model.constraint[0]],
    ["my x", { name: "my row", lowerBound: 6, varIndex: [0], coefficient: [2] }],
  );
});

test("an MPS file that would be misread is refused, with its line", () => {
  const edit = (from, to) => WORKSHOP_MPS.replace(from, to);
  return assertRefused([
    ...["QUADOBJ", "SOS", "INDICATORS", "QCMATRIX wood"].map((name) => [
      edit("ENDATA", `${name}\n x y 1\nENDATA`),
      /line 21/,
    ]),
    [edit("BOUNDS", "BONDS"), /line 17.*"BONDS"/],

    [edit("ENDATA\n", ""), /ENDATA/],
    [edit("24", "24,5"), /line 16.*decimal comma/],
    [edit("tables    labour", "tables    labor"), /line 11.*"labor"/],
    [edit("tables    labour", "tables    wood"), /duplicate/],

    [edit("BND       chairs    10", "BND       tables    9"), /twice/],
    [edit("labour 6", "\n RHS2 labour 6"), /second set/],
    [edit("MAX", "BIGGEST"), /OBJSENSE/],
    [WORKSHOP_MPS.replaceAll("\n", ""), /--data-binary/],
    ["NAME empty\nROWS\n N obj\nCOLUMNS\nENDATA\n", /no model/],
  ]);
});

test("LP expressions, relations and bounds as people write them", async () => {
  const model = await read(`\\* a comment *\\
MAXIMISE 3x + 2 * y - - z + 1e1 + x
s.t.
 x + y
   =< 4
 two: -1 <= x - y + 1 <= 5
 3 >= z
 4: 2e-1z > -inf
 0 >= -1
bounds
 -inf <= x <= 1e30
 y free
 2 >= z
 z >= -1
binaries
 b
end`);
  assert.deepEqual(
    [model.maximize, model.objectiveOffset, model.variable.map((v) => v.objectiveCoefficient)],
    [true, 10, [4, 2, 1, _]],
  );
  assert.deepEqual(sides(model.constraint), [
    [_, 4],
    [-2, 4],
    [_, 3],
    [_, _],
    [-1, _],
  ]);
  assert.deepEqual(sides(model.variable), [
    [_, _],
    [_, _],
    [-1, 2],
    [0, 1],
  ]);
  assert.deepEqual([model.constraint[3].name, model.constraint[3].coefficient], ["4", [0.2]]);
});

test("an LP file that would be misread is refused, with its line", () => {
  const edit = (from, to) => WORKSHOP_LP.replace(from, to);
  return assertRefused([
    [edit("<= 24", "<= 24 000"), /line 4/],
    [edit("<= 24", "<= 24,5"), /line 4.*decimal comma/],
    [edit("6 tables +", "6 tables"), /line 4.*"4"/],

    [edit("tables <= 10", "tables + chairs <= 10"), /line 7.*Subject To/],
    [edit(" tables chairs", " tables, chairs"), /comma/],
    [edit("End\n", ""), /cut off/],
    [`${WORKSHOP_LP} x >= 1\n`, /after End/],
    [WORKSHOP_LP.replaceAll("\n", ""), /--data-binary/],
    [edit("<= 24", "<= 24;"), /line 4.*lp_solve/],
  ]);
});

test("a misspelt name in a declaration is pointed out", async () => {
  assert.match(
    (await solved(WORKSHOP_MPS.replace("BND       chairs", "BND       chair"))).statusStr,
    /spelling.*"chair"/,
  );
  assert.match((await solved(WORKSHOP_LP.replace(" tables chairs", " tables chars"))).statusStr, /spelling.*"chars"/);
});

test("a file that is no model at all is refused, whatever its type says", async () => {
  const png = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 0x1a, 10, 0, 0, 0, 13);
  for (const body of [
    "name,value\nx,1\n",
    "<html>\n</html>",
    "\n\n",
    "Minimum wage\nis a topic\n",
    "model.mps",
    '{"name":"x"}',
    "[]",
    "* only\n* comments\n",
    png,
  ]) {
    for (const type of ["text/plain", "text/x-mps", "text/x-lp", "application/json"]) {
      assert.equal((await post(local, "/v1/solve", body, { "Content-Type": type })).http, 400, `${type} ${body}`);
    }
  }
});
