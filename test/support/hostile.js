// Tiny models that are made to keep a solver busy. Where one comes with a `point`, that point is feasible.
import { marginModel } from "./margins.js";
import { binary, GLOP, SCIP, times } from "./models.js";

const row = (terms, bounds) => ({ varIndex: terms.map(([j]) => j), coefficient: terms.map(([, a]) => a), ...bounds });
const equal = (side) => ({ lowerBound: side, upperBound: side });
const whole = (bounds, objectiveCoefficient = 0) => ({ ...bounds, isInteger: true, objectiveCoefficient });

/** Bounds that hold 0 to `least`, and reach far past that or have no end. */
function wide({ int, pick }, least = 0) {
  const far = Math.max(least, pick([10 ** int(3, 15), 2 ** 31 - 1, 2 ** 53, 1e30]));
  return pick([
    { lowerBound: 0 },
    { lowerBound: 0 },
    {},
    { lowerBound: 0, upperBound: far },
    { lowerBound: -far, upperBound: far },
  ]);
}

const wild = ({ int, pick, next }, digits) =>
  pick([-1, 1]) * pick([1, int(1, 9), 1 + next()]) * 10 ** int(-digits, digits);

function generalConstraint({ int, pick }, n, flag) {
  const a = int(0, n - 1);
  const others = times(Math.min(2, n - 1), (k) => (a + 1 + k) % n);
  const condition = row(
    [
      [a, int(1, 9)],
      [(a + 1) % n, -int(1, 9)],
    ],
    pick([equal(int(0, 5)), { lowerBound: int(1, 9) }]),
  );
  const product = { qvar1Index: [flag], qvar2Index: [a], qcoefficient: [int(1, 9)] };
  return pick([
    { absConstraint: { varIndex: a, resultantVarIndex: (a + 1) % n } },
    { maxConstraint: { varIndex: others, constant: int(0, 9), resultantVarIndex: a } },
    { minConstraint: { varIndex: others, constant: int(0, 9), resultantVarIndex: a } },
    { sosConstraint: { type: pick(["SOS1_DEFAULT", "SOS2"]), varIndex: times(n, (j) => j) } },
    { indicatorConstraint: { varIndex: flag, varValue: int(0, 1), constraint: condition } },
    { quadraticConstraint: { ...condition, ...product } },
  ]);
}

export const HOSTILE = {
  "cycles that must line up"(random) {
    const { int, pick } = random;
    const time = int(0, 10 ** int(3, 9));
    const periods = times(int(2, 6), () => int(2, pick([70, 2000, 100_000])));
    const variable = [whole(wide(random, time), 1), ...periods.map(() => whole(wide(random, time)))];
    const constraint = periods.map((period, k) =>
      row(
        [
          [0, 1],
          [k + 1, -period],
        ],
        equal(time % period),
      ),
    );
    return { model: { variable, constraint }, point: [time, ...periods.map((period) => Math.floor(time / period))] };
  },
  "equations in large integers"(random) {
    const { int, chance } = random;
    const point = times(int(2, 7), () => int(0, 1000));
    const variable = point.map(() => whole(wide(random, 1000), int(0, 9)));
    const off = chance(0.3) ? 1 : 0;
    const constraint = times(int(1, Math.min(3, point.length - 1)), () => {
      const [digits, factor] = [int(1, 7), chance(0.3) ? 2 : 1];
      const terms = point.map((_, j) => [j, factor * (chance(0.3) ? -1 : 1) * int(1, 10 ** digits)]);
      return row(terms, equal(terms.reduce((sum, [j, a]) => sum + a * point[j], off)));
    });
    return { model: { variable, constraint }, point: off ? undefined : point };
  },
  "bounds that chase each other"(random) {
    const { int, pick, chance } = random;
    const n = int(2, 8);
    const variable = times(n, (j) => ({ ...whole(wide(random), int(-1, 2)), isInteger: j === 0 || chance(0.7) }));
    const rate = () => pick([1, 1, 1 + 10 ** -int(2, 9), 1 - 10 ** -int(2, 9)]);
    const constraint = times(n, (j) =>
      row(
        [
          [j, 1],
          [(j + 1) % n, -rate()],
        ],
        { lowerBound: pick([0, 0, 1, 0.5, 1e-3]) },
      ),
    );
    return { model: { variable, constraint } };
  },
  "a thin strip between integers"(random) {
    const { int, pick } = random;
    const terms = times(int(2, 4), (j) => [
      j,
      pick([int(1, 1e7), 3 * int(1, 99), Math.sqrt(int(2, 99))]) * (j % 2 ? -1 : 1),
    ]);
    const variable = terms.map(([, a]) => whole(wide(random), pick([0, 1, a])));
    return {
      model: { variable, constraint: [row(terms, { lowerBound: 1, upperBound: 1 + pick([1e-5, 0.01, 1, Infinity]) })] },
    };
  },
  "a long chain"({ int, pick, chance }) {
    const [n, factor, isInteger] = [pick([20, 60, 200, 1000]), pick([2, 3, 10, 0.5, 1.125]), chance(0.4)];
    const [bounds, cost] = [pick([{}, { lowerBound: 0 }, { lowerBound: 0, upperBound: int(1, 9) }]), int(0, 1)];
    const variable = times(n, (j) => ({ ...whole(j === 0 ? equal(1) : bounds, cost), isInteger }));
    const sides = pick([equal(1 - factor), { lowerBound: 1 - factor }]);
    const constraint = times(n - 1, (j) =>
      row(
        [
          [j + 1, 1],
          [j, -factor],
        ],
        sides,
      ),
    );
    return { model: { variable, constraint }, point: times(n, () => 1) };
  },
  "a near-tie"(random) {
    const { model } = marginModel(random).request;
    const share = random.pick([0, 0.5, 1]);
    for (const v of model.variable) v.isInteger = random.chance(share);
    return { model };
  },
  "general constraints without bounds"(random) {
    const { int, chance } = random;
    const n = int(2, 6);
    const variable = [
      ...times(n, () => ({ ...whole(wide(random), int(-1, 4)), isInteger: chance(0.6) })),
      binary(int(-5, 5)),
    ];
    const constraint = times(int(0, 2), () =>
      row(
        times(n, (j) => [j, int(-9, 9)]),
        equal(int(-99, 99)),
      ),
    );
    return {
      model: { variable, constraint, generalConstraint: times(int(1, 5), () => generalConstraint(random, n, n)) },
    };
  },
  "numbers of every size"(random) {
    const { int, pick, chance } = random;
    const [n, digits, share] = [int(2, 8), pick([6, 12, 20, 90]), pick([0, 0, 0.5, 1])];
    const variable = times(n, () => ({ ...whole(wide(random), wild(random, digits)), isInteger: chance(share) }));
    const sides = (side) => pick([equal(side), { lowerBound: side }, { upperBound: side }]);
    const constraint = times(int(1, 6), () =>
      row(
        times(n, (j) => [j, chance(0.7) ? wild(random, digits) : 0]),
        sides(wild(random, digits)),
      ),
    );
    return { model: { variable, constraint } };
  },
  "a flat quadratic valley"(random) {
    const { int, chance, pick } = random;
    const weights = times(int(2, 5), () => pick([-1, 1]) * int(1, pick([9, 1000])));
    const pairs = weights.flatMap((_, a) => weights.map((_, b) => [a, b]));
    const target = int(1, 999) + 0.5;
    const variable = weights.map((w) => ({ ...wide(random), objectiveCoefficient: -2 * target * w }));
    // An integer can't be squared, but it can be tied to a variable that is.
    const constraint = [...weights.keys()]
      .filter(() => chance(0.5))
      .map((j) =>
        row(
          [
            [j, 1],
            [variable.push(whole(wide(random))) - 1, -1],
          ],
          equal(0),
        ),
      );
    const quadraticObjective = {
      qvar1Index: pairs.map(([a]) => a),
      qvar2Index: pairs.map(([, b]) => b),
      coefficient: pairs.map(([a, b]) => weights[a] * weights[b]),
    };
    return { model: { variable, constraint, quadraticObjective }, point: variable.map(() => 0) };
  },
  "the cube of Klee and Minty"({ int, pick, chance }) {
    const [n, base, isInteger] = [int(5, 30), pick([2, 3, 10]), chance(0.3)];
    const variable = times(n, (j) => ({ ...whole({ lowerBound: 0 }, -(base ** (n - 1 - j))), isInteger }));
    const constraint = times(n, (i) =>
      row(
        times(i + 1, (j) => [j, j === i ? 1 : 2 * base ** (i - j)]),
        { upperBound: base ** (2 * i) },
      ),
    );
    return { model: { variable, constraint }, point: times(n, () => 0) };
  },
};

export function hostileModel(random) {
  const [kind, make] = random.pick(Object.entries(HOSTILE));
  const { model, point } = make(random);
  const isLp = !model.generalConstraint && !model.variable.some(({ isInteger }) => isInteger);
  const objective = point?.reduce((sum, value, j) => sum + value * model.variable[j].objectiveCoefficient, 0);
  return { kind, request: { model, solverType: isLp ? GLOP : SCIP }, objective };
}

/** What is false in an answer, as far as the model's known point can show. */
export function falsehoodIn({ status, objectiveValue, bestObjectiveBound }, { objective }) {
  if (objective === undefined) return undefined;
  if (status === "MPSOLVER_INFEASIBLE") return "INFEASIBLE, though it has a point";
  const claimed = status === "MPSOLVER_OPTIMAL" ? objectiveValue : Number(bestObjectiveBound);
  return claimed > objective + 1e-5 + 2e-4 * Math.abs(objective)
    ? `no point under ${claimed}, though one has ${objective}`
    : undefined;
}
