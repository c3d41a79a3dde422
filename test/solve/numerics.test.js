import assert from "node:assert/strict";
import { test } from "node:test";
import { local } from "../support/local.js";
import { checkHarmlessEdits, checkPenaltiesThatMatter, ROUTES } from "../support/numerics.js";
import { forSeeds } from "../support/random-models.js";

const routes = Object.values(ROUTES);

// The further seeds have huge values in small units, a tiny row with a huge constant, and a gain by tolerance.
for (const [name, check, further] of [
  ["edits that can't move an optimum give no wrong answer, on any route", checkHarmlessEdits, [18826, 26966]],
  ["penalties that matter agree with exact enumeration", checkPenaltiesThatMatter, [4760]],
]) {
  test(name, async (t) => {
    const unproven = [];
    let runs = 0;
    await forSeeds([400, ...further], async (random, seed) => {
      runs++;
      if (!(await check(local, random, routes[seed % routes.length]))) unproven.push(seed);
    });
    t.diagnostic(`${runs - unproven.length} of ${runs} OPTIMAL; the others: ${unproven.slice(0, 50)}`);
    assert.ok(unproven.length <= 0.005 * runs, `not OPTIMAL: ${unproven}`);
  });
}
