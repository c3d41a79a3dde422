// The last gate, fed by an engine that lies.
import assert from "node:assert/strict";
import { test } from "node:test";
import { nodePlatform } from "../../src/hosts/node-platform.ts";
import { Status } from "../../src/messages.ts";
import { provesInfeasible, provesOptimal } from "../../src/model/duality.ts";
import { toAnswer } from "../../src/solve/solve.ts";
import { GLOP, workshop } from "../support/models.js";
import { planFor } from "../support/plan.js";

const statusFor = (request, x) =>
  toAnswer(planFor(request, nodePlatform.highs), { status: "optimal", engine: "liar", x: Float64Array.from(x) }).status;

test("a point that breaks a row, or is no number, never leaves as a solution", () => {
  assert.equal(statusFor(workshop(), [4, 0]), Status.MPSOLVER_OPTIMAL);
  for (const x of [[4, 1], [3, 1.5], [Number.NaN, 0], [4]])
    assert.equal(statusFor(workshop(), x), Status.MPSOLVER_ABNORMAL, String(x));
});

test("nor one that breaks a general constraint", () => {
  const request = workshop();
  request.model.generalConstraint = [{ sosConstraint: { varIndex: [0, 1] } }];
  assert.equal(statusFor(request, [2, 2]), Status.MPSOLVER_ABNORMAL);
});

test("duals prove the optimum and nothing else", () => {
  const { model } = planFor(workshop({ solverType: GLOP }));
  const proves = (x, y) => provesOptimal(model, Float64Array.from(x), Float64Array.from(y));
  assert.ok(proves([3, 1.5], [-0.75, -0.5]));
  assert.ok(
    !proves([4, 0], [-0.75, -0.5]) &&
      !proves([3, 1.5], [0.75, 0.5]) &&
      !proves([3, 1.5], [-0.75, -0.499]) &&
      !proves([3, 1.5], [Number.NaN, 0]),
  );
  assert.ok(!provesInfeasible(model, Float64Array.of(-1, -1), 0));
});

test("one row's huge multiplier doesn't excuse another row's reduced cost", () => {
  const variable = [
    { lowerBound: 0, objectiveCoefficient: -1 },
    { lowerBound: 0, objectiveCoefficient: -1 },
  ];
  const constraint = [
    { varIndex: [0], coefficient: [1e-10], upperBound: 1e-10 },
    { varIndex: [1], coefficient: [1e10], lowerBound: 0, upperBound: 1e10 },
  ];
  const { model } = planFor({ model: { variable, constraint } });
  assert.ok(!provesOptimal(model, Float64Array.of(1, 0), Float64Array.of(-1e10, 1e-20)));
});
