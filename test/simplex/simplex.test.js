// The sparse simplex, and so its factors, against stock HiGHS.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DualSimplex } from "../../src/simplex/simplex.ts";
import { packingLp } from "../support/models.js";
import { assertClose, isFeasible, objective } from "../support/oracle.js";
import { planFor } from "../support/plan.js";
import { solveWithStock, toHighs } from "../support/stock.js";

for (const size of [20, 150, 500])
  test(`an LP of size ${size} has the same optimum when solved in slices, and again after bounds move`, () => {
    const request = packingLp(size);
    const lp = new DualSimplex(planFor(request).model);
    for (let round = 0; round < 3; round++) {
      let ending = "paused";
      while (ending === "paused") ending = lp.solve(Infinity, lp.operations + 5000);
      assert.equal(ending, "optimal");
      lp.refresh();
      const x = Array.from(lp.x.subarray(0, lp.n));
      assert.ok(isFeasible(request.model, x));
      assertClose(objective(request.model, x), solveWithStock(toHighs(request.model)).objective);
      const largest = x.indexOf(Math.max(...x));
      request.model.variable[largest].upperBound = x[largest] / 2;
      lp.setBounds(largest, 0, x[largest] / 2);
    }
  });
