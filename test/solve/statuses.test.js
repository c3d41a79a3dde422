// Situations in which an engine's word alone would be wrong.
import assert from "node:assert/strict";
import { test } from "node:test";
import { inCategory, MPSolverResponseStatus as Status } from "../../src/index.ts";
import { solved, THROUGH_HIGHS } from "../support/local.js";
import { binary, GLOP, SCIP, times } from "../support/models.js";
import { assertCase } from "../support/oracle.js";

const plus = (objectiveCoefficient, more) => ({ lowerBound: 0, objectiveCoefficient, ...more });
const row = (coefficient, bounds) => ({ varIndex: [...coefficient.keys()], coefficient, ...bounds });
const squares = (...indices) => ({ qvar1Index: indices, qvar2Index: indices, coefficient: indices.map(() => 1) });

function situation(name, solverType, model, outcome, statusStrMentions) {
  test(name, async () => {
    const request = { model, solverType, solverTimeLimitSeconds: 20 };
    for (const query of ["", THROUGH_HIGHS]) {
      const answer = await solved(request, query);
      assertCase(
        {
          name,
          request,
          expect: { status: `MPSOLVER_${typeof outcome === "number" ? "OPTIMAL" : outcome}`, statusStrMentions },
        },
        answer,
      );
      if (typeof outcome === "number")
        assert.ok(Math.abs(answer.objectiveValue - outcome) <= 1e-6 * Math.abs(outcome), String(answer.objectiveValue));
    }
  });
}

situation(
  "a row of tiny coefficients binds: x ≥ 10",
  GLOP,
  { variable: [plus(1)], constraint: [row([1e-14], { lowerBound: 1e-13 })] },
  10,
);
situation(
  "a tiny coefficient beside a large one: y ≤ 1e13",
  GLOP,
  { maximize: true, variable: [plus(0), plus(1)], constraint: [row([1, 1e-13], { upperBound: 1 })] },
  1e13,
);
situation(
  "a huge coefficient: x ≤ 2",
  GLOP,
  { maximize: true, variable: [plus(1)], constraint: [row([1e30], { upperBound: 2e30 })] },
  2,
);
situation(
  "a huge row bound is a bound",
  GLOP,
  { maximize: true, variable: [plus(1)], constraint: [row([2], { upperBound: 1e25 })] },
  5e24,
);
situation(
  "a huge cost",
  GLOP,
  { variable: [plus(1e25), plus(2e25)], constraint: [row([1, 1], { lowerBound: 3 })] },
  3e25,
);
situation("a tiny cost still runs away", GLOP, { variable: [plus(1), plus(-1e-12)] }, "UNBOUNDED");
situation(
  "tiny costs still choose: the second item",
  SCIP,
  { maximize: true, variable: [binary(2e-9), binary(3e-9)], constraint: [row([2, 3], { upperBound: 4 })] },
  3e-9,
);
situation(
  "infeasible both ways is infeasible",
  GLOP,
  {
    maximize: true,
    variable: [plus(1), plus(1)],
    constraint: [row([1, -1], { lowerBound: 1 }), row([1, -1], { upperBound: -1 })],
  },
  "INFEASIBLE",
);
situation(
  "an integer ray along 2x = 3y",
  SCIP,
  {
    maximize: true,
    variable: times(2, () => plus(1, { isInteger: true })),
    constraint: [row([2, -3], { lowerBound: 0, upperBound: 0 })],
  },
  "UNBOUNDED",
);
situation(
  "bounds of 1e30 that stand for none",
  SCIP,
  {
    maximize: true,
    variable: [5, 4].map((c) => plus(c, { upperBound: 1e30, isInteger: true })),
    constraint: [row([6, 4], { lowerBound: -1e30, upperBound: 25 })],
  },
  24,
);
test("free integers are searched near zero before the dive to infinity: (1, 2, 3) fits", async () => {
  const constraint = [
    row([-5, 1], { upperBound: 0 }),
    row([-2, -2, 5], { lowerBound: 8, upperBound: 9 }),
    row([-4, 5, 1], { lowerBound: 1 }),
  ];
  const model = { variable: times(3, () => ({ isInteger: true })), constraint };
  assert.equal((await solved({ model, solverType: SCIP, solverTimeLimitSeconds: 20 })).status, "MPSOLVER_OPTIMAL");
});
situation(
  "a bound a rounding error short of 3 admits 3",
  SCIP,
  { maximize: true, variable: [plus(1, { upperBound: 2.9999999999999996, isInteger: true })] },
  3,
);

for (const m of [1e7, 1e9, 1e12]) {
  // Paying 100 for z beats buying the 5 units at 30 each.
  const constraint = [row([1, -m], { upperBound: 0 }), row([1, 0, 1], { lowerBound: 5 })];
  situation(
    `the caller's own big-M of ${m} doesn't leak`,
    SCIP,
    { variable: [plus(1), binary(100), plus(30)], constraint },
    105,
  );
}
situation(
  "nor does one written as a tiny coefficient",
  SCIP,
  {
    variable: [{ lowerBound: 1, upperBound: 3, isInteger: true }, binary(21)],
    constraint: [row([-1e-7, 1], { lowerBound: 0 })],
  },
  21,
);

situation(
  "an indicator that leaves the model unbounded",
  SCIP,
  {
    maximize: true,
    variable: [binary(-5), plus(1)],
    generalConstraint: [
      { indicatorConstraint: { varIndex: 0, varValue: 0, constraint: row([0, 1], { upperBound: 2 }) } },
    ],
  },
  "UNBOUNDED",
);
situation(
  "SOS1 bounds what its relaxation doesn't: x = y forces both to 0",
  SCIP,
  {
    maximize: true,
    objectiveOffset: 1,
    variable: [plus(1), plus(1)],
    constraint: [row([1, -1], { lowerBound: 0, upperBound: 0 })],
    generalConstraint: [{ sosConstraint: { varIndex: [0, 1] } }],
  },
  1,
);
situation(
  "forty fixed charges with no bound on any flow: the cheapest pair is 10 + 7·1",
  SCIP,
  {
    variable: [...times(40, (k) => plus(1 + k)), ...times(40, (k) => binary(10 + (k % 7)))],
    constraint: [
      row(
        times(40, () => 1),
        { lowerBound: 7 },
      ),
    ],
    generalConstraint: times(40, (k) => ({
      indicatorConstraint: {
        varIndex: 40 + k,
        varValue: 0,
        constraint: { varIndex: [k], coefficient: [1], upperBound: 0 },
      },
    })),
  },
  17,
);
situation(
  "the median of 0 to 60 by absolute values of free variables: 2·(1 + … + 30)",
  SCIP,
  {
    variable: [{}, ...times(61, () => ({})), ...times(61, () => ({ objectiveCoefficient: 1 }))],
    constraint: times(61, (k) => ({ varIndex: [0, 1 + k], coefficient: [1, -1], lowerBound: k, upperBound: k })),
    generalConstraint: times(61, (k) => ({ absConstraint: { varIndex: 1 + k, resultantVarIndex: 62 + k } })),
  },
  930,
);
situation(
  "an unset constant is not 0",
  SCIP,
  {
    maximize: true,
    variable: [{ lowerBound: 2, upperBound: 4 }, { objectiveCoefficient: 1 }],
    generalConstraint: [{ minConstraint: { varIndex: [0], resultantVarIndex: 1 } }],
  },
  4,
);
situation(
  "a binary times a free variable: z·y − y/2 at y = −6",
  SCIP,
  {
    maximize: true,
    variable: [binary(), { objectiveCoefficient: -0.5, upperBound: 2 }],
    constraint: [row([0, 1], { lowerBound: -6 })],
    quadraticObjective: { qvar1Index: [0], qvar2Index: [1], coefficient: [1] },
  },
  3,
);
situation(
  "a convex objective beside integers: x² − 5x at x = 2n = 2",
  SCIP,
  {
    variable: [{ objectiveCoefficient: -5 }, plus(0, { isInteger: true })],
    constraint: [row([1, -2], { lowerBound: 0, upperBound: 0 })],
    quadraticObjective: squares(0),
  },
  -6,
);
situation(
  "a quadratic that is flat along a ray",
  GLOP,
  { variable: [{}, plus(-1)], quadraticObjective: squares(0) },
  "UNBOUNDED",
);
situation(
  "an LP type refuses a general constraint, naming a type that takes it",
  GLOP,
  { variable: [{}], generalConstraint: [{ sosConstraint: { varIndex: [0] } }] },
  "INCOMPATIBLE_OPTIONS",
  [SCIP],
);

const thin = (idle) => ({
  maximize: true,
  variable: [
    plus(0, { upperBound: 5, isInteger: true }),
    plus(1, { isInteger: true }),
    ...Array.from({ length: idle }, () => plus(0, { upperBound: 1 })),
  ],
  constraint: [{ name: "thin", ...row([1, 1e-40], { upperBound: 1 }) }],
});
situation("a range that no scaling closes is solved exactly in a small model", SCIP, thin(0), "OPTIMAL");
test("and HiGHS alone leaves a large one only FEASIBLE, with the cause", async () => {
  const { status, statusStr } = await solved({ model: thin(5000), solverType: SCIP }, THROUGH_HIGHS);
  assert.deepEqual([status, /1e-40.*thin/.test(statusStr)], ["MPSOLVER_FEASIBLE", true]);
});

test("inCategory follows the hexadecimal digits", () => {
  const within = (category) =>
    Object.keys(Status)
      .filter((name) => inCategory(Status[name], Status[`MPSOLVER_${category}`]))
      .map((name) => name.slice(9));
  assert.deepEqual(within("OPTIMAL"), ["OPTIMAL"]);
  assert.deepEqual(within("NOT_SOLVED"), ["NOT_SOLVED", "MODEL_IS_VALID", "CANCELLED_BY_USER", "UNKNOWN_STATUS"]);
  assert.deepEqual(within("MODEL_INVALID"), [
    "MODEL_INVALID",
    "MODEL_INVALID_SOLUTION_HINT",
    "MODEL_INVALID_SOLVER_PARAMETERS",
  ]);
});
