// Stock HiGHS, as a second opinion that shares nothing with the product but the solver's source.
import loadHighs from "highs";

export const stockHighs = await loadHighs();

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
