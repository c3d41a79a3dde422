// Files that glpsol, cbc, lp_solve and PuLP write from random models with awkward names, and their reading of ours.
// MODELS=1000 runs more of them.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { post } from "../support/client.js";
import { scratchFolder } from "../support/hosts.js";
import { local, solved } from "../support/local.js";
import { SCIP, seeded, times } from "../support/models.js";
import { missing, pythonWith, tool } from "../support/tools.js";

const COUNT = Number(process.env.MODELS ?? 12);
const NAMES = `x y2 bin end gen st min max free bounds binary general semi sos int sec inf infinity e1 E12x 2x4 4x4 3d
  start_08:30 a:b x[1] x[1,2] ship[new-york] x(3,4) cut[2*4] a*b a.b a{1} n#1 a&b a'b a@b x~1 p%q a|b a^2 RHS ROWS
  BOUNDS MARKER S1 End Generals subject to long_name_of_more_than_eight_characters café`.split(/\s+/);
const python = pythonWith("pulp");
const absent = [...missing("glpsol", "cbc", "lp_solve"), ...(python ? [] : ["PuLP"])];

/** Feasible at a known point. Each variable has a row that bounds it, so its own bounds can be of any kind. */
function randomModel(seed) {
  const { int } = seeded(seed);
  const pool = [...NAMES];
  const name = () => pool.splice(int(0, pool.length - 1), 1)[0];
  const number = () => [1, -1, int(1, 18) / 2, -int(1, 18) / 2][int(0, 3)];
  const point = times(int(2, 5), () => int(-4, 6));
  const variable = point.map((at) => ({
    name: name(),
    objectiveCoefficient: number(),
    isInteger: int(0, 1) === 1,
    ...[{}, { lowerBound: Math.min(0, at) }, { upperBound: at + 1 }, { lowerBound: at - 2, upperBound: at + 3 }][
      int(0, 3)
    ],
  }));
  const row = (varIndex, coefficient, kind) => {
    const sum = varIndex.reduce((total, j, k) => total + coefficient[k] * point[j], 0);
    const [lowerBound, upperBound] = [sum - int(1, 9), sum + int(1, 9)];
    const sides = [{ lowerBound, upperBound }, { lowerBound }, { upperBound }, { lowerBound: sum, upperBound: sum }][
      kind
    ];
    return { name: name(), varIndex, coefficient, ...sides };
  };
  const constraint = [
    ...point.map((_, j) => row([j], [1], 0)),
    ...times(int(1, 3), () => row([...point.keys()], point.map(number), int(0, 3))),
  ];
  return { maximize: int(0, 1) === 1, objectiveOffset: [0, 7.5, -3][int(0, 2)], variable, constraint };
}

/** The model as the programs take it in, under its own names. It shares no code with the product's writer. */
function plainMps({ variable, constraint }, sign, rhs) {
  const has = (item, side) => `${side}Bound` in item;
  const columns = variable.map((v, j) => {
    const entries = constraint.flatMap((row) =>
      row.varIndex.includes(j) ? [[row.name, row.coefficient[row.varIndex.indexOf(j)]]] : [],
    );
    const lines = [["goal", sign * v.objectiveCoefficient], ...entries]
      .map(([row, value]) => ` ${v.name} ${row} ${value}`)
      .join("\n");
    return v.isInteger ? ` M 'MARKER' 'INTORG'\n${lines}\n M 'MARKER' 'INTEND'` : lines;
  });
  const ranged = constraint.filter((row) => row.upperBound > row.lowerBound);
  const bounds = variable.flatMap((v) =>
    has(v, "lower") || has(v, "upper")
      ? [
          has(v, "lower") ? ` LO B ${v.name} ${v.lowerBound}` : ` MI B ${v.name}`,
          has(v, "upper") ? ` UP B ${v.name} ${v.upperBound}` : ` PL B ${v.name}`,
        ]
      : [` FR B ${v.name}`],
  );
  return [
    ["NAME random FREE", "ROWS", " N goal"],
    constraint.map((row) => ` ${row.lowerBound === row.upperBound ? "E" : has(row, "lower") ? "G" : "L"} ${row.name}`),
    [
      "COLUMNS",
      ...columns,
      "RHS",
      ` R goal ${rhs}`,
      ...constraint.map((row) => ` R ${row.name} ${row.lowerBound ?? row.upperBound}`),
    ],
    [
      "RANGES",
      ...ranged.map((row) => ` G ${row.name} ${row.upperBound - row.lowerBound}`),
      "BOUNDS",
      ...bounds,
      "ENDATA",
      "",
    ],
  ]
    .flat()
    .join("\n");
}

const OBJECTIVES = {
  glpsol: (file) =>
    /Objective:\s+\S+ = (\S+)/.exec(
      tool("glpsol", [file.endsWith(".lp") ? "--lp" : "--freemps", file, "-o", `${file}.out`]).status === 0 &&
        readFileSync(`${file}.out`, "utf8"),
    )?.[1],
  cbc: (file) =>
    /^Optimal - objective value (\S+)/.exec(
      tool("cbc", [file, "-preprocess", "off", "-solve", "-solu", `${file}.out`]) &&
        existsSync(`${file}.out`) &&
        readFileSync(`${file}.out`, "utf8"),
    )?.[1],
  lp_solve: (file) =>
    /objective function: (\S+)/.exec(
      tool("lp_solve", ["-fmps", file, "-S1", "-timeout", "5", "-wfmps", `${file}.copy`]).text,
    )?.[1],
};

test("other programs' files solve to the same objective here, and they read ours", {
  skip: absent.length > 0 && `not installed: ${absent}`,
}, async (t) => {
  const folder = scratchFolder();
  const cases = [];
  const [tally, faults] = [{}, []];
  const isClose = (a, b) => Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(b));
  function record(kind, outcome, detail) {
    tally[kind] = { ...tally[kind], [outcome]: (tally[kind]?.[outcome] ?? 0) + 1 };
    if (outcome === "wrong") faults.push(`${kind}: ${detail}`);
  }
  async function weRead(kind, file, wanted) {
    if (!existsSync(file)) return record(kind, "not written");
    const { objectiveValue, statusStr } = await solved(readFileSync(file), "?relative_mip_gap=0");
    if (isClose(objectiveValue, wanted)) return record(kind, "same");

    const bytes = readFileSync(file);
    record(
      kind,
      "wrong",
      `${objectiveValue} for ${wanted}: ${statusStr}\n${bytes[0] === 0x1f ? gunzipSync(bytes) : bytes}`,
    );
  }

  for (let seed = 1; seed <= COUNT; seed++) {
    const model = randomModel(seed);
    const request = { model, solverType: SCIP };
    const optimum = (await solved(request, "?relative_mip_gap=0")).objectiveValue;
    const [sign, constant] = [model.maximize ? -1 : 1, model.objectiveOffset];
    const path = (name) => join(folder, `${seed}-${name}`);
    const saved = (name, content) => writeFileSync(path(name), content) ?? path(name);
    cases.push({ seed, model, path, optimum, sign, constant });

    // GLPK's and cbc's MPS has no sense, so they get a maximisation negated.
    const glpk = ["--freemps", saved("glpk-in.mps", plainMps(model, sign, sign * constant)), "--check"];
    tool("glpsol", [
      ...glpk,
      "--wlp",
      path("glpk.lp"),
      "--wfreemps",
      path("glpk.mps"),
      "--wmps",
      path("glpk-fixed.mps"),
    ]);
    for (const name of ["glpk.lp", "glpk.mps", "glpk-fixed.mps"]) await weRead(name, path(name), sign * optimum);
    tool("cbc", [
      saved("cbc-in.mps", plainMps(model, sign, -sign * constant)),
      "-presolve",
      "off",
      "-export",
      path("cbc.lp"),
      "-export",
      path("cbc.mps"),
    ]);
    // cbc writes no constant in an LP file.
    await weRead("cbc.lp", path("cbc.lp"), sign * (optimum - constant));
    await weRead("cbc.mps", existsSync(path("cbc.mps")) ? path("cbc.mps") : path("cbc.mps.gz"), sign * optimum);
    const lpSolve = [
      "-fmps",
      saved("lp_solve-in.mps", plainMps(model, 1, constant)),
      "-S1",
      "-timeout",
      "5",
      ...(model.maximize ? ["-max"] : []),
    ];
    for (const [flag, name] of [
      ["-wlp", "lp_solve.lp"],
      ["-wfmps", "lp_solve.mps"],
    ]) {
      tool("lp_solve", [...lpSolve, flag, path(name)]);
      await weRead(name, path(name), optimum);
    }

    for (const [Accept, ending, readers, factor] of [
      ["text/x-mps", "mps", ["glpsol", "cbc", "lp_solve"], sign],
      ["text/x-lp", "lp", ["glpsol", "cbc"], 1],
    ]) {
      const { text } = await post(local, "/v1/convert?portable=true", request, { Accept });
      for (const reader of readers) {
        const file = saved(`for-${reader}.${ending}`, text);
        const value = Number(OBJECTIVES[reader](file));
        // lp_solve's own search misses some optima. The copy that it wrote shows what it had read.
        const copy = reader === "lp_solve" && !isClose(value, factor * optimum);
        if (copy) await weRead("lp_solve read our mps, but missed its optimum", `${file}.copy`, factor * optimum);
        else
          record(
            `${reader} reads our ${ending}`,
            isClose(value, factor * optimum) ? "same" : "wrong",
            `${value} for ${factor * optimum}\n${text}`,
          );
      }
    }
    // PuLP's reader has neither RANGES nor MI.
    const variable = model.variable.map((v) => ("upperBound" in v ? { lowerBound: -99, ...v } : v));
    const oneSided = model.constraint.flatMap(({ lowerBound, upperBound, ...row }) =>
      [
        { ...row, lowerBound },
        { ...row, upperBound },
      ].filter((side) => (side.lowerBound ?? side.upperBound) !== undefined),
    );
    saved(
      "for-pulp.mps",
      (
        await post(
          local,
          "/v1/convert?portable=true",
          { model: { ...model, variable, constraint: oneSided }, solverType: SCIP },
          { Accept: "text/x-mps" },
        )
      ).text,
    );
  }

  const input = JSON.stringify(cases.map(({ seed, model }) => [seed, model]));
  const pulp = tool(python, ["-W", "ignore", "test/formats/pulp_files.py", folder], { input });
  assert.equal(pulp.status, 0, pulp.text);
  for (const { path, optimum, sign, constant } of cases) {
    // PuLP writes no constant.
    for (const name of ["pulp.lp", "pulp.mps", "pulp.json"]) await weRead(name, path(name), optimum - constant);
    await weRead("PuLP reads our mps", path("read.json"), sign * optimum);
  }
  for (const [kind, outcomes] of Object.entries(tally)) t.diagnostic(`${kind}: ${JSON.stringify(outcomes)}`);
  if (process.env.FAULTS) writeFileSync(process.env.FAULTS, faults.join("\n=====\n"));
  assert.deepEqual(faults.slice(0, 1), []);
});
