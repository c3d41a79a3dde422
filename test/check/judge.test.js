// The judge, fed by an engine that lies.
import assert from "node:assert/strict";
import { test } from "node:test";
import { infeasibilityMargin } from "../../src/check/duality.ts";
import { Judge } from "../../src/check/judge.ts";
import { SolutionStore } from "../../src/check/store.ts";
import { Status } from "../../src/formats/messages.ts";
import { impliedBounds } from "../../src/propagate/implied.ts";
import { toAnswer } from "../../src/protocols/mp/answer.ts";
import { binary, GLOP, SCIP, workshop } from "../support/models.js";
import { planFor } from "../support/plan.js";

/** The answer after these claims, with arrays given as plain lists. */
function after(request, ...claims) {
  const plan = planFor(request, {});
  const judge = new Judge(new SolutionStore(plan.model, plan.task, plan.model.general), plan.task.budget);
  const typed = ([key, value]) => [key, Array.isArray(value) ? Float64Array.from(value) : value];
  for (const claim of claims)
    judge.hear({ says: "optimal", engine: "liar", ...Object.fromEntries(Object.entries(claim).map(typed)) });
  return toAnswer(plan, judge.verdict());
}

const statusFor = (request, x) => after(request, { x, bound: -20, resolution: 0 }).status;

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
  const request = workshop({ solverType: GLOP });
  const proves = (x, duals) => after(request, { x, duals }).status === Status.MPSOLVER_OPTIMAL;
  assert.ok(proves([3, 1.5], [-0.75, -0.5]));
  assert.ok(
    !proves([4, 0], [-0.75, -0.5]) &&
      !proves([3, 1.5], [0.75, 0.5]) &&
      !proves([3, 1.5], [-0.75, -0.4]) &&
      !proves([3, 1.5], [Number.NaN, 0]),
  );
  assert.equal(infeasibilityMargin(planFor(request).model, Float64Array.of(-1, -1), 0), 0);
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
  assert.equal(
    after({ model: { variable, constraint } }, { x: [1, 0], duals: [-1e10, 1e-20] }).status,
    Status.MPSOLVER_FEASIBLE,
  );
});

test("nor do multipliers so large that the real costs are lost in them: x = y = 1 gives −5, not 0", () => {
  const variable = [-5, 0, 1e18].map((objectiveCoefficient) => ({
    lowerBound: 0,
    upperBound: 1,
    objectiveCoefficient,
  }));
  const constraint = [1, -1].map((a) => ({ varIndex: [0, 1, 2], coefficient: [a, -a, 0.5], lowerBound: 0 }));
  const { status, statusStr } = after({ model: { variable, constraint } }, { x: [0, 0, 0], duals: [1e18, 1e18] });
  assert.equal(status, Status.MPSOLVER_FEASIBLE);
  assert.match(statusStr, /costs run from 5 in variable\[0\] to 1000000000000000000 in variable\[2\]/);
});

test("an engine's bound counts only if its tolerances resolve the gap, and no point refutes it", () => {
  // These costs have no common step, which would make up for a coarse resolution.
  const request = {
    model: {
      variable: [binary(2.5), binary(7.2512345)],
      constraint: [{ varIndex: [0, 1], coefficient: [1, 1], lowerBound: 1 }],
    },
    solverType: SCIP,
  };
  const shown = ({ status, bestObjectiveBound }) => [status, bestObjectiveBound];
  assert.deepEqual(shown(after(request, { x: [1, 0], bound: 2.5, resolution: 1e-7 })), [Status.MPSOLVER_OPTIMAL, 2.5]);
  assert.deepEqual(shown(after(request, { x: [0, 1], bound: 7.2512345, resolution: 0.01 })), [
    Status.MPSOLVER_FEASIBLE,
    0,
  ]);
  assert.deepEqual(shown(after(request, { x: [1, 0], bound: 7.2512345, resolution: 1e-7 })), [
    Status.MPSOLVER_FEASIBLE,
    0,
  ]);
});

test("a bound that a point refutes is dropped, even if it was called verified", () => {
  const { status, bestObjectiveBound } = after(workshop(), { x: [3, 1], bound: -15, resolution: 0 });
  assert.deepEqual([status, bestObjectiveBound], [Status.MPSOLVER_FEASIBLE, 90]);
});

/** Buys x at 1 and sells y ≤ x at 1 + margin. */
const trade = (margin, upperBound) => ({
  model: {
    variable: [
      { lowerBound: 0, objectiveCoefficient: 1 },
      { lowerBound: 0, upperBound, objectiveCoefficient: -1 - margin },
    ],
    constraint: [{ varIndex: [0, 1], coefficient: [1, -1], lowerBound: 0 }],
  },
});

test("a reduced cost is negligible only if its product with the range is", () => {
  const statusAtRest = (...shape) => after(trade(...shape), { x: [0, 0], duals: [1] }).status;
  assert.equal(statusAtRest(1e-12, 10), Status.MPSOLVER_OPTIMAL);
  for (const range of [1e9, Infinity]) assert.equal(statusAtRest(1e-12, range), Status.MPSOLVER_FEASIBLE);
});

test("nor may a Farkas proof or a ray lean on a slight margin", () => {
  const request = trade(0, Infinity);
  request.model.constraint[0].lowerBound = 1;
  const withRow = (margin) => {
    request.model.constraint[1] = { varIndex: [0, 1], coefficient: [-1, 1 + margin], lowerBound: 0 };
    return after(request, { says: "infeasible", farkas: [1, 1 + 1e-10] }).status;
  };
  assert.deepEqual([withRow(0), withRow(1e-12)], [Status.MPSOLVER_INFEASIBLE, Status.MPSOLVER_ABNORMAL]);
  const capped = trade(1, Infinity);
  const rayStatus = () => after(capped, { says: "no optimum", x: [0, 0], ray: [1, 1] }).status;
  assert.equal(rayStatus(), Status.MPSOLVER_UNBOUNDED);
  capped.model.constraint.push({ varIndex: [0, 1], coefficient: [1 + 1e-12, -1], upperBound: 5 });
  assert.equal(rayStatus(), Status.MPSOLVER_FEASIBLE);
});

test("an LP's optimum falls to a better point, whichever came first", () => {
  // A margin of 1e-15 passes for rounding, so these duals pass.
  const [request, lie, better] = [
    trade(2 ** -50, 2 ** 60),
    { x: [0, 0], duals: [1] },
    { says: "stopped", x: [2 ** 60, 2 ** 60] },
  ];
  assert.equal(after(request, lie).status, Status.MPSOLVER_OPTIMAL);
  for (const { status, objectiveValue } of [after(request, lie, better), after(request, better, lie)])
    assert.deepEqual([status, objectiveValue], [Status.MPSOLVER_FEASIBLE, -1024]);
});

test("a Farkas proof doesn't overrule a point that has passed the checker", () => {
  const constraint = [{ varIndex: [0], coefficient: [1], lowerBound: 1 + 5e-7 }];
  const request = { model: { variable: [{ upperBound: 1, objectiveCoefficient: 1 }], constraint } };
  const [proof, point] = [
    { says: "infeasible", farkas: [1] },
    { says: "stopped", x: [1] },
  ];
  assert.equal(after(request, proof).status, Status.MPSOLVER_INFEASIBLE);
  assert.equal(after(request, point, proof).status, Status.MPSOLVER_FEASIBLE);
});

test("two runs that both used presolve don't make a MIP infeasible", () => {
  const word = { says: "infeasible", witnesses: 1 };
  assert.equal(after(workshop(), word, word, word).status, Status.MPSOLVER_ABNORMAL);
  assert.equal(after(workshop(), word, { ...word, withoutPresolve: true }).status, Status.MPSOLVER_INFEASIBLE);
});

test("INFEASIBLE takes a proof, or for a MIP two runs, and then says so", () => {
  const word = { says: "infeasible", witnesses: 1, withoutPresolve: true };
  assert.match(after(workshop(), word).statusStr, /^No answer.*liar called the model infeasible/);
  assert.match(after(workshop(), word, word).statusStr, /^The model is infeasible.*rests on the word of liar/);
  assert.equal(after(workshop({ solverType: GLOP }), word, word, word).status, Status.MPSOLVER_ABNORMAL);
  assert.equal(after(workshop(), word, word, { says: "stopped", x: [0, 0] }).status, Status.MPSOLVER_FEASIBLE);
});

test("a derived bound rounds outwards: 1.19 x = 31613234092.65 keeps its integer", () => {
  const constraint = [{ varIndex: [0], coefficient: [1.19], lowerBound: 31613234092.65, upperBound: 31613234092.65 }];
  const { model, task } = planFor({ model: { variable: [{ isInteger: true }], constraint }, solverType: SCIP });
  const { lower, upper } = impliedBounds(model, Infinity, task.budget);
  assert.deepEqual([lower[0], upper[0]], [26565742935, 26565742935]);
});
