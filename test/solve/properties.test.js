import assert from "node:assert/strict";
import { test } from "node:test";
import { post } from "../support/client.js";
import { explained, local, solved, THROUGH_HIGHS } from "../support/local.js";
import { SCIP, times } from "../support/models.js";
import { activity, assertCase, assertClose, assertRay, enumerate, isFeasible, objective } from "../support/oracle.js";
import { forSeeds, randomLp, randomMip, rescaled, tinyIntegerModel } from "../support/random-models.js";

const eitherEngine = (seed) => (seed % 2 ? THROUGH_HIGHS : "");

function assertSame(answer, reference, tolerance, context, sign = 1) {
  assert.equal(answer.status, reference.status, `${answer.statusStr} ${JSON.stringify(context)}`);
  if (answer.status === "MPSOLVER_OPTIMAL")
    assertClose(sign * answer.objectiveValue, reference.objectiveValue, tolerance, JSON.stringify(context));
}

/** `best` is what enumeration found, or nothing for an infeasible model. */
async function assertOptimum(request, best, query) {
  const expect =
    best === undefined
      ? { status: "MPSOLVER_INFEASIBLE" }
      : { status: "MPSOLVER_OPTIMAL", objectiveValue: best, tolerance: 1e-9 };
  assertCase({ name: JSON.stringify(request), request, expect }, await solved(request, query));
}

// Each number after a run count is a seed on which HiGHS, taken at its word, is wrong.
test("tiny integer models with general constraints agree with enumeration", () =>
  forSeeds(500, async (random, seed) => {
    const request = { model: tinyIntegerModel(random), solverType: SCIP };
    const [best] = enumerate(request.model);
    await assertOptimum(request, best, eitherEngine(seed));
  }));

test("so they do when no big-M exists, because the bounds hide behind a pair of indicators", () =>
  forSeeds([200, 906, 3439], async (random, seed) => {
    const model = tinyIntegerModel(random);
    const [best] = enumerate(model);
    for (const [j, { lowerBound, upperBound }] of [...model.variable].entries()) {
      if (lowerBound >= 0 && upperBound <= 1) continue;
      Object.assign(model.variable[j], { lowerBound: undefined, upperBound: undefined });
      const constraint = { varIndex: [j], coefficient: [1], lowerBound, upperBound };
      model.generalConstraint.push(
        ...[0, 1].map((varValue) => ({ indicatorConstraint: { varIndex: 0, varValue, constraint } })),
      );
    }
    const request = { model, solverType: SCIP, solverTimeLimitSeconds: 20 };
    await assertOptimum(request, best, eitherEngine(seed));
  }));

test("additional solutions are the next best ones, in order", () =>
  forSeeds(60, async (random) => {
    const model = tinyIntegerModel(random);
    const {
      objectiveValue,
      variableValue,
      additionalSolutions = [],
    } = await solved({ model, solverType: SCIP, populateAdditionalSolutionsUpTo: 4 });
    const all = variableValue ? [{ objectiveValue, variableValue }, ...additionalSolutions] : [];
    assert.deepEqual(
      all.map((one) => one.objectiveValue),
      enumerate(model).slice(0, 5),
    );
    assert.equal(new Set(all.map((one) => String(one.variableValue))).size, all.length);
    for (const one of all)
      assert.ok(isFeasible(model, one.variableValue) && objective(model, one.variableValue) === one.objectiveValue);
  }));

/** By LP duality, the least total violation is positive exactly when the model is infeasible; its duals are checked like any. */
async function assertInfeasible({ model, solverType }) {
  const n = model.variable.length;
  const variable = [
    ...model.variable.map((v) => ({ ...v, objectiveCoefficient: 0 })),
    ...times(2 * model.constraint.length, () => ({ lowerBound: 0, objectiveCoefficient: 1 })),
  ];
  const constraint = model.constraint.map((row, i) => ({
    ...row,
    varIndex: [...row.varIndex, n + 2 * i, n + 2 * i + 1],
    coefficient: [...row.coefficient, 1, -1],
  }));
  const request = { model: { variable, constraint }, solverType };
  const answer = await solved(request);
  assertCase({ name: "least violation", request, expect: { status: "MPSOLVER_OPTIMAL" } }, answer);
  assert.ok(answer.objectiveValue > 1e-6);
}

async function assertProven(request, query) {
  const answer = await solved(request, query);
  assertCase(
    {
      name: JSON.stringify(request),
      request,
      expect: { status: ["MPSOLVER_OPTIMAL", "MPSOLVER_INFEASIBLE", "MPSOLVER_UNBOUNDED"] },
    },
    answer,
  );
  if (answer.status === "MPSOLVER_INFEASIBLE") await assertInfeasible(request);
  if (answer.status !== "MPSOLVER_UNBOUNDED") return;
  assertRay(request.model, (await explained(request)).ray);
  const variable = request.model.variable.map((v) => ({ ...v, objectiveCoefficient: 0 }));
  assert.ok(
    isFeasible(
      request.model,
      (await solved({ model: { variable, constraint: request.model.constraint } })).variableValue,
    ),
  );
}

test("each status of a random LP is proven: by duals, by a least violation, or by a point and a ray", () =>
  forSeeds(500, (random, seed) => assertProven(randomLp(random), eitherEngine(seed))));

test("so is each status of a random convex QP", () =>
  forSeeds([200, 152, 3635, 4442, 14504], (random) => {
    const request = randomLp(random, 6);
    const n = request.model.variable.length;
    // A sum of squares, often singular.
    const squares = times(random.int(1, n), () => times(n, () => random.int(-2, 2)));
    const pairs = times(n * n, (k) => [Math.floor(k / n), k % n]);
    const coefficient = pairs.map(
      ([a, b]) => (request.model.maximize ? -1 : 1) * squares.reduce((sum, s) => sum + s[a] * s[b], 0),
    );
    request.model.quadraticObjective = {
      qvar1Index: pairs.map(([a]) => a),
      qvar2Index: pairs.map(([, b]) => b),
      coefficient,
    };
    return assertProven(request, "");
  }));

test("permuting, rescaling rows, or negating the objective and its sense keeps the optimum", () =>
  forSeeds([200, 596, 639, 3471, 14887, 15001, 16945, 17386], async (random, seed) => {
    const request = random.chance(0.5) ? randomLp(random) : randomMip(random);
    const { model } = request;
    const tolerance = request.solverType === SCIP ? 1e-4 : 1e-6;
    const reference = await solved(request);
    assert.match(reference.status, /OPTIMAL|INFEASIBLE|UNBOUNDED/);
    const order = [...model.variable.keys()].sort(() => random.next() - 0.5);
    const constraint = model.constraint
      .map((row) => ({ ...row, varIndex: row.varIndex.map((j) => order.indexOf(j)) }))
      .reverse();
    const variable = model.variable.map((v) => ({ ...v, objectiveCoefficient: -v.objectiveCoefficient }));
    for (const [variant, sign] of [
      [{ ...request, model: { ...model, variable: order.map((j) => model.variable[j]), constraint } }, 1],
      [rescaled(request, () => random.pick([1, -1]) * 10 ** random.int(-10, 10)), 1],
      [
        {
          ...request,
          model: { ...model, maximize: !model.maximize, objectiveOffset: -model.objectiveOffset, variable },
        },
        -1,
      ],
    ]) {
      assertSame(await solved(variant, eitherEngine(seed)), reference, tolerance, variant, sign);
    }
  }));

test("the quick engine and HiGHS agree on degenerate, badly scaled, big-M and free-variable models", async (t) => {
  const answeredBy = { quick: 0, search: 0, highs: 0, validator: 0 };
  await forSeeds([500, 29410, 42062, 45460, 48757], async (random) => {
    const plain = random.chance(0.4) ? randomLp(random, 14) : randomMip(random);
    const request = random.chance(0.3) ? rescaled(plain, () => 10 ** random.int(-5, 5)) : plain;
    const [first, second] = [
      await post(local, "/v1/solve", request),
      await post(local, `/v1/solve${THROUGH_HIGHS}`, request),
    ];
    answeredBy[first.headers.get("solve-engine").split("/")[0]]++;
    // A ray comes from a side problem, which any engine may solve.
    if (!/UNBOUNDED/.test(second.answer.status)) assert.doesNotMatch(second.headers.get("solve-engine"), /quick/);
    assert.match(first.answer.status, /OPTIMAL|INFEASIBLE|UNBOUNDED/);
    assertSame(first.answer, second.answer, request.solverType === SCIP ? 1e-4 : 1e-6, request);
    const x = first.answer.variableValue;
    if (x) assert.ok(isFeasible(request.model, x), String(request.model.constraint.map((row) => activity(row, x))));
  });
  t.diagnostic(JSON.stringify(answeredBy));
  assert.ok(answeredBy.quick > 2 * answeredBy.highs);
});
