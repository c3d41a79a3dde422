// Changes to a model in ProtoJSON. `changed` applies them the plain way, and shares no code with the product.
import { seeded, times } from "./models.js";

/** An `MPModelProto` after an `MPModelDeltaProto`, as the specification defines it. */
export function changed(model, { variableOverrides = {}, constraintOverrides = {} }) {
  const [variable, constraint] = [[...model.variable], [...(model.constraint ?? [])]];
  for (const [j, override] of Object.entries(variableOverrides)) variable[j] = { ...variable[j], ...override };
  for (const [i, { varIndex = [], coefficient = [], ...fields }] of Object.entries(constraintOverrides)) {
    const row = constraint[i] ?? {};
    const terms = new Map((row.varIndex ?? []).map((j, k) => [j, row.coefficient[k]]));
    for (const [k, j] of varIndex.entries()) terms.set(j, coefficient[k]);
    if (fields.lowerBound === -Infinity && fields.upperBound === Infinity) terms.clear();
    constraint[i] = { ...row, ...fields, varIndex: [...terms.keys()], coefficient: [...terms.values()] };
  }
  return { ...model, variable, constraint };
}

/** One to three changes of any kind: to bounds, costs, integrality and terms, and new variables and rows. */
export function randomDelta({ int, pick, chance }, { variable, constraint = [] }, { isMip, isKept = () => false }) {
  const [variableOverrides, constraintOverrides] = [{}, {}];
  let [n, m] = [variable.length, constraint.length];
  const terms = () => {
    const varIndex = [...new Set([int(0, n - 1), int(0, n - 1), int(0, n - 1)])];
    return { varIndex, coefficient: varIndex.map(() => int(-4, 4)) };
  };
  const side = (open) =>
    pick([
      { lowerBound: int(-6, 3) },
      { upperBound: int(-2, 9) },
      ...(open ? [{ lowerBound: -Infinity }, { upperBound: Infinity }] : []),
    ]);
  const changeVariable = (make) => {
    const j = int(0, variable.length - 1);
    variableOverrides[j] = { ...variableOverrides[j], ...make(j) };
  };
  const changeRow = (override) => m > 0 && Object.assign(constraintOverrides, { [int(0, m - 1)]: override });
  const kinds = [
    () => changeVariable(() => ({ objectiveCoefficient: int(-9, 9) })),
    () => changeVariable(() => ({ objectiveCoefficient: int(-9, 9) })),
    () => changeVariable((j) => (isKept(j) ? pick([{ lowerBound: 1 }, { upperBound: 0 }]) : side(!isMip))),
    () =>
      changeVariable((j) =>
        isKept(j) ? {} : { isInteger: chance(0.5), lowerBound: int(-4, 0), upperBound: int(0, 4) },
      ),
    () => changeRow(side(true)),
    () => changeRow(side(true)),
    () => changeRow(terms()),
    () => changeRow({ lowerBound: -Infinity, upperBound: Infinity }),
    () => Object.assign(constraintOverrides, { [m++]: { ...terms(), ...side(false) } }),
    () => {
      variableOverrides[n++] = { lowerBound: int(-2, 0), upperBound: int(0, 3), objectiveCoefficient: int(-5, 5) };
      changeRow({ varIndex: [n - 1], coefficient: [int(1, 3)] });
    },
  ];
  for (let count = pick([1, 1, 2, 3]); count > 0; count--) pick(kinds)();
  return { variableOverrides, constraintOverrides };
}

/** Each changes one cost, one variable's bound or one row's bound. Half of the variables are ones that x uses. */
export function singleChanges({ variable, constraint }, x, count, seed) {
  const { int, next, pick, chance } = seeded(seed);
  const all = [...variable.keys()];
  const used = all.filter((j) => x[j] > (variable[j].lowerBound ?? 0) + 1e-6);
  const among = (test) => pick((chance(0.5) && used.some(test) ? used : all).filter(test));
  const limits = [...constraint.keys()].filter((i) => constraint[i].lowerBound !== constraint[i].upperBound);
  const moved = (value) => value + pick([-1, 1]) * Math.max(1, Math.round(0.2 * next() * Math.abs(value)));
  const cost = () => {
    const j = among((j) => variable[j].objectiveCoefficient);
    return { variableOverrides: { [j]: { objectiveCoefficient: variable[j].objectiveCoefficient * (0.5 + next()) } } };
  };
  const bound = () => {
    const j = among(() => true);
    const least = variable[j].lowerBound ?? 0;
    const override = used.includes(j) ? { upperBound: Math.floor((least + x[j]) / 2) } : { lowerBound: least + 1 };
    return { variableOverrides: { [j]: override } };
  };
  const limit = () => {
    const i = pick(limits);
    const side = Number.isFinite(constraint[i].upperBound) ? "upperBound" : "lowerBound";
    return { constraintOverrides: { [i]: { [side]: moved(constraint[i][side]) } } };
  };
  return times(count, () => [cost, bound, limit][int(0, limits.length > 0 ? 2 : 1)]());
}

export const WORKSHOP = {
  maximize: "5 tables + 4 chairs",
  subjectTo: { wood: "6 tables + 4 chairs <= 24", labour: "tables + 2 chairs <= 6" },
};

/** 21 for the base; 25.5 at (4.5, 0.75), and 27 at (3, 1.5). */
export const WHAT_IF = {
  base: WORKSHOP,
  scenarios: {
    "more wood": { constraints: { wood: { upper: 30 } } },
    "dear tables": { variables: { tables: { cost: 7, upper: 3 } } },
    impossible: { constraints: { order: "tables >= 5" } },
  },
};
