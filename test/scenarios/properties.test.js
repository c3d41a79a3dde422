// Every scenario is answered as a separate solve of the changed model is.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fromJson, toBinary } from "@bufbuild/protobuf";
import { ScenariosRequestSchema } from "../../src/formats/messages.ts";
import { post, toJsonText } from "../support/client.js";
import { local, solved } from "../support/local.js";
import { SCIP, times } from "../support/models.js";
import { byName } from "../support/named.js";
import { activity, assertClose, isFeasible, objective } from "../support/oracle.js";
import { forSeeds, randomLp, randomMip, tinyIntegerModel } from "../support/random-models.js";
import { changed, randomDelta } from "../support/scenarios.js";

const asBinary = (body) =>
  toBinary(ScenariosRequestSchema, fromJson(ScenariosRequestSchema, JSON.parse(toJsonText(body))));

async function asked(base, changes, encode = (body) => body) {
  const scenarios = Object.fromEntries(changes.map((change, k) => [`s${k}`, change]));
  const { http, answer } = await post(local, "/v1/scenarios", encode({ base, scenarios }));
  assert.equal(http, 200, answer.statusStr);
  return [answer.base, ...changes.map((_, k) => answer.scenarios[`s${k}`])];
}

/** Both may leave a gap of 1e-4 in a MIP. */
function assertSame(answer, separate, what) {
  assert.equal(answer.status, separate.status, `${what}: ${answer.statusStr}`);
  assert.match(answer.status, /OPTIMAL|INFEASIBLE|UNBOUNDED/, what);
  if (answer.status !== "MPSOLVER_OPTIMAL") return false;
  assertClose(answer.objectiveValue, separate.objectiveValue, "bestObjectiveBound" in answer ? 2e-4 : 1e-6, what);
  return true;
}

const FAMILIES = {
  LPs: [400, (random) => randomLp(random)],
  "larger LPs": [100, (random) => randomLp(random, 30)],
  MIPs: [300, randomMip],
  "models with general constraints": [200, (random) => ({ model: tinyIntegerModel(random), solverType: SCIP })],
};

for (const [family, [runs, make]] of Object.entries(FAMILIES))
  test(`deltas to ${runs} random ${family}`, async () => {
    const statuses = new Set();
    await forSeeds(runs, async (random, seed) => {
      const request = make(random);
      const { model } = request;
      const isMip = request.solverType === SCIP;
      const isKept = (j) => "generalConstraint" in model && (j < 3 || model.variable[j].isInteger);
      const deltas = times(4, () => randomDelta(random, model, { isMip, isKept }));
      for (const [k, answer] of (await asked(request, deltas, seed % 2 ? asBinary : undefined)).entries()) {
        const other = changed(model, deltas[k - 1] ?? {});
        const what = toJsonText(deltas[k - 1] ?? "the base");
        statuses.add(answer.status);
        if (!assertSame(answer, await solved({ ...request, model: other }), what)) continue;
        const x = other.variable.map((_, j) => answer.variables[`variable[${j}]`]);
        assert.ok(isFeasible(other, x, isMip), what);
        assertClose(objective(other, x), answer.objectiveValue, 1e-9, what);
        for (const [i, row] of other.constraint.entries())
          assertClose(answer.constraints[`constraint[${i}]`].activity, activity(row, x), 1e-9, what);
      }
    });
    assert.ok(statuses.has("MPSOLVER_OPTIMAL") && statuses.has("MPSOLVER_INFEASIBLE"));
  });

/** A scenario by name, and the model with that change written into it. */
function randomChange({ int, pick }, model) {
  const edited = structuredClone(model);
  const costs = edited.maximize ?? edited.minimize;
  const [variables, rows] = [Object.keys(model.variables), Object.keys(model.subjectTo)];
  const [x, y, row] = [pick(variables), pick(variables), pick(rows)];
  const ofVariable = ({ cost, ...rest }) => {
    Object.assign(edited.variables[x], rest);
    if (cost !== undefined) (Array.isArray(costs) ? costs[0] : costs)[x] = cost;
    return { variables: { [x]: { cost, ...rest } } };
  };
  const ofRow = (change, name = row) => {
    const old = edited.subjectTo[name];
    if (typeof change === "string") edited.subjectTo[name] = { terms: change, penalty: old?.penalty };
    else {
      const kept = "equal" in change ? { penalty: old.penalty } : old;
      edited.subjectTo[name] = { ...kept, ...change, terms: { ...old?.terms, ...change.terms } };
    }
    return { constraints: { [name]: change } };
  };
  const ofRows = [
    () => ofRow({ upper: pick([int(-3, 9), null]) }),
    () => ofRow({ lower: pick([int(-9, 3), null]) }),
    () => ofRow({ equal: int(-3, 3) }),
    () => ofRow({ terms: { [x]: int(-3, 3) } }),
    () => ofRow({ penalty: int(0, 9) }),
    () => ofRow(`${int(1, 3)} ${x} + 1 <= ${y} + ${int(0, 5)}`),
  ];
  const scenario = pick([
    () => ofVariable({ cost: int(-9, 9) }),
    () => ofVariable({ lower: int(-4, 2), upper: int(0, 5) }),
    () => ofVariable({ type: "binary" }),
    () => ofRow(`${x} - 2 ${y} >= ${int(-4, 2)}`, "new"),
    () => ofRow({ terms: { [x]: 1 }, lower: int(0, 5), penalty: int(1, 5) }, "new"),
    ...(row ? ofRows : []),
  ])();
  return { scenario, edited };
}

test("changes by name to 200 random models, some with soft rows and objectives in order", () =>
  forSeeds(200, async (random) => {
    const model = byName(random.pick([randomLp, randomMip])(random).model);
    for (const row of Object.values(model.subjectTo)) if (random.chance(0.15)) row.penalty = random.int(1, 9);
    const sense = model.maximize ? "maximize" : "minimize";
    if (random.chance(0.1)) model[sense] = [model[sense], { x0: 1 }];
    const changes = times(4, () => randomChange(random, model));
    const [, ...answers] = await asked(
      model,
      changes.map(({ scenario }) => scenario),
    );
    for (const [k, { scenario, edited }] of changes.entries()) {
      const separate = await solved(edited);
      if (!assertSame(answers[k], separate, toJsonText(scenario))) continue;
      assert.deepEqual(Object.keys(answers[k].variables), Object.keys(separate.variables));
      assert.deepEqual(Object.keys(answers[k].constraints), Object.keys(separate.constraints));
    }
  }));
