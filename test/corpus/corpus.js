// The public benchmark models, which are kept outside the project.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import loadHighs from "highs";

export const SHARED = resolve(process.env.SHARED_DIR ?? join(import.meta.dirname, "../../../shared"));
const index = join(SHARED, "corpus/expected.json");
if (!existsSync(index))
  throw new Error(`There is no corpus at ${SHARED}. Set SHARED_DIR to a folder with corpus/expected.json.`);

export const CORPUS = JSON.parse(readFileSync(index, "utf8")).map((entry) => ({
  ...entry,
  set: entry.file.split("/")[0],
  name: entry.file.split(/[/.]/)[1],
  isMip: entry.solverType.includes("INTEGER"),
  gzipped: () => readFileSync(join(SHARED, "corpus", entry.file)),
}));

export const stockHighs = await loadHighs();

/** A file as stock HiGHS reads it, as ProtoJSON: a second opinion on our readers and writers. */
export function readWithHighs(data, format = "mps") {
  return stockHighs.withModel({ format, data }, (session) => {
    const { colCost, colLower, colUpper, integrality, rowLower, rowUpper, matrix, offset, sense } =
      session.getModel("csr");
    const bounds = (lower, upper) => ({
      ...(lower > -Infinity && { lowerBound: lower }),
      ...(upper < Infinity && { upperBound: upper }),
    });
    const part = (values, i) => Array.from(values.subarray(matrix.starts[i], matrix.starts[i + 1]));
    return {
      maximize: sense === -1,
      objectiveOffset: offset,
      variable: Array.from(colCost, (cost, j) => ({
        ...bounds(colLower[j], colUpper[j]),
        objectiveCoefficient: cost,
        ...(integrality[j] && { isInteger: true }),
      })),
      constraint: Array.from(rowLower, (lower, i) => ({
        ...bounds(lower, rowUpper[i]),
        varIndex: part(matrix.indices, i),
        coefficient: part(matrix.values, i),
      })),
    };
  });
}

export const requestOf = (entry) => ({
  model: readWithHighs(gunzipSync(entry.gzipped())),
  solverType: entry.solverType,
});

/** A ProtoJSON model in the form that stock HiGHS takes. */
export function toHighs({ variable, constraint, maximize, objectiveOffset = 0 }) {
  const column = (items, field, standard) => Float64Array.from(items, (item) => item[field] ?? standard);
  const starts = [0];
  for (const row of constraint) starts.push(starts.at(-1) + (row.varIndex?.length ?? 0));
  const size = { numCols: variable.length, numRows: constraint.length };
  return {
    ...size,
    sense: maximize ? -1 : 1,
    offset: objectiveOffset,
    colCost: column(variable, "objectiveCoefficient", 0),
    colLower: column(variable, "lowerBound", -Infinity),
    colUpper: column(variable, "upperBound", Infinity),
    rowLower: column(constraint, "lowerBound", -Infinity),
    rowUpper: column(constraint, "upperBound", Infinity),
    matrix: {
      ...size,
      format: "csr",
      starts: Int32Array.from(starts),
      indices: Int32Array.from(constraint.flatMap((row) => row.varIndex ?? [])),
      values: Float64Array.from(constraint.flatMap((row) => row.coefficient ?? [])),
    },
    ...(variable.some((v) => v.isInteger) && {
      integrality: Int32Array.from(variable, (v) => Number(v.isInteger ?? false)),
    }),
  };
}

export function solveWithStock(data, options = {}) {
  return stockHighs.withModel((session) => {
    session.options.set({ output_flag: false, ...options });
    session.passModel(data);
    const { modelStatus } = session.run();
    const hasPoint = session.info.get("primal_solution_status") === 2;
    return {
      isOptimal: modelStatus === 7,
      isInfeasible: modelStatus === 8,
      x: hasPoint ? session.getSolution().colValue : undefined,
      objective: session.getObjectiveValue(),
    };
  });
}
