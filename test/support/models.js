// Small requests and seeded generators that several tests share.

/** A seeded source of numbers (mulberry32). */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
  const int = (least, most) => least + Math.floor(next() * (most - least + 1));
  return { next, int, chance: (p) => next() < p, pick: (items) => items[int(0, items.length - 1)] };
}

export const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
export const SCIP = "SCIP_MIXED_INTEGER_PROGRAMMING";
export const GLOP = "GLOP_LINEAR_PROGRAMMING";
export const binary = (objectiveCoefficient = 0) => ({
  lowerBound: 0,
  upperBound: 1,
  isInteger: true,
  objectiveCoefficient,
});

/** max 5x + 4y with 6x + 4y ≤ 24 and x + 2y ≤ 6: 21 at (3, 1.5) as an LP, 20 at (4, 0) as a MIP. */
export const workshop = (fields = {}) => ({
  model: {
    maximize: true,
    variable: [
      { name: "tables", lowerBound: 0, upperBound: 10, objectiveCoefficient: 5, isInteger: true },
      { name: "chairs", lowerBound: 0, upperBound: 10, objectiveCoefficient: 4, isInteger: true },
    ],
    constraint: [
      { name: "wood", varIndex: [0, 1], coefficient: [6, 4], upperBound: 24 },
      { name: "labour", varIndex: [0, 1], coefficient: [1, 2], upperBound: 6 },
    ],
  },
  solverType: SCIP,
  ...fields,
});

export const WORKSHOP_LP = `Maximize
 profit: 5 tables + 4 chairs
Subject To
 wood: 6 tables + 4 chairs <= 24
 labour: tables + 2 chairs <= 6
Bounds
 tables <= 10
 chairs <= 10
General
 tables chairs
End
`;

export const WORKSHOP_MPS = `NAME workshop
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 L  labour
COLUMNS
    MARKER    'MARKER'  'INTORG'
    tables    profit    5   wood   6
    tables    labour    1
    chairs    profit    4   wood   4
    chairs    labour    2
    MARKER    'MARKER'  'INTEND'
RHS
    RHS       wood      24  labour 6
BOUNDS
 UP BND       tables    10
 UP BND       chairs    10
ENDATA
`;

/** Market split: feasible points are everywhere, and no solver proves the best one in hours. */
export function marketSplit(fields = {}, rows = 6) {
  const random = seeded(rows);
  const n = 10 * (rows - 1);
  const slack = () => ({ lowerBound: 0, objectiveCoefficient: 1 });
  const constraint = times(rows, (i) => {
    const weights = times(n, () => random.int(0, 99));
    const half = Math.floor(weights.reduce((a, b) => a + b) / 2);
    return { varIndex: [...weights.keys(), n + i], coefficient: [...weights, 1], lowerBound: half, upperBound: half };
  });
  return {
    model: { variable: [...times(n, () => binary()), ...times(rows, slack)], constraint },
    solverType: SCIP,
    ...fields,
  };
}

/** A packing LP, feasible at 0, that takes hundreds of pivots. */
export function packingLp(size, fields = {}, perRow = 12) {
  const random = seeded(size);
  const constraint = times(size, () => {
    const varIndex = [...new Set(times(perRow, () => random.int(0, size - 1)))];
    return { varIndex, coefficient: varIndex.map(() => random.int(1, 50)), upperBound: random.int(100, 500) };
  });
  const variable = times(size, () => ({ lowerBound: 0, upperBound: 20, objectiveCoefficient: random.int(1, 50) }));
  return { model: { maximize: true, variable, constraint }, solverType: GLOP, ...fields };
}

/** A random covering problem that has a solution. */
export function covering(variables, rows, perRow, isInteger = true) {
  const { int } = seeded(variables);
  const constraint = times(rows, () => {
    const varIndex = [...new Set(times(perRow, () => int(0, variables - 1)))];
    return { varIndex, coefficient: varIndex.map(() => int(1, 3)), lowerBound: Math.min(3, varIndex.length) };
  });
  const variable = times(variables, () => ({ ...binary(int(1, 99)), isInteger }));
  return { model: { variable, constraint }, solverType: isInteger ? SCIP : GLOP };
}
