// The public benchmark models, which are kept outside the project.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { GLOP, SCIP } from "../support/models.js";
import { stockHighs } from "../support/stock.js";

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

/** The larger public models of these folders, each read when its turn comes. */
export function* realModels(folders, isChosen = () => true) {
  for (const entry of JSON.parse(readFileSync(join(SHARED, "real/expected.json"), "utf8"))) {
    const [folder, file] = entry.file.split("/");
    const name = file.replace(".mps.gz", "");
    if (!folders.includes(folder) || !isChosen(name)) continue;
    const model = readWithHighs(gunzipSync(readFileSync(join(SHARED, "real", entry.file))));
    const solverType = model.variable.some((v) => v.isInteger) ? SCIP : GLOP;
    yield { ...entry, name, request: { model, solverType } };
  }
}

/** The same for a folder with quadratic rows, which stock HiGHS doesn't read. They go through our own reader. */
export async function* quadraticModels(folder, isChosen = () => true) {
  const { local } = await import("../support/local.js");
  for (const entry of JSON.parse(readFileSync(join(SHARED, "real/expected.json"), "utf8"))) {
    const [own, name] = entry.file.split(/[/.]/);
    if (own !== folder || !isChosen(name)) continue;
    const init = {
      method: "POST",
      body: readFileSync(join(SHARED, "real", entry.file)),
      headers: { accept: "application/json" },
    };
    const numeric = (_, value) => (/^-?Infinity$/.test(value) ? undefined : value);
    const { model } = JSON.parse(await (await local.fetch("/v1/convert", init)).text(), numeric);
    model.constraint = model.constraint.map((row) => ({ varIndex: [], coefficient: [], ...row }));
    yield { ...entry, name, request: { model, solverType: folder === "qp" ? GLOP : SCIP } };
  }
}
