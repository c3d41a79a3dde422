// The ten everyday families, for any seed and size. Scale 1 is the size that web clients send.
import { binary, GLOP, SCIP, seeded, times } from "./models.js";

const row = (varIndex, bounds, coefficient = varIndex.map(() => 1)) => ({ ...bounds, varIndex, coefficient });
const exactly = (value) => ({ lowerBound: value, upperBound: value });
const total = (values) => values.reduce((a, b) => a + b, 0);

const FAMILIES = {
  assignment({ int }, size) {
    const n = size(20);
    const lines = (at) =>
      times(n, (a) =>
        row(
          times(n, (b) => at(a, b)),
          exactly(1),
        ),
      );
    return {
      variable: times(n * n, () => binary(int(1, 99))),
      constraint: [...lines((a, b) => a * n + b), ...lines((a, b) => b * n + a)],
    };
  },
  binPacking({ int }, size) {
    const weights = times(size(12), () => int(15, 60));
    const bins = Math.ceil(total(weights) / 100) + 2;
    const at = (item, bin) => bins * (item + 1) + bin;
    return {
      variable: times(bins * (weights.length + 1), (j) => binary(Number(j < bins))),
      constraint: [
        ...weights.map((_, item) =>
          row(
            times(bins, (bin) => at(item, bin)),
            exactly(1),
          ),
        ),
        ...times(bins, (bin) =>
          row([bin, ...weights.map((_, item) => at(item, bin))], { upperBound: 0 }, [-100, ...weights]),
        ),
      ],
    };
  },
  diet({ int }, size) {
    const foods = times(size(60), (j) => j);
    return {
      variable: foods.map(() => ({ lowerBound: 0, upperBound: 8, objectiveCoefficient: int(20, 400) / 100 })),
      constraint: times(size(12), () =>
        row(
          foods,
          { lowerBound: int(400, 800), upperBound: int(1500, 2400) },
          foods.map(() => int(1, 90)),
        ),
      ),
    };
  },
  facility({ int }, size) {
    const sites = size(8);
    const demand = times(size(24), () => int(5, 30));
    const at = (site, customer) => sites + site * demand.length + customer;
    const capacity = Math.ceil((2.7 * total(demand)) / sites);
    return {
      variable: [
        ...times(sites, () => binary(int(300, 800))),
        ...times(sites * demand.length, (k) => ({
          lowerBound: 0,
          upperBound: 1,
          objectiveCoefficient: demand[k % demand.length] * int(2, 20),
        })),
      ],
      constraint: [
        ...demand.map((_, customer) =>
          row(
            times(sites, (site) => at(site, customer)),
            exactly(1),
          ),
        ),
        ...times(sites, (site) =>
          row([site, ...demand.map((_, customer) => at(site, customer))], { upperBound: 0 }, [-capacity, ...demand]),
        ),
      ],
    };
  },
  knapsack({ int }, size) {
    const weights = times(size(50), () => int(10, 99));
    return {
      maximize: true,
      variable: weights.map((weight) => binary(weight + int(-8, 25))),
      constraint: [row([...weights.keys()], { upperBound: Math.floor(total(weights) / 2) }, weights)],
    };
  },
  lotSizing({ int }, size) {
    const n = size(12);
    const flow = (cost) => ({ lowerBound: 0, objectiveCoefficient: cost });
    return {
      variable: [
        ...times(n, () => flow(int(2, 5))),
        ...times(n, () => flow(1)),
        ...times(n, () => binary(int(100, 300))),
      ],
      constraint: [
        ...times(n, (t) =>
          t === 0
            ? row([0, n], exactly(int(20, 90)), [1, -1])
            : row([t, n + t - 1, n + t], exactly(int(20, 90)), [1, 1, -1]),
        ),
        ...times(n, (t) => row([t, 2 * n + t], { upperBound: 0 }, [1, -200])),
      ],
    };
  },
  productMix({ int }, size) {
    const products = times(size(8), (j) => j);
    return {
      maximize: true,
      variable: products.map(() => ({ lowerBound: 0, objectiveCoefficient: int(10, 60), isInteger: true })),
      constraint: times(size(5), () =>
        row(
          products,
          { upperBound: int(150, 400) },
          products.map(() => int(1, 12)),
        ),
      ),
    };
  },
  roster({ int }, size) {
    const staff = size(10);
    const cover = Math.floor(staff / 5);
    const each = (make) => times(staff, (person) => make((slot) => person * 21 + slot)).flat();
    return {
      maximize: true,
      variable: times(staff * 21, () => binary(int(0, 9))),
      constraint: [
        ...times(21, (slot) =>
          row(
            times(staff, (person) => person * 21 + slot),
            exactly(cover),
          ),
        ),
        ...each((at) => [
          row(times(21, at), { lowerBound: 2, upperBound: 5 }),
          ...times(7, (day) =>
            row(
              times(3, (shift) => at(3 * day + shift)),
              { upperBound: 1 },
            ),
          ),
          ...times(6, (day) => row([at(3 * day + 2), at(3 * day + 3)], { upperBound: 1 })),
        ]),
      ],
    };
  },
  setCover({ int }, size) {
    const sets = size(80);
    return {
      variable: times(sets, () => binary(int(5, 30))),
      constraint: times(size(40), () => row([...new Set(times(7, () => int(0, sets - 1)))], { lowerBound: 1 })),
    };
  },
  transport({ int }, size) {
    const sources = size(20);
    const demand = times(size(40), () => int(10, 40));
    const supply = Math.ceil((1.1 * total(demand)) / sources);
    return {
      variable: times(sources * demand.length, () => ({ lowerBound: 0, objectiveCoefficient: int(1, 99) })),
      constraint: [
        ...times(sources, (s) =>
          row(
            demand.map((_, d) => s * demand.length + d),
            { upperBound: supply },
          ),
        ),
        ...demand.map((amount, d) =>
          row(
            times(sources, (s) => s * demand.length + d),
            exactly(amount),
          ),
        ),
      ],
    };
  },
};

export const FAMILY_NAMES = Object.keys(FAMILIES);

export function generate(family, seed, scale) {
  const model = FAMILIES[family](seeded(seed), (count) => Math.round(count * scale));
  return { model, solverType: model.variable.some((v) => v.isInteger) ? SCIP : GLOP };
}
