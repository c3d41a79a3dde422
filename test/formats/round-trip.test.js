import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBinary, toJson } from "@bufbuild/protobuf";
import * as fc from "fast-check";
import { MPModelRequestSchema } from "../../src/formats/messages.ts";
import { CASES, post, toBytes } from "../support/client.js";
import { local, solved } from "../support/local.js";
import { GLOP, SCIP, workshop } from "../support/models.js";
import { assertClose } from "../support/oracle.js";
import { forSeeds, tinyIntegerModel } from "../support/random-models.js";

const TYPES = ["application/protobuf", "application/json", "text/x-mps", "text/x-lp"];

async function convert(body, Accept) {
  const { http, raw, text } = await post(local, "/v1/convert", body, { Accept });
  assert.equal(http, 200, text);
  return raw;
}

const through = async (body, type) =>
  toJson(MPModelRequestSchema, fromBinary(MPModelRequestSchema, await convert(await convert(body, type), TYPES[0])));

test("any names and any doubles survive each encoding exactly", async () => {
  const awkward = [
    "12",
    "1e5",
    "e1",
    "end",
    "st",
    "free",
    "inf",
    "RHS",
    "ROWS",
    "MARKER",
    "obj",
    "COST",
    "x0",
    "c1",
    "a b",
    "a:b",
    "*a",
    "$a",
    "a\nb",
    "\\",
    "é😀",
  ];
  const name = fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: "grapheme", minLength: 1 }));
  const number = fc
    .oneof(
      fc.double({ min: -1e29, max: 1e29, noNaN: true }),
      fc.integer({ min: -99, max: 99 }).map((k) => k / 10),
    )
    .filter((value) => value !== 0);
  const bounds = fc.tuple(number, number, fc.nat(4)).map(([a, b, kind]) => {
    const [lowerBound, upperBound] = [Math.min(a, b), Math.max(a, b)];
    return [{}, { lowerBound }, { upperBound }, { lowerBound, upperBound }, { lowerBound, upperBound: lowerBound }][
      kind
    ];
  });
  const variable = fc.tuple(name, bounds, number, fc.boolean()).map(([text, range, cost, whole]) => ({
    name: text,
    ...range,
    objectiveCoefficient: cost,
    ...(whole && { isInteger: true }),
  }));
  const row = fc
    .tuple(name, bounds, number, number)
    .map(([text, range, a, b]) => ({ name: text, ...range, varIndex: [0, 1], coefficient: [a, b] }));
  const model = fc.record({
    name,
    objectiveOffset: number,
    variable: fc.array(variable, { minLength: 2, maxLength: 5 }),
    constraint: fc.array(row, { minLength: 1, maxLength: 4 }),
  });
  const property = fc.asyncProperty(model, fc.constantFrom(GLOP, SCIP), async (one, solverType) => {
    const request = { model: { ...one, maximize: true }, solverType, solverTimeLimitSeconds: 3 };
    for (const type of TYPES) assert.deepEqual(await through(request, type), request, type);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("every valid case keeps its answer through each encoding that can hold it", async () => {
  for (const { request, name } of CASES.filter(({ expect }) => !/INVALID/.test(expect.status))) {
    const { status, objectiveValue } = await solved(request);
    for (const Accept of TYPES) {
      const { http, raw, answer } = await post(local, "/v1/convert", toBytes(request), { Accept });
      if (http !== 200)
        assert.match(
          `${Accept} ${answer.statusStr}`,
          /^text.*can't hold (?:a solution hint|the crossed|a model with no)/,
          name,
        );
      else
        assert.deepEqual(
          await solved(raw).then((again) => [again.status, again.objectiveValue]),
          [status, objectiveValue],
          `${name} as ${Accept}`,
        );
    }
  }
});

test("random models with general constraints and products keep their optimum through MPS and LP", () =>
  forSeeds(200, async (random) => {
    const request = tinyIntegerModel(random);
    const { status, objectiveValue = 0 } = await solved(request);
    for (const Accept of TYPES.slice(2)) {
      const { http, raw, answer } = await post(local, "/v1/convert", request, { Accept });
      if (http !== 200) assert.match(answer.statusStr, /hint|crossed/);
      else {
        const again = await solved(raw);
        assert.equal(again.status, status, again.statusStr);
        assertClose(again.objectiveValue ?? 0, objectiveValue);
      }
    }
  }));

test("an integer in (−∞, 1] with x ≥ −10, minimised, gives −10 after MPS and back", async () => {
  const model = {
    variable: [{ upperBound: 1, isInteger: true, objectiveCoefficient: 1 }],
    constraint: [{ varIndex: [0], coefficient: [1], lowerBound: -10 }],
  };
  assert.equal((await solved(await through({ model, solverType: SCIP }, "text/x-mps"))).objectiveValue, -10);
});

test("JSON and binary keep what can't change the optimum; files refuse it by name", async () => {
  const request = workshop({ populateAdditionalSolutionsUpTo: 2 });
  request.model.variable[0].branchingPriority = -3;
  request.model.constraint[1].isLazy = true;
  request.model.annotation = [{ targetType: "CONSTRAINT", targetIndex: 1, payloadKey: "owner", payloadValue: "shop" }];
  for (const type of TYPES.slice(0, 2)) assert.deepEqual(await through(toBytes(request), type), request);
  const { http, answer } = await post(local, "/v1/convert", request, { Accept: "text/x-lp" });
  assert.deepEqual(
    [http, answer.status, /annotations/.test(answer.statusStr)],
    [422, "MPSOLVER_INCOMPATIBLE_OPTIONS", true],
  );
});
