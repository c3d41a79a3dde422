import assert from "node:assert/strict";
import { test } from "node:test";
import { post } from "../support/client.js";
import { assertConflict, assertMembersNeeded, assertRanges, assertRepair } from "../support/explanations.js";
import { explained, local, solved } from "../support/local.js";
import { binary, GLOP, packingLp, SCIP, workshop } from "../support/models.js";
import { assertClose, assertRay } from "../support/oracle.js";
import { forSeeds, randomLp, randomMip, tinyIntegerModel } from "../support/random-models.js";

async function isInfeasible(model) {
  const { status, statusStr } = await solved({ model, solverType: SCIP, solverTimeLimitSeconds: 10 });
  assert.match(status, /OPTIMAL|INFEASIBLE|UNBOUNDED/, JSON.stringify({ statusStr, model }));
  return status === "MPSOLVER_INFEASIBLE";
}

test("conflicts of random models are infeasible alone and irreducible, and repairs are feasible", () =>
  forSeeds(400, async (random, seed) => {
    const request = [
      () => randomLp(random),
      () => randomMip(random),
      () => ({ model: tinyIntegerModel(random), solverType: SCIP }),
    ][seed % 3]();
    const { solution, conflict, repair } = await explained(request, "?time_limit=5");
    assert.equal(conflict !== undefined, solution.status === "MPSOLVER_INFEASIBLE");
    if (!conflict) return;
    assert.ok(conflict.irreducible || request.solverType === SCIP);
    await assertConflict(request.model, conflict, isInfeasible);
    await assertMembersNeeded(request.model, conflict, isInfeasible);
    if (repair || !request.model.generalConstraint?.length)
      assert.ok(!(await isInfeasible(assertRepair(request.model, repair))));
  }));

test("ranges of random LPs hold just inside their ends, minimising and maximising", () =>
  forSeeds(120, async (random) => {
    const request = randomLp(random, 6);
    const explanation = await explained(request);
    assert.equal(explanation.sensitivity !== undefined, explanation.solution.status === "MPSOLVER_OPTIMAL");
    if (explanation.sensitivity)
      await assertRanges(request.model, explanation, async (model) => (await solved({ model })).objectiveValue);
  }));

test("the workshop's ranges are the textbook's, and no narrower", async () => {
  const { sensitivity, summary } = await explained(workshop({ solverType: GLOP }));
  const ranges = [
    ...sensitivity.constraints.map((row) => [row.rangeLower, row.rangeUpper]),
    ...sensitivity.variables.map((v) => [v.costLower, v.costUpper]),
  ];
  for (const [k, value] of [12, 36, 4, 12, 2, 6, 10 / 3, 10].entries()) assertClose(ranges.flat()[k], value);
  assert.match(summary, /maximum is 21.*0\.75 for "wood"/);
});

test("a model that only integrality makes infeasible", async () => {
  const model = {
    variable: [{ name: "pairs", lowerBound: 0, upperBound: 9, isInteger: true }],
    constraint: [{ name: "odd", varIndex: [0], coefficient: [2], lowerBound: 3, upperBound: 3 }],
  };
  const { conflict, repair, summary } = await explained({ model, solverType: SCIP });
  assert.deepEqual(conflict, { constraints: [{ index: 0, name: "odd", lower: true, upper: true }], irreducible: true });
  assert.deepEqual([repair.totalChange, repair.minimal], [1, true]);
  assert.match(summary, /"odd" can't hold.*whole numbers/);
});

test("a general constraint takes part in a conflict by name", async () => {
  const generalConstraint = [{ name: "either", sosConstraint: { varIndex: [0, 1] } }];
  const { conflict, repair } = await explained({
    model: { variable: [{ lowerBound: 1 }, { lowerBound: 3 }, {}], generalConstraint },
    solverType: SCIP,
  });
  assert.deepEqual(
    [conflict.generalConstraints[0].name, conflict.variables.map(({ index }) => index)],
    ["either", [0, 1]],
  );
  assert.deepEqual(repair.variables, [{ index: 0, name: "", lowerBound: 0, amount: 1 }]);
});

test("the repair moves a variable's bound where that is the smaller change", async () => {
  const model = { variable: [{ upperBound: 1 }], constraint: [{ varIndex: [0], coefficient: [100], lowerBound: 150 }] };
  assert.deepEqual((await explained({ model })).repair.variables, [
    { index: 0, name: "", upperBound: 1.5, amount: 0.5 },
  ]);
});

test("crossed bounds are a conflict of their own", async () => {
  for (const model of [
    { variable: [{ lowerBound: 2, upperBound: 1 }], constraint: [] },
    { variable: [{ lowerBound: 0.2, upperBound: 0.7, isInteger: true }], constraint: [] },
    { variable: [{}], constraint: [{ varIndex: [0], coefficient: [1], lowerBound: 2, upperBound: 1 }] },
    { variable: [{}], constraint: [{ lowerBound: 1, upperBound: 2 }] },
  ]) {
    const { conflict, repair } = await explained({ model, solverType: SCIP });
    assert.ok(conflict.irreducible);
    await assertConflict(model, conflict, isInfeasible);
    await assertMembersNeeded(model, conflict, isInfeasible);
    assertRepair(model, repair);
  }
});

test("an unbounded MIP has a ray, by name", async () => {
  const model = {
    maximize: true,
    variable: [binary(1), { name: "loan", objectiveCoefficient: -1, isInteger: true }],
    constraint: [{ varIndex: [0, 1], coefficient: [1, 1], upperBound: 4 }],
  };
  const { ray, summary, statistics } = await explained({ model, solverType: SCIP });
  assertRay(model, ray);
  assert.match(summary, /"loan" falls/);
  assert.match(statistics.warnings[0], /no lower bound.*"loan"/);
});

test("statistics warn of a huge M, a wide range and an unused variable", async () => {
  const variable = [binary(1), { lowerBound: 0, objectiveCoefficient: 1 }, { name: "spare", lowerBound: 0 }];
  const { statistics } = await explained({
    model: { variable, constraint: [{ name: "link", varIndex: [0, 1], coefficient: [-1e9, 1], upperBound: 0 }] },
    solverType: SCIP,
  });
  assert.deepEqual(
    [statistics.variables, statistics.integerVariables, statistics.terms, statistics.coefficients],
    [3, 1, 2, { min: 1, max: 1e9 }],
  );
  assert.match(statistics.warnings.join("\n"), /big-M.*"link".*\nWide.*\nUnused.*"spare"/);
  assert.equal((await explained(workshop())).statistics.warnings, undefined);
});

test("out of time, the conflict is still a conflict, and is not called irreducible", async () => {
  const request = packingLp(40);
  request.model.constraint.push({ lowerBound: 1 });
  const { conflict, summary } = await explained(request, "?time_limit=1e-9");
  assert.equal(conflict.irreducible, false);
  assert.match(summary, /time limit/);
  await assertConflict(request.model, conflict, isInfeasible);
});

test("a refusal is an explanation too", async () => {
  const { http, answer } = await post(local, "/v1/explain", {});
  assert.deepEqual(
    [http, answer.solution.status, answer.summary],
    [422, "MPSOLVER_MODEL_INVALID", answer.solution.statusStr],
  );
});
