// The models of YALPS, jsLPSolver and glpk.js, against those libraries themselves.
import assert from "node:assert/strict";
import { test } from "node:test";
import loadGlpk from "glpk.js/node";
import jsLpSolver from "javascript-lp-solver";
import * as yalps from "yalps";
import { solve } from "../../src/index.ts";
import { solved } from "../support/local.js";
import { marketSplit, times } from "../support/models.js";
import { assertPart, forYalps } from "../support/named.js";
import { assertClose } from "../support/oracle.js";
import { forSeeds } from "../support/random-models.js";
import { solveWithStock, toHighs } from "../support/stock.js";

/** A small model, as plain facts: what each form is written from, and what a third solver is given where two disagree. */
function facts({ int, pick, chance }, { isFree }) {
  const variable = times(int(1, 5), (j) => ({
    name: pick([`x${j}`, `item ${j}`, `${9 - j}`]),
    kind: pick(["", "", "integer", "binary"]),
    cost: chance(0.85) ? int(-9, 9) : undefined,
  }));
  for (const v of variable) v.isFree = isFree && v.kind !== "binary" && chance(0.15);
  const bounds = () =>
    pick([
      { max: int(0, 30) },
      { max: int(0, 30) },
      { min: int(-5, 6) },
      { min: int(-9, 3), max: int(4, 30) },
      { equal: int(0, 8) },
    ]);
  const rows = times(int(1, 4), (i) => ({
    name: `c${i}`,
    ...bounds(),
    terms: variable.map(() => (chance(0.7) ? int(-3, 6) : undefined)),
  }));
  // The libraries may branch for ever on an integer without bounds.
  for (const [j, { kind }] of variable.entries())
    if (kind === "integer" || chance(0.6))
      rows.push({ name: `box${j}`, min: -6, max: int(1, 9), terms: variable.map((_, k) => (k === j ? 1 : undefined)) });
  return { variable, rows, maximize: chance(0.5) };
}

const named = ({ variable }, test) => variable.filter(test).map(({ name }) => name);
const flags = (names) => Object.fromEntries(names.map((name) => [name, 1]));
const defined = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== undefined));
const tables = ({ variable, rows }) => ({
  constraints: Object.fromEntries(rows.map(({ name, terms, ...bounds }) => [name, bounds])),
  variables: Object.fromEntries(
    variable.map(({ name, cost }, j) => [
      name,
      defined([["gain", cost], ["unbound", 4], ...rows.map((row) => [row.name, row.terms[j]])]),
    ]),
  ),
});

function byThirdSolver({ variable, rows, maximize }) {
  const { isOptimal, objective } = solveWithStock(
    toHighs({
      maximize,
      variable: variable.map(({ kind, cost = 0, isFree }) => ({
        objectiveCoefficient: cost,
        isInteger: kind !== "",
        lowerBound: isFree ? -Infinity : 0,
        upperBound: kind === "binary" ? 1 : Infinity,
      })),
      constraint: rows.map(({ terms, equal, min = equal, max = equal }) => ({
        lowerBound: min,
        upperBound: max,
        varIndex: [...terms.keys()],
        coefficient: terms.map((a) => a ?? 0),
      })),
    }),
  );
  return isOptimal ? objective : undefined;
}

const glpk = await loadGlpk();
const LIBRARIES = {
  YALPS: {
    write: (model, { chance }) => ({
      ...((!model.maximize || chance(0.5)) && { direction: model.maximize ? "maximize" : "minimize" }),
      objective: "gain",
      ...tables(model),
      integers: named(model, ({ kind }) => kind === "integer"),
      binaries: named(model, ({ kind }) => kind === "binary"),
    }),
    optimum: (model) => (({ status, result }) => (status === "optimal" ? result : undefined))(yalps.solve(model)),
  },
  jsLPSolver: {
    isFree: true,
    write: (model, { chance }) => ({
      optimize: "gain",
      ...((model.maximize || chance(0.5)) && { opType: model.maximize ? "max" : "min" }),
      ...tables(model),
      ints: flags(named(model, ({ kind }) => kind === "integer")),
      binaries: flags(named(model, ({ kind }) => kind === "binary")),
      unrestricted: flags(named(model, ({ isFree }) => isFree)),
      timeout: 2000,
    }),
    optimum: (model) =>
      (({ feasible, bounded, result }) => (feasible && bounded ? result : undefined))(jsLpSolver.Solve(model)),
  },
  "glpk.js": {
    isFree: true,
    write(model) {
      const vars = (coefficients) =>
        model.variable.flatMap(({ name }, j) =>
          coefficients[j] === undefined ? [] : [{ name, coef: coefficients[j] }],
        );
      // The bound that a type has no use for is there to be ignored.
      const bnds = ({ equal, min, max }) => ({
        type:
          equal !== undefined
            ? glpk.GLP_FX
            : min === undefined
              ? glpk.GLP_UP
              : max === undefined
                ? glpk.GLP_LO
                : glpk.GLP_DB,
        lb: equal ?? min ?? 77,
        ub: max ?? -77,
      });
      return {
        name: "random",
        objective: {
          name: "gain",
          direction: model.maximize ? glpk.GLP_MAX : glpk.GLP_MIN,
          vars: vars(model.variable.map(({ cost = 0 }) => cost)),
        },
        subjectTo: model.rows.map((row) => ({ name: row.name, vars: vars(row.terms), bnds: bnds(row) })),
        bounds: [
          ...named(model, ({ isFree }) => isFree).map((name) => ({ name, type: glpk.GLP_FR, lb: 0, ub: 0 })),
          ...named(model, ({ kind }) => kind === "binary").map((name) => ({ name, type: glpk.GLP_DB, lb: 3, ub: 5 })),
        ],
        generals: named(model, ({ kind }) => kind === "integer"),
        binaries: named(model, ({ kind }) => kind === "binary"),
      };
    },
    optimum: (model) =>
      (({ status, z }) => (status === glpk.GLP_OPT ? z : undefined))(
        glpk.solve(model, { msglev: glpk.GLP_MSG_OFF }).result,
      ),
  },
};

const agree = (a, b) => a === b || Math.abs(a - b) < 1e-6;

for (const [name, { write, optimum, isFree }] of Object.entries(LIBRARIES))
  test(`on random models we agree with ${name}, or a third solver shows it wrong`, async (t) => {
    const counts = { optimal: 0, none: 0, wrong: 0 };
    await forSeeds(1000, async (random) => {
      const model = facts(random, { isFree });
      const written = write(model, random);
      const { status, objectiveValue, statusStr } = await solved(written);
      assert.match(status, /OPTIMAL|INFEASIBLE|UNBOUNDED/, statusStr);
      const isAgreed = agree(objectiveValue, optimum(written));
      assert.ok(isAgreed || agree(objectiveValue, byThirdSolver(model)), JSON.stringify(written));
      counts[isAgreed ? (objectiveValue === undefined ? "none" : "optimal") : "wrong"]++;
    });
    t.diagnostic(JSON.stringify(counts));
    assert.ok(counts.optimal > 8 * counts.wrong);
  });

test("YALPS's maps, sets and pairs are taken, with its rules for what is repeated", async () => {
  const model = {
    objective: "gain",
    constraints: [
      ["room", { max: 9 }],
      ["room", { min: 1, max: 7.5 }],
      ["gain", { max: 20, equal: undefined }],
    ],
    variables: new Map([
      [
        1,
        [
          ["room", 5],
          ["room", 2],
          ["gain", 3],
        ],
      ],
      [
        "b",
        new Map([
          ["room", 1],
          ["gain", 1],
        ]),
      ],
    ]),
    integers: new Set([1]),
  };
  const { objectiveValue, variables } = await solve(model);
  assert.deepEqual([objectiveValue, variables], [yalps.solve(model).result, { 1: 3, b: 1.5 }]);
  assert.equal((await solve({ ...model, binaries: true })).objectiveValue, 4);
});

test("jsLPSolver's relaxed rows are minimised after the objective, by priority", () =>
  forSeeds(200, async ({ int, pick }) => {
    const rows = times(4, (i) => [
      `c${i}`,
      {
        [pick(["min", "max", "equal"])]: int(1, 20),
        weight: pick([1, 2, 3, undefined]),
        priority: pick([1, 2, "weak"]),
      },
    ]);
    const column = () =>
      Object.fromEntries([...rows.map(([name]) => [name, int(1, 9)]), ["total", 1], ["gain", int(0, 1)]]);
    const model = {
      optimize: "gain",
      opType: "max",
      constraints: { ...Object.fromEntries(rows), total: { max: 9 } },
      variables: { a: column(), b: column(), c: column() },
    };
    const levels = (values) => {
      const total = (attribute) =>
        Object.entries(model.variables).reduce(
          (sum, [name, column]) => sum + column[attribute] * (values[name] ?? 0),
          0,
        );
      const miss = ([name, { equal, min = equal ?? -Infinity, max = equal ?? Infinity, weight = 1 }]) =>
        weight * Math.max(0, min - total(name), total(name) - max);
      return [
        -total("gain"),
        ...[1, 2, "weak"].map((level) =>
          rows.filter(([, row]) => row.priority === level).reduce((sum, row) => sum + miss(row), 0),
        ),
      ];
    };
    const [ours, theirs] = [await solved(model), jsLpSolver.Solve(model)];
    assertClose(ours.objectiveValue, theirs.result);
    const lead = levels(theirs)
      .map((value, k) => value - levels(ours.variables)[k])
      .find((gap) => Math.abs(gap) > 1e-5);
    assert.ok(!(lead < 0), JSON.stringify(model));
  }));

test("their gaps and time limits are honoured, tuning is remarked on, and what we lack is refused by name", async () => {
  const { direction, objective, integers, binaries, ...hard } = forYalps(marketSplit().model);
  hard.variables.base = { objective: 1000, one: 1 };
  hard.constraints.one = { equal: 1 };
  const [asYalps, asJs] = [
    { ...hard, direction, objective, binaries },
    { ...hard, optimize: objective, binaries: flags(binaries) },
  ];
  const small = { objective: { direction: 2, vars: [{ name: "x", coef: 1 }] }, subjectTo: [], binaries: ["x"] };
  for (const [model, status, mention] of [
    [{ ...asYalps, options: { timeout: 50, maxPivots: 9 } }, "FEASIBLE", ["0.05 s", 'no effect here: "maxPivots"']],
    [{ model: asYalps, options: { tolerance: 0.9 } }, "OPTIMAL", ["within the gap"]],
    [{ ...asJs, timeout: 50, name: "split", background: "A story." }, "FEASIBLE", ["0.05 s"]],
    [{ ...asJs, options: { tolerance: 0.9, useMIRCuts: true } }, "OPTIMAL", ["within the gap", "useMIRCuts"]],
    [{ ...small, options: { tmlim: 3, mipgap: 0.1, presol: false } }, "OPTIMAL", ["presol"]],
    [{ ...asYalps, binaries: ["nobody"] }, "OPTIMAL", ['"nobody"']],
    [{ ...asJs, optimize: { a: "max", b: "min" } }, "INCOMPATIBLE_OPTIONS", ['"optimize"']],
    [{ ...asJs, opType: "maximize" }, "MODEL_INVALID", ["would minimise"]],
    [{ ...asJs, opType: undefined, opTyp: "max" }, "MODEL_INVALID", ['"opType"']],
    [{ ...asYalps, integer: ["x"] }, "MODEL_INVALID", ['"integers"']],
    [{ ...small, bounds: [{ name: "x", type: 9 }] }, "MODEL_INVALID", ["bounds[0]", "GLP_DB"]],
  ])
    assertPart(await solved(model), { status: `MPSOLVER_${status}`, statusStrMentions: mention });
});
