// MathOpt requests, as its Python client sends them.
import assert from "node:assert/strict";
import { fromJson } from "@bufbuild/protobuf";
import { SolveMathOptModelResponseSchema } from "../../src/gen/ortools/service/v1/optimization_pb.ts";
import { AS_JSON, toJsonText } from "./client.js";
import { local } from "./local.js";
import { lowerOf, upperOf } from "./oracle.js";

export const MATHOPT = "/v1/mathopt:solveMathOptModel";
/** Ids with gaps. */
export const idOf = (place) => String(3 * place + 2);

export function vector(index, values) {
  const order = [...index.keys()].sort((a, b) => index[a] - index[b]);
  return { ids: order.map((k) => idOf(index[k])), values: order.map((k) => values[k]) };
}

/** The linear part of an `MPModelProto`. */
export function toMathOpt({ variable, constraint = [], maximize = false, objectiveOffset = 0 }) {
  const bounded = (items) => ({
    ids: items.map((_, k) => idOf(k)),
    lowerBounds: items.map(lowerOf),
    upperBounds: items.map(upperOf),
  });
  const rows = constraint.map((row) => vector(row.varIndex ?? [], row.coefficient ?? []));
  return {
    variables: { ...bounded(variable), integers: variable.map((v) => v.isInteger === true) },
    objective: {
      maximize,
      offset: objectiveOffset,
      linearCoefficients: vector(
        [...variable.keys()],
        variable.map((v) => v.objectiveCoefficient ?? 0),
      ),
    },
    linearConstraints: bounded(constraint),
    linearConstraintMatrix: {
      rowIds: rows.flatMap(({ ids }, i) => ids.map(() => idOf(i))),
      columnIds: rows.flatMap(({ ids }) => ids),
      coefficients: rows.flatMap(({ values }) => values),
    },
  };
}

/** Fails on a field that upstream's schema lacks, and on an error that is not in Google's form. */
export async function mathOpt(request, { host = local, headers = {} } = {}) {
  const body = request instanceof Uint8Array ? request : toJsonText(request);
  const response = await host.fetch(MATHOPT, { method: "POST", body, headers: { ...AS_JSON, ...headers } });
  const json = await response.json();
  if (response.ok) fromJson(SolveMathOptModelResponseSchema, json);
  else assert.deepEqual(json, { error: { code: response.status, message: String(json.error.message) } });
  const { reason = "", limit = "" } = json.result?.termination ?? {};
  assert.equal(/_(?:REASON_FEASIBLE|NO_SOLUTION_FOUND)$/.test(reason), limit !== "");
  const ending = `${reason.replace("TERMINATION_REASON_", "")} ${limit.replace("LIMIT_", "")}`.trim();
  return {
    http: response.status,
    ...json,
    ...json.result,
    ending,
    primal: json.result?.solutions?.[0]?.primalSolution,
  };
}
