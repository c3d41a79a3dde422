// The engines that are written in TypeScript, on arrays that throw when they are overrun.
import "../support/guarded.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import { doubles, ints } from "../../src/linalg/arrays.ts";
import { REDUCTIONS } from "../../src/presolve/presolve.ts";
import { hostileModel } from "../support/hostile.js";
import { marginModel } from "../support/margins.js";
import { covering, marketSplit, packingLp } from "../support/models.js";
import { answerTo, planFor, worked } from "../support/plan.js";
import { boxedQuadratic, plantedConvex } from "../support/quadratic.js";
import { forSeeds } from "../support/random-models.js";
import { runAlone } from "../support/search.js";
import { portfolio, smoothing } from "../support/shapes.js";

const statusOf = (request, solverTimeLimitSeconds) => answerTo(planFor({ ...request, solverTimeLimitSeconds })).status;

test("the guard catches an overrun, in a view of a larger buffer too", () => {
  assert.throws(() => ints(3)[3], /Place 3 was read in an array of 3/);
  assert.throws(() => Object.assign(doubles(8).subarray(0, 2), { 2: 1 }), /Place 2 was written/);
  assert.throws(() => Float64Array.of(1).slice()[-1], RangeError);
});

test("the simplex, dense and sparse, and the interior-point method stay within their arrays", () => {
  for (const request of [packingLp(4), packingLp(12), packingLp(45, {}, 45), smoothing(30), portfolio(12, 3)])
    assert.equal(statusOf(request, 1), 0);
});

test("so does the crossover", () => {
  const request = packingLp(30, {}, 2);
  for (const row of request.model.constraint) row.upperBound = 20 * row.coefficient[0];
  assert.equal(
    worked(request, undefined, { needsBasis: true, trial: { reductions: REDUCTIONS } }).status,
    "MPSOLVER_OPTIMAL",
  );
});

test("so do the proofs and branch and bound, on awkward models", () =>
  forSeeds(40, (random) => {
    assert.notEqual(statusOf(marginModel(random).request, 1), 1);
    const { request } = hostileModel(random);
    if (request.model.variable.length < 50) assert.doesNotThrow(() => statusOf(request, 3e-4));
  }));

test("so does the quadratic engine", () =>
  forSeeds(12, (random) => {
    for (const request of [boxedQuadratic(random, 0.5), plantedConvex(random).request])
      assert.doesNotThrow(() => statusOf(request, 0.01));
  }));

test("and the search", () => {
  for (const request of [covering(40, 30, 5), marketSplit({}, 3)])
    assert.ok(runAlone(planFor(request).model, { seconds: 0.005 }).store.x);
});
