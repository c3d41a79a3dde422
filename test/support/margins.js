// Small LPs whose answer turns on a margin of 1e-3 to 1e-12, over ranges of up to 1e12 or none.
import assert from "node:assert/strict";
import { exactExcess, solveInFractions } from "./fractions.js";
import { GLOP, times } from "./models.js";
import { lowerOf, upperOf } from "./oracle.js";

const row = (coefficient, bounds) => ({ varIndex: [...coefficient.keys()], coefficient, ...bounds });
const nonZero = ({ int, pick }) => pick([-1, 1]) * int(1, 5);
const range = ({ int, chance }) => (chance(0.35) ? {} : { upperBound: int(1, 9) * 10 ** int(0, 11) });

/** A few ordinary variables and rows, with small whole numbers. */
function ordinary(random) {
  const { int, pick, chance } = random;
  const n = int(2, 4);
  const variable = times(n, () => ({
    ...(chance(0.9) && { lowerBound: pick([0, 0, 0, 1, -3]) }),
    ...range(random),
    objectiveCoefficient: int(-2, 9),
  }));
  const constraint = times(int(1, 3), () => {
    const coefficient = times(n, () => (chance(0.75) ? nonZero(random) : 0));
    // Most rows hold where every variable is 1.
    const side = coefficient.reduce((a, b) => a + b) + (chance(0.1) ? int(-5, 5) : 0);
    const sides = [
      { lowerBound: side - int(0, 4) },
      { upperBound: side + int(0, 4) },
      { lowerBound: side, upperBound: side },
    ];
    return row(coefficient, pick(sides));
  });
  return { variable, constraint };
}

/** Each turns an ordinary model into one with a tie, which `tilt` breaks. */
const TIES = {
  "a column that undoes another at nearly its cost"({ variable, constraint }, random, tilt) {
    const j = random.int(0, variable.length - 1);
    variable[j] = { lowerBound: 0, objectiveCoefficient: nonZero(random), ...(random.chance(0.3) && range(random)) };
    variable.push({ lowerBound: 0, ...range(random), objectiveCoefficient: -tilt(variable[j].objectiveCoefficient) });
    for (const { varIndex, coefficient } of constraint) {
      varIndex.push(variable.length - 1);
      coefficient.push(-coefficient[j]);
    }
  },
  "a chain of trades that nearly breaks even"({ variable, constraint }, random, tilt) {
    const first = variable.length;
    const rates = times(random.int(1, 3), () => random.pick([1, 2, 3, 0.5, 7]));
    const price = random.pick([1, 3, 0.1, 1e6, 12.5]);
    variable.push({ lowerBound: 0, objectiveCoefficient: price * rates.reduce((a, b) => a * b) });
    rates.forEach((rate, k) => {
      variable.push({ lowerBound: 0, objectiveCoefficient: 0 });
      constraint.push({ varIndex: [first + k, first + k + 1], coefficient: [rate, -1], lowerBound: 0 });
    });
    Object.assign(variable.at(-1), range(random), { objectiveCoefficient: -tilt(price) });
  },
  "a row nearly parallel to another"({ variable, constraint }, random, tilt) {
    const coefficient = times(variable.length, () => nonZero(random));
    const [side, j] = [random.int(-3, 9), random.int(0, variable.length - 1)];
    constraint[0] = row(coefficient, { lowerBound: side });
    constraint.push(row(coefficient.with(j, tilt(coefficient[j])), { upperBound: side - random.int(1, 3) }));
  },
  "a loop that nearly gives back what it takes"({ variable, constraint }, random, tilt) {
    const [first, rate] = [variable.length, random.pick([1, 2, 4])];
    variable.push(...times(2, () => ({ lowerBound: 0, ...range(random), objectiveCoefficient: random.int(-2, 1) })));
    constraint.push(
      { varIndex: [first, first + 1], coefficient: [rate, -1], lowerBound: random.int(-2, 2) },
      { varIndex: [first, first + 1], coefficient: [-rate, tilt(1)], lowerBound: random.pick([-4, -3, 3]) },
    );
  },
  "an objective nearly parallel to a row"({ variable, constraint }, random, tilt) {
    const coefficient = times(variable.length, () => nonZero(random));
    const tilted = random.int(0, variable.length - 1);
    constraint[0] = row(coefficient, { lowerBound: random.int(-3, 9) });
    variable.forEach((v, j) => {
      v.objectiveCoefficient = j === tilted ? tilt(coefficient[j]) : coefficient[j];
    });
  },
};

export function marginModel(random) {
  const { int, next, pick, chance } = random;
  const margin = pick([-1, 1]) * pick([10 ** -int(3, 12), 2 ** -int(10, 39), 10 ** (-3 - 9 * next())]);
  const [kind, tie] = pick(Object.entries(TIES));
  const model = ordinary(random);
  tie(model, random, (value) => value * (1 + margin));
  if (chance(0.3)) {
    model.maximize = true;
    for (const v of model.variable) v.objectiveCoefficient *= -1;
  }
  return { request: { model, solverType: GLOP, solverTimeLimitSeconds: 2 }, kind: `${kind}, by ${margin}` };
}

/** Asserts that the answer is right, if it decides. Returns whether it does. */
export function checkMargin({ request, kind }, answer) {
  const { model } = request;
  const { status, optimum } = solveInFractions(model);
  const shown = `${kind}: ${status} ${optimum} is right, not ${answer.status} ${answer.objectiveValue}, for ${JSON.stringify(model)}`;
  const x = answer.variableValue;
  for (const one of x ? model.constraint : []) {
    const terms = one.varIndex.reduce((sum, j, k) => sum + Math.abs(one.coefficient[k] * x[j]), 0);
    const sides = [
      [lowerOf(one), -1],
      [upperOf(one), 1],
    ].filter(([side]) => Number.isFinite(side));
    for (const [side, sign] of sides)
      assert.ok(sign * exactExcess(one, x, side) <= 1e-6 + 1e-15 * terms, `a row is missed: ${shown}`);
  }
  if (!/OPTIMAL|INFEASIBLE|UNBOUNDED/.test(answer.status)) return false;
  assert.equal(answer.status, status, shown);
  if (x) assert.ok(Math.abs(answer.objectiveValue - optimum) <= 2e-7 + 1e-6 * Math.abs(optimum), shown);
  return true;
}
