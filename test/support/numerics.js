// The two properties of wide numerical ranges, for any host. Their tolerances are the contract's, not the product's.
import assert from "node:assert/strict";
import { post } from "./client.js";
import { DETOURS, editedEveryday } from "./edits.js";
import { THROUGH_HIGHS } from "./local.js";
import { SCIP, times } from "./models.js";
import { activity, lowerOf, upperOf } from "./oracle.js";

export const ROUTES = {
  default: {},
  highs: { query: THROUGH_HIGHS },
  conditions: { detour: DETOURS.conditions },
  quadratic: { detour: DETOURS.quadratic },
  explain: { path: "explain" },
};

/** In place of a host there may be a function that solves. */
async function answerOf(host, request, { path = "solve", query = "" }) {
  if (typeof host === "function") return host({ ...request, solverTimeLimitSeconds: 5 });
  const { answer } = await post(host, `/v1/${path}${query}`, { ...request, solverTimeLimitSeconds: 5 });
  return answer.solution ?? answer;
}

/** No status, objective or bound may be wrong. Returns whether the answer is OPTIMAL. */
function assertTruthful({ model, solverType }, answer, optimum, context) {
  const shown = `${context}: optimum ${optimum}, ${JSON.stringify({ ...answer, variableValue: 0, dualValue: 0, reducedCost: 0 })}`;
  assert.match(answer.status, /OPTIMAL|FEASIBLE$|NOT_SOLVED|ABNORMAL/, shown);
  assert.notEqual(answer.status, "MPSOLVER_INFEASIBLE", shown);
  if (!answer.variableValue) return false;
  const x = answer.variableValue;
  for (const row of model.constraint) {
    const size = row.varIndex.reduce((sum, j, k) => sum + Math.abs(row.coefficient[k] * x[j]), 0);
    const miss = Math.max(lowerOf(row) - activity(row, x), activity(row, x) - upperOf(row));
    assert.ok(miss <= 3e-6 + 1e-10 * size, `a row is missed by ${miss} in ${shown}`);
  }
  const excess = (value) => ((model.maximize ? -1 : 1) * (Number(value) - optimum)) / Math.abs(optimum || 1);
  assert.ok(excess(answer.objectiveValue) >= -3e-6, `better than the optimum in ${shown}`);
  if (solverType === SCIP) assert.ok(excess(answer.bestObjectiveBound) <= 3e-7, `a false bound in ${shown}`);
  if (answer.status !== "MPSOLVER_OPTIMAL") return false;
  assert.ok(excess(answer.objectiveValue) <= (solverType === SCIP ? 1.02e-4 : 3e-6), `not the optimum in ${shown}`);
  return true;
}

export async function checkHarmlessEdits(host, random, route) {
  const { request, edits, optimum } = editedEveryday(random, route.detour);
  return assertTruthful(request, await answerOf(host, request, route), optimum, edits.join(", "));
}

/** Rows that can't all be met, each with slacks at its own penalty. Returns the request and its exact optimum. */
function penalisedModel({ int, pick, chance }) {
  const n = int(3, 7);
  const variable = times(n, () => ({
    lowerBound: 0,
    upperBound: pick([1, 1, 3]),
    isInteger: true,
    objectiveCoefficient: int(-20, 20),
  }));
  const rows = times(int(2, 5), () => ({
    coefficient: times(n, () => int(0, 4)),
    wanted: int(0, 9),
    penalty: BigInt(int(1, 9)) * 10n ** BigInt(pick([0, 3, 6, 9, 12, 15, 17])),
  }));
  // The same sum is wanted at two values, so some slack is always used.
  rows.push({
    ...rows[0],
    wanted: rows[0].wanted + int(1, 3),
    penalty: chance(0.5) ? rows[0].penalty : 10n ** BigInt(int(0, 18)),
  });
  const cost = (x) =>
    rows.reduce(
      (sum, { coefficient, wanted, penalty }) =>
        sum + penalty * BigInt(Math.abs(coefficient.reduce((s, a, j) => s + a * x[j], -wanted))),
      BigInt(x.reduce((sum, value, j) => sum + value * variable[j].objectiveCoefficient, 0)),
    );
  let points = [[]];
  for (const { upperBound } of variable)
    points = points.flatMap((x) => times(upperBound + 1, (value) => [...x, value]));
  const [optimum] = points.map(cost).sort((a, b) => Number(a - b));
  const isInteger = chance(0.5);
  const constraint = rows.map(({ coefficient, wanted, penalty }) => {
    const slacks = times(
      2,
      () => variable.push({ lowerBound: 0, isInteger, objectiveCoefficient: Number(penalty) }) - 1,
    );
    return {
      varIndex: [...times(n, (j) => j), ...slacks],
      coefficient: [...coefficient, 1, -1],
      lowerBound: wanted,
      upperBound: wanted,
    };
  });
  return {
    request: { model: { variable, constraint }, solverType: SCIP },
    optimum,
    exactCost: (x) => cost(x.slice(0, n)),
  };
}

export async function checkPenaltiesThatMatter(host, random, route) {
  const { request, optimum, exactCost } = penalisedModel(random);
  const isExact = random.chance(0.3);
  if (isExact) request.solverSpecificParameters = "limits/gap = 0";
  route.detour?.({ ...request, x: [], isMip: true });
  const answer = await answerOf(host, request, route);
  if (!assertTruthful(request, answer, Number(optimum), "penalties")) return false;
  const excess = exactCost(answer.variableValue) - optimum;
  assert.ok(
    excess * (isExact ? 10n ** 10n : 9900n) <= (optimum < 0n ? -optimum : optimum),
    `${excess} above ${optimum}`,
  );
  return true;
}
