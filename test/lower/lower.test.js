// Each reformulation, before and after. x0 and x1 are binary, x2 is in [−2, 3], x3 in [0, 5]; the rest are added.
import assert from "node:assert/strict";
import { test } from "node:test";
import { relax } from "../../src/lower/big-m.ts";
import { rowOf } from "../../src/model/problem.ts";
import { binary, SCIP } from "../support/models.js";
import { planFor } from "../support/plan.js";

const VARIABLES = [binary(), binary(), { lowerBound: -2, upperBound: 3 }, { lowerBound: 0, upperBound: 5 }];

function rewritten(general, variable = VARIABLES, constraint = []) {
  const { lowered, task } = planFor({
    model: { variable, constraint, generalConstraint: [general] },
    solverType: SCIP,
  });
  const { problem, deferred } = relax(lowered, lowered.problem, Infinity, task.budget);
  const short = (value) => Number(value.toPrecision(9));
  const rows = [...problem.rowLower.keys()].slice(constraint.length).map((i) => {
    const { index, value, lower, upper } = rowOf(problem, i);
    const sum = Array.from(index, (j, k) =>
      `${value[k] < 0 ? "-" : "+"}${short(Math.abs(value[k]))}x${j}`.replace(/^(.)1x/, "$1x"),
    ).join("");
    return `${sum} ${lower === upper ? "=" : lower > -Infinity ? "≥" : "≤"} ${short(lower > -Infinity ? lower : upper)}`;
  });
  return [...rows, ...deferred.map(({ binary: z }) => `branch on x${z}`)].join(", ");
}

const cap = {
  indicatorConstraint: { varIndex: 0, varValue: 1, constraint: { varIndex: [3], coefficient: [1], upperBound: 2 } },
};

for (const [name, general, expected] of [
  ["indicator", cap, "+x3+3x0 ≤ 5"],
  ["SOS1", { sosConstraint: { varIndex: [2, 3] } }, "+x4+x5 ≤ 1, +x2-3x4 ≤ 0, +x2+2x4 ≥ 0, +x3-5x5 ≤ 0, +x3 ≥ 0"],
  [
    "SOS2",
    { sosConstraint: { type: "SOS2", varIndex: [0, 1, 3] } },
    "+x4+x5 = 1, +x6-x4 = 0, +x7-x4-x5 = 0, +x8-x5 = 0, +x0-x6 ≤ 0, +x0 ≥ 0, +x1-x7 ≤ 0, +x1 ≥ 0, +x3-5x8 ≤ 0, +x3 ≥ 0",
  ],
  [
    "abs",
    { absConstraint: { varIndex: 2, resultantVarIndex: 3 } },
    "+x3-x2 ≥ 0, +x3+x2 ≥ 0, +x3-x2+4x4 ≤ 4, +x3+x2-6x4 ≤ 0",
  ],
  ["and", { andConstraint: { varIndex: [0, 0], resultantVarIndex: 1 } }, "+x1-x0 ≤ 0, +x1-x0 ≤ 0, +x1-2x0 ≥ -1"],
  ["or", { orConstraint: { varIndex: [0], resultantVarIndex: 1 } }, "+x1-x0 ≥ 0, +x1-x0 ≤ 0"],
  [
    "max",
    { maxConstraint: { varIndex: [2], constant: 1, resultantVarIndex: 3 } },
    "+x3-x2 ≥ 0, +x3 ≥ 1, +x4+x5 = 1, +x3-x2+5x4 ≤ 5, +x3+2x5 ≤ 3",
  ],
  [
    "min",
    { minConstraint: { varIndex: [3], constant: 1, resultantVarIndex: 2 } },
    "-x2+x3 ≥ 0, -x2 ≥ -1, +x4+x5 = 1, -x2+x3+5x4 ≤ 5, -x2+x5 ≤ 0",
  ],
  [
    "product",
    { quadraticConstraint: { qvar1Index: [2], qvar2Index: [0], qcoefficient: [2], upperBound: 8 } },
    "+2x4 ≤ 8, +x4-3x0 ≤ 0, +x4+2x0 ≥ 0, +x4-x2+2x0 ≤ 2, +x4-x2-3x0 ≥ -3",
  ],
]) {
  test(name, () => assert.equal(rewritten(general), expected));
}

test("the caller's own huge M is replaced by one from real bounds", () => {
  const { lowered, task } = planFor({
    model: { variable: VARIABLES, constraint: [{ varIndex: [3, 0], coefficient: [1, -1e12], upperBound: 0 }] },
    solverType: SCIP,
  });
  assert.deepEqual([...relax(lowered, lowered.problem, Infinity, task.budget).problem.value], [0, 0, 1, -5, 1]);
});

test("M comes through the rows, and is never guessed", () => {
  const open = VARIABLES.with(3, { lowerBound: 0 });
  assert.equal(rewritten(cap, open, [{ varIndex: [2, 3], coefficient: [1, 1], upperBound: 7 }]), "+x3+7x0 ≤ 9");
  assert.equal(rewritten(cap, open), "branch on x0");
  assert.equal(rewritten(cap, VARIABLES.with(3, { upperBound: 1e9 })), "branch on x0");
});
