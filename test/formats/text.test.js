// Text as people save and type it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { post, toJsonText } from "../support/client.js";
import { local, solved } from "../support/local.js";
import { WORKSHOP_LP, WORKSHOP_MPS, workshop } from "../support/models.js";

const JSON_TEXT = JSON.stringify(workshop(), null, 1);
const converted = async (body) => (await post(local, "/v1/convert", body)).text;

for (const [format, clean, comment] of [
  ["JSON", JSON_TEXT, "// note"],
  ["MPS", WORKSHOP_MPS, "* note"],
  ["LP", WORKSHOP_LP, "\\ note"],
]) {
  test(`${format} reads the same however it was saved`, async () => {
    const text = clean.replaceAll("wood", "bûche");
    const utf16 = (content) => Buffer.from(content, "utf16le");
    const wanted = await converted(text);
    assert.match(wanted, /"bûche"/);
    for (const [how, body] of Object.entries({
      "byte-order mark": `\ufeff${text}`,
      "UTF-16 LE": utf16(`\ufeff${text}`),
      "UTF-16 BE": utf16(`\ufeff${text}`).swap16(),
      "UTF-16 without a mark": utf16(text),
      "Latin-1": Buffer.from(text, "latin1"),
      "UTF-8 with a Latin-1 comment": Buffer.concat([Buffer.from(`${comment} é\n`, "latin1"), Buffer.from(text)]),
      CRLF: text.replaceAll("\n", "\r\n"),
      CR: text.replaceAll("\n", "\r"),
      tabs: text.replace(/ +/g, "\t"),
      "no-break spaces": text.replace(/^ /gm, "\u00a0"),
      "comments and blank lines": `\n${comment}\n${text.replaceAll("\n", `  \n\n${comment}\n`)}`,
      "a DOS end mark": `${text}\x1a`,
    })) {
      assert.equal(await converted(body), wanted, how);
    }
  });
}

test("JSON keys and enums in any case, short solver names, quoted numbers and trailing commas", async () => {
  const wanted = await converted(JSON_TEXT);
  for (const text of [
    JSON_TEXT.replace(/"\w+":/g, (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
    JSON_TEXT.replace(/"\w+":/g, (key) => key.toUpperCase()),
    ...['"scip"', '"scip_mixed_integer_programming"', "3"].map((type) => JSON_TEXT.replace(/"SCIP\w+"/, type)),
    JSON_TEXT.replace(/(\d+)(,?)$/gm, '"$1"$2').replaceAll("true", '"True"'),
    JSON_TEXT.replace(/(\d)\n/g, "$1.0e0,\n"),
    toJsonText(workshop().model),
  ]) {
    assert.equal(await converted(text), wanted, text);
  }
});

test("a family's name picks its LP or MIP type by the model", async () => {
  assert.equal((await solved(workshop({ solverType: "highs" }))).objectiveValue, 20);
  assert.equal((await solved(workshop({ solverType: "highs_lp" }))).objectiveValue, 21);
  assert.ok((await solved({ model: { variable: [{ lowerBound: 1 }] }, solverType: "glpk" })).reducedCost);
});

test("no bound, in each spelling", async () => {
  const withBound = (bound) =>
    `{"variable":[{"objectiveCoefficient":1,"lowerBound":${bound}}],"constraint":[{"varIndex":[0],"coefficient":[1],"lowerBound":-7}]}`;
  for (const bound of ["-Infinity", '"-Infinity"', '"-inf"', "-1e999", "-1e100", "null"])
    assert.equal((await solved(withBound(bound))).objectiveValue, -7, bound);
  assert.match((await solved(withBound("NaN"))).statusStr, /variable\[0\]: lowerBound is NaN/);
});

test("ambiguous JSON gets a message with the cause and the place", async () => {
  for (const [from, to, pattern] of [
    ['"upperBound": 24', '"upperBound": 24,5', /line 31.*constraint\[0\].*decimal comma/],
    ['"upperBound": 24', '"upperBound": "24,5"', /constraint\[0\]\.upperBound.*decimal comma/],
    ['"upperBound": 24', '"upperBound": 24, "upper_bound": 3', /constraint\[0\]\.upperBound.*duplicate/],
    ["     6,", "     1,000,", /starts with a zero/],
    ["     0,", "     0.5,", /varIndex\[0\].*whole number/],
    ["     6,", "     null,", /coefficient\[0\].*null/],
    ['"maximize": true', '"maximize": True', /json\.dumps/],
    ['"maximize"', "“maximize”", /curly/],
    ['"maximize"', '"solverType"', /beside "model"/],
    ['"variable"', '"variables"', /Did you mean "variable"/],
    ['"maximize"', '"__proto__"', /no field/],
    [/^/, "```json\n", /Markdown/],
    [/$/, "{}", /one request at a time/],
    [/[\s\S]*/, `// note ${toJsonText(workshop())}`, /--data-binary/],
  ]) {
    const { http, answer } = await post(local, "/v1/solve", JSON_TEXT.replace(from, to));
    assert.equal(http, 400);
    assert.match(answer.statusStr, pattern);
  }
});
