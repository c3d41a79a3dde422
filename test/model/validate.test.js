import assert from "node:assert/strict";
import { test } from "node:test";
import { post, toBytes } from "../support/client.js";
import { local } from "../support/local.js";
import { binary, SCIP } from "../support/models.js";

const general = (constraint) => ({ generalConstraint: [{ name: "rule", ...constraint }] });
const terms = { varIndex: [0], coefficient: [1] };

for (const [model, pattern] of [
  [{ variable: [{ name: "x", lowerBound: "Infinity" }] }, /^variable\[0\] "x": lowerBound is Infinity/],
  [{ variable: [{ upperBound: -1e100 }] }, /upperBound is -1e\+100/],
  [{ variable: [{ objectiveCoefficient: 1e100 }] }, /objectiveCoefficient is 1e\+100/],
  [
    { constraint: [terms, { name: "oven hours", varIndex: [0, 12], coefficient: [1, 1] }] },
    /^constraint\[1\] "oven hours": varIndex\[1\] is 12, but the model has 2 variables \(0 to 1\)\.$/,
  ],
  [
    {
      constraint: [
        { varIndex: [0], coefficient: [1, 2] },
        { varIndex: [0, 1], coefficient: [1] },
      ],
    },
    /^constraint\[0\]: varIndex has length 1 but coefficient has length 2/,
  ],
  [{ constraint: [{ ...terms, upperBound: "NaN" }] }, /upperBound is NaN/],
  [
    { constraint: [{ name: `\x1b[2J${"n".repeat(9000)}`, varIndex: [5], coefficient: [1] }] },
    /^constraint\[0\] "\\u001b\[2Jn{56}…": /,
  ],
  [general({}), /"rule": it has no kind/],
  [general({ indicatorConstraint: { varValue: 1 } }), /varIndex is missing/],
  [general({ indicatorConstraint: { varIndex: 0, varValue: 2 } }), /varValue is 2/],
  [
    general({ indicatorConstraint: { varIndex: 0, constraint: { varIndex: [3], coefficient: [1] } } }),
    /constraint\.varIndex\[0\] is 3/,
  ],
  [general({ sosConstraint: { varIndex: [0, 1], weight: [2, 2] } }), /strictly increasing/],
  [general({ sosConstraint: { varIndex: [0, 1], weight: [1] } }), /weight has length 1/],
  [general({ sosConstraint: { varIndex: [1, 1] } }), /duplicate/],
  [general({ absConstraint: { varIndex: 0 } }), /resultantVarIndex is missing/],
  [
    general({ andConstraint: { varIndex: [0, 1], resultantVarIndex: 0 } }),
    /varIndex\[1\] is variable\[1\], which is not binary/,
  ],
  [general({ orConstraint: { resultantVarIndex: 0 } }), /varIndex is missing/],
  [general({ maxConstraint: { varIndex: [0], resultantVarIndex: 1, constant: "NaN" } }), /constant is NaN/],
  [general({ minConstraint: { varIndex: [0], resultantVarIndex: -1 } }), /resultantVarIndex is -1/],
  [general({ quadraticConstraint: { qvar1Index: [0], qvar2Index: [0] } }), /qcoefficient has length 0/],
  [
    { quadraticObjective: { qvar1Index: [0], qvar2Index: [2], coefficient: [1] } },
    /^quadraticObjective: qvar2Index\[0\] is 2/,
  ],
  [{ solutionHint: { varIndex: [0], varValue: ["NaN"] } }, /^solutionHint: varValue\[0\] is NaN/],
]) {
  test(pattern.source, async () => {
    const request = { model: { variable: [binary(), {}], ...model }, solverType: SCIP };
    for (const body of [request, toBytes(request)]) {
      const { http, answer } = await post(local, "/v1/validate", body);
      assert.equal(http, 422);
      assert.match(answer.statusStr, pattern);
    }
  });
}
