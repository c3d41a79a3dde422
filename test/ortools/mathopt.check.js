// The MathOpt route beside the real MathOpt, on random models: npm run test:ortools
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { fromJsonString, toBinary } from "@bufbuild/protobuf";
import { ModelProtoSchema } from "../../src/gen/ortools/service/v1/mathopt/mathopt_pb.ts";
import { toJsonText } from "../support/client.js";
import { idOf, mathOpt, toMathOpt, vector } from "../support/mathopt.js";
import { times } from "../support/models.js";
import { assertClose } from "../support/oracle.js";
import { forSeeds, randomLp } from "../support/random-models.js";

Reflect.deleteProperty(WebAssembly, "promising");
const { MathOpt, initMathOpt, terminateLoadedRuntimeThreads } = await import("or-tools-wasm/mathopt");
await initMathOpt();
after(terminateLoadedRuntimeThreads);

/** The model crosses as bytes written by our schema, so its field numbers are checked against upstream's too. */
const real = (model, solverType, options) =>
  MathOpt.solve(
    {
      encodeModelProto: () => toBinary(ModelProtoSchema, fromJsonString(ModelProtoSchema, toJsonText(model))),
      variableName: String,
      linearConstraintName: String,
    },
    { solverType, threads: 1, ...options },
  );

/** Costs and bounds are moved off the grid, so that the optimum and its duals are almost surely unique. */
function generalLp(random) {
  const { model } = randomLp(random);
  for (const v of model.variable) v.objectiveCoefficient += random.next();
  for (const item of [...model.variable, ...model.constraint]) {
    if (item.lowerBound !== undefined) item.lowerBound -= random.next() / 4;
    if (item.upperBound !== undefined) item.upperBound += random.next() / 4;
  }
  return model;
}

function bounded(random, integerShare) {
  const model = generalLp(random);
  for (const v of model.variable)
    Object.assign(v, {
      lowerBound: v.lowerBound ?? -30,
      upperBound: v.upperBound ?? 30,
      isInteger: random.chance(integerShare),
    });
  return model;
}

/** Never none: GSCIP refuses an empty SOS. */
const some = (random, { variable }) => [...variable.keys()].filter((j) => random.chance(0.7) || j === 0);

const KINDS = {
  LP: ["GLOP", (random) => toMathOpt(generalLp(random))],
  MIP: ["GSCIP", (random) => toMathOpt(bounded(random, 0.6))],
  SOS: [
    "GSCIP",
    (random) => {
      const model = bounded(random, 0.3);
      for (const v of model.variable) Object.assign(v, { lowerBound: Math.min(0, v.lowerBound) });
      const expressions = some(random, model).map((j) => ({ ids: [idOf(j)], coefficients: [1], offset: 0 }));
      return { ...toMathOpt(model), [random.pick(["sos1Constraints", "sos2Constraints"])]: { 4: { expressions } } };
    },
  ],
  indicator: [
    "GSCIP",
    (random) => {
      const model = bounded(random, 0.3);
      const index = some(random, model);
      const on = { lowerBound: 0, upperBound: 1, isInteger: true, objectiveCoefficient: random.int(-9, 9) };
      const indicator = {
        indicatorId: idOf(model.variable.push(on) - 1),
        activateOnZero: random.chance(0.5),
        expression: vector(
          index,
          times(index.length, () => random.int(1, 4)),
        ),
        lowerBound: -Infinity,
        upperBound: random.int(-5, 9),
      };
      return { ...toMathOpt(model), indicatorConstraints: { 1: indicator } };
    },
  ],
  // PDLP is the only solver here with a QP's duals, and takes squares alone.
  QP: [
    "PDLP",
    (random) => {
      const model = toMathOpt(bounded(random, 0));
      const { ids } = model.variables;
      const coefficients = ids.map(() => (model.objective.maximize ? -1 : 1) * (0.5 + random.next()));
      model.objective.quadraticCoefficients = { rowIds: ids, columnIds: ids, coefficients };
      return model;
    },
  ],
};
const OPTIONS = {
  // With presolve, GLOP can't tell infeasible from unbounded.
  GLOP: { presolve: "OFF" },
  GSCIP: { relativeGapTolerance: 0, absoluteGapTolerance: 0 },
  PDLP: {
    iterationLimit: 5000,
    pdlp: { terminationCriteria: { simpleOptimalityCriteria: { epsOptimalAbsolute: 1e-9, epsOptimalRelative: 1e-9 } } },
  },
};

test("termination, objective, duals and reduced costs are the real MathOpt's", async (t) => {
  const counts = {};
  const names = ["LP", "LP", "LP", "LP", "MIP", "MIP", "SOS", "indicator", "QP", "LP"];
  await forSeeds(1000, async (random, seed) => {
    const name = names[seed % names.length];
    const [solver, build] = KINDS[name];
    const model = build(random);
    // This build of PDLP throws on some QPs, so GSCIP stands in, without duals.
    const theirs = await real(model, solver, OPTIONS[solver]).catch((error) => {
      if (solver !== "PDLP") throw error;
      counts["PDLP threw"] = (counts["PDLP threw"] ?? 0) + 1;
      return real(model, "GSCIP", OPTIONS.GSCIP);
    });
    const parameters = solver === "GSCIP" ? OPTIONS.GSCIP : {};
    const ours = await mathOpt({ solverType: `SOLVER_TYPE_${solver}`, model, parameters });
    const reason = theirs.terminationReason.replace("TERMINATION_REASON_", "");
    const outcome = `${name} ${reason}${reason === ours.ending ? "" : `, ours ${ours.ending}`}`;
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    assert.match(ours.ending, new RegExp(`^(?:${reason.replace("_OR_", "|")})$`));
    if (reason !== "OPTIMAL") return;
    const tolerance = 1e-5;
    assertClose(ours.primal.objectiveValue, theirs.objectiveValue, tolerance, "objective");
    assertClose(ours.termination.objectiveBounds.dualBound, theirs.dualBound ?? 0, tolerance, "bound");
    const { dualSolution } = theirs.solutions[0];
    for (const part of dualSolution ? ["dualValues", "reducedCosts"] : []) {
      const { ids = [], values } = ours.solutions[0].dualSolution[part];
      assert.deepEqual(ids, Object.keys(dualSolution[`${part}ById`]));
      for (const [k, id] of ids.entries())
        assertClose(values[k], dualSolution[`${part}ById`][id], tolerance, `${part} ${id}`);
    }
  });
  t.diagnostic(JSON.stringify(counts));
});
