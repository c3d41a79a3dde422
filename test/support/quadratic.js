// Random quadratic models whose right answers are known without a solver.
import { GLOP, SCIP, times } from "./models.js";
import { activity, objective } from "./oracle.js";

/** A quadratic as { constant, linear: [], products: [[a, b, q], …] }, over n variables. */
const zero = (n) => ({ constant: 0, linear: times(n, () => 0), products: [] });

/** Adds weight · (a·x + a0)·(b·x + b0), where each factor is [constant, …coefficients]. */
function addProduct(form, weight, [a0, ...a], [b0, ...b]) {
  form.constant += weight * a0 * b0;
  for (const j of a.keys()) {
    form.linear[j] += weight * (a0 * b[j] + b0 * a[j]);
    for (const k of b.keys()) if (a[j] * b[k] !== 0) form.products.push([j, k, weight * a[j] * b[k]]);
  }
  return form;
}

const valueAt = ({ constant, linear, products }, x) =>
  products.reduce(
    (sum, [a, b, q]) => sum + q * x[a] * x[b],
    linear.reduce((sum, c, j) => sum + c * x[j], constant),
  );

function gradientAt({ linear, products }, x) {
  const gradient = [...linear];
  for (const [a, b, q] of products) {
    gradient[a] += q * x[b];
    gradient[b] += q * x[a];
  }
  return gradient;
}

const factors = (products) => ({ qvar1Index: products.map(([a]) => a), qvar2Index: products.map(([, b]) => b) });

function asRow({ constant, linear, products }, { lowerBound, upperBound }) {
  const varIndex = [...linear.keys()].filter((j) => linear[j] !== 0);
  const row = { varIndex, coefficient: varIndex.map((j) => linear[j]), ...factors(products) };
  if (lowerBound !== undefined) row.lowerBound = lowerBound - constant;
  if (upperBound !== undefined) row.upperBound = upperBound - constant;
  return { quadraticConstraint: { ...row, qcoefficient: products.map(([, , q]) => q) } };
}

function withObjective(model, { constant, linear, products }, sign = 1) {
  for (const [j, v] of model.variable.entries()) v.objectiveCoefficient = sign * linear[j];
  const quadraticObjective = { ...factors(products), coefficient: products.map(([, , q]) => sign * q) };
  return {
    ...model,
    maximize: sign < 0,
    objectiveOffset: sign * constant,
    ...(products.length > 0 && { quadraticObjective }),
  };
}

const affine = ({ int, chance }, n) => [
  chance(0.5) ? int(-4, 4) : 0,
  ...times(n, () => (chance(1.6 / n) ? int(-3, 3) : 0)),
];
const single = (n, j, shift = 0) => [shift, ...times(n, (k) => Number(k === j))];

function squares(random, n, count, form = zero(n)) {
  for (const factor of times(count, () => affine(random, n)))
    addProduct(form, random.pick([1, 1, 2, 0.5, 0.3]), factor, factor);
  return form;
}

/** A quadratic of any kind: convex, concave, a cone, or neither. */
function anyForm(random, n) {
  const { int, pick, chance } = random;
  const kind = pick(["convex", "convex", "concave", "cone", "rotated", "products", "products"]);
  const form = kind === "products" ? zero(n) : squares(random, n, int(kind === "rotated" ? 0 : 1, 3));
  const one = () => single(n, int(0, n - 1), pick([0, 0, 2]));
  if (kind === "concave") return { ...form, products: form.products.map(([a, b, q]) => [a, b, -q]) };
  if (kind === "cone")
    return addProduct(
      form,
      -int(1, 4),
      ...times(
        2,
        (
          (t) => () =>
            t
        )(one()),
      ),
    );
  if (kind === "rotated") return addProduct(form, -int(1, 4), one(), one());
  for (let k = kind === "products" ? int(1, 4) : 0; k > 0; k--) addProduct(form, int(-5, 5), one(), one());
  if (chance(0.6)) form.linear = form.linear.map((c) => c + int(-6, 6));
  return form;
}

/** A model of any kind over a small box. The variables are integers with the chance given. */
export function boxedQuadratic(random, integerChance, n = random.int(1, 5)) {
  const { int, pick, chance } = random;
  const variable = times(n, () => {
    const [lowerBound, upperBound] = pick([
      [0, 1],
      [0, 1],
      [0, 4],
      [-2, 2],
      [1, 5],
      [-4, -1],
      [-3, 0],
      [2, 2],
    ]);
    return { lowerBound, upperBound, isInteger: chance(integerChance) };
  });
  const point = variable.map((v) => int(v.lowerBound, v.upperBound));
  const around = (at) =>
    pick([
      { upperBound: at + pick([0, 0, 2, 7, -1]) },
      { upperBound: at + 3 },
      { lowerBound: at - int(0, 3) },
      { lowerBound: at, upperBound: at + pick([0, 4]) },
    ]);
  const constraint = times(int(0, 2), () => {
    const row = { varIndex: [...point.keys()], coefficient: point.map(() => int(-3, 3)) };
    return { ...row, ...around(activity(row, point)) };
  });
  const [z, x] = [
    variable.findIndex((v) => v.isInteger && v.upperBound === 1),
    variable.findLastIndex((v) => v.lowerBound === 0),
  ];
  if (z >= 0 && x !== z && chance(0.5))
    constraint.push({ varIndex: [x, z], coefficient: [1, -pick([3, 4, 100])], upperBound: 0 });
  const generalConstraint = times(pick([0, 1, 1, 2]), () => {
    const form = anyForm(random, n);
    return asRow(form, chance(0.3) ? { upperBound: 0 } : around(valueAt(form, point)));
  });
  const goal = chance(0.25) ? { ...zero(n), linear: point.map(() => int(-9, 9)) } : anyForm(random, n);
  return {
    model: withObjective({ variable, constraint, generalConstraint }, goal, pick([1, 1, -1])),
    solverType: SCIP,
  };
}

/**
 * A convex model that is built around a point and multipliers, so that they meet the conditions of optimality. Its
 * objective may be singular or linear, and its rows are ellipsoids, paraboloids and cones.
 */
export function plantedConvex(random) {
  const { int, pick, chance } = random;
  const n = int(1, 8);
  const unit = pick([1, 1, 1, 0.1, 30]);
  const x = times(n, () => unit * int(-5, 5));
  const price = () => pick([0, int(1, 4)]);
  const variable = x.map(() => ({}));
  const goal = squares(random, n, pick([0, 1, 2, n + 1]));
  const wanted = x.map(() => 0);
  const pull = (gradient, by) => {
    for (const [j, g] of gradient.entries()) wanted[j] -= by * g;
  };
  const generalConstraint = times(pick([0, 1, 1, 2, 3]), () => {
    const [form, by] = [squares(random, n, int(1, 3)), price()];
    const norm = valueAt(form, x);
    if (norm > 0 && chance(0.5)) {
      // Each factor of the cone's other side is a new variable, whose cost balances its part of the gradient.
      const sides = chance(0.5) ? [Math.sqrt(norm)] : [norm / 2, 2];
      const [y, z = y] = sides.map((value) => variable.push({ lowerBound: 0 }) && x.push(value + (by ? 0 : 1)) - 1);
      for (const _ of sides) wanted.push(0);
      form.products.push([y, z, -1]);
      form.linear = x.map((_, j) => form.linear[j] ?? 0);
      pull(gradientAt(form, x), by);
      return asRow(form, { upperBound: 0 });
    }
    if (norm === 0 || chance(0.5)) form.linear = form.linear.map((c) => c + int(-3, 3));
    pull(gradientAt(form, x), by);
    return asRow(form, { upperBound: valueAt(form, x) + (by ? 0 : int(1, 9)) });
  });
  const constraint = times(int(0, n), () => {
    const [row, by] = [{ varIndex: times(n, (j) => j), coefficient: times(n, () => int(-3, 3)) }, price()];
    const at = activity(row, x);
    pull(row.coefficient, by);
    return { ...row, upperBound: at + (by ? 0 : int(0, 5)), ...(chance(0.2) && { lowerBound: at }) };
  });
  for (let j = 0; j < n; j++) {
    const by = chance(0.3) ? int(1, 4) : 0;
    wanted[j] += by;
    if (by || chance(0.4)) variable[j].lowerBound = x[j] - (by ? 0 : int(1, 9));
    if (chance(0.3)) variable[j].upperBound = x[j] + int(1, 9);
  }
  goal.linear = x.map((_, j) => goal.linear[j] ?? 0);
  const gradient = gradientAt(goal, x);
  goal.linear = goal.linear.map((c, j) => c + wanted[j] - gradient[j]);
  const model = withObjective({ variable, constraint, generalConstraint }, goal, pick([1, -1]));
  const solverType = generalConstraint.length === 0 && chance(0.7) ? GLOP : SCIP;
  return { request: { model, solverType }, optimum: objective(model, x) };
}

/** Points across the box: every value of the integers, and so many steps of the others. */
export function gridOf({ variable }, steps) {
  const valuesOf = ({ lowerBound, upperBound, isInteger }) => {
    const count = isInteger ? upperBound - lowerBound : lowerBound < upperBound ? steps : 0;
    return times(count + 1, (k) => lowerBound + (k * (upperBound - lowerBound)) / (count || 1));
  };
  return variable.reduce((points, v) => points.flatMap((x) => valuesOf(v).map((value) => [...x, value])), [[]]);
}

/** The same model in other units: each continuous variable, each quadratic row and the objective get a factor. */
export function inOtherUnits({ model, ...request }, factor) {
  const units = model.variable.map((v) => (v.isInteger ? 1 : factor()));
  const money = factor();
  const sides = ({ lowerBound, upperBound }, by) => ({
    ...(lowerBound !== undefined && { lowerBound: lowerBound * by }),
    ...(upperBound !== undefined && { upperBound: upperBound * by }),
  });
  const row = (given, by) => ({
    ...given,
    ...sides(given, by),
    coefficient: given.coefficient.map((a, k) => (a * by) / units[given.varIndex[k]]),
  });
  const products = (part, list, by) =>
    list.map((q, k) => (q * by) / units[part.qvar1Index[k]] / units[part.qvar2Index[k]]);
  const { quadraticObjective: q } = model;
  const changed = {
    ...model,
    objectiveOffset: model.objectiveOffset * money,
    variable: model.variable.map((v, j) => ({
      ...v,
      ...sides(v, units[j]),
      objectiveCoefficient: (v.objectiveCoefficient * money) / units[j],
    })),
    constraint: model.constraint.map((given) => row(given, 1)),
    generalConstraint: model.generalConstraint.map(({ quadraticConstraint: given }) => {
      const by = factor();
      return { quadraticConstraint: { ...row(given, by), qcoefficient: products(given, given.qcoefficient, by) } };
    }),
    ...(q && { quadraticObjective: { ...q, coefficient: products(q, q.coefficient, money) } }),
  };
  return { request: { ...request, model: changed }, money };
}
