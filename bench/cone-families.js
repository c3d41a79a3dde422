// Small mixed-integer cone models from textbook formulations, of the kinds that MINLPLib has.
import { SCIP, seeded, times } from "../test/support/models.js";
import { builder } from "./planning-families.js";

const factors = (products) => ({ qvar1Index: products.map(([a]) => a), qvar2Index: products.map(([, b]) => b) });

/** Products are lists of [variable, variable, coefficient], and terms of [variable, coefficient]. */
function quadraticBuilder(random) {
  const b = builder(random);
  return {
    ...b,
    curved(products, terms, upperBound) {
      const [varIndex, coefficient] = [0, 1].map((k) => terms.map((term) => term[k]));
      const quadraticConstraint = {
        varIndex,
        coefficient,
        ...factors(products),
        qcoefficient: products.map(([, , q]) => q),
        upperBound,
      };
      b.model.generalConstraint = [...(b.model.generalConstraint ?? []), { quadraticConstraint }];
    },
    minimiseAlso(products) {
      b.model.quadraticObjective = { ...factors(products), coefficient: products.map(([, , q]) => q) };
    },
  };
}

/** Boxes that don't overlap, and the cost of the distances between their centres. `half` gives terms and a constant. */
function apart(b, centres, half, span) {
  for (const [p, q] of b.pairs(centres.length)) {
    const ways = [];
    for (const axis of [0, 1]) {
      const distance = b.real(b.int(5, 30), span);
      for (const [first, second] of [
        [p, q],
        [q, p],
      ]) {
        const difference = [
          [centres[first][axis], 1],
          [centres[second][axis], -1],
        ];
        const [[terms, constant], [others, more]] = [half(first, axis), half(second, axis)];
        ways.push(b.binary(0));
        b.atMost([...difference, [distance, -1]], 0);
        b.atMost([...difference, ...terms, ...others, [ways.at(-1), 1.5 * span]], 1.5 * span - constant - more);
      }
    }
    b.exactly(ways, 1);
  }
}

/** Returns of assets as a few common factors and each one's own noise: a dense covariance matrix. */
function covariance({ next }, n) {
  const loadings = times(n, () => times(5, () => 0.25 * (next() - 0.3)));
  const own = times(n, () => (0.1 + 0.2 * next()) ** 2);
  return (i, j) => loadings[i].reduce((sum, l, k) => sum + l * loadings[j][k], i === j ? own[i] : 0);
}

const upperTriangle = (x, entry) =>
  x.flatMap((a, i) => times(i + 1, (j) => [a, x[j], (i === j ? 1 : 2) * entry(i, j)]));

function chosen(b, n, count, cost, least) {
  const shares = times(n, (j) => b.real(cost(j), 1));
  const held = shares.map((share) => {
    const z = b.binary(0);
    b.atMost([share, [z, -0.5]], 0);
    if (least) b.atLeast([share, [z, -least]], 0);
    return z;
  });
  b.exactly(shares, 1);
  b.atMost(held, count);
  return shares;
}

const FAMILIES = {
  /** Units near their safe places, with the square of the distance as a cost. */
  layout(b, n) {
    const sizes = times(n, () => times(2, () => b.int(2, 7)));
    const places = times(n, () => times(2, () => b.int(4, 16)));
    const weights = times(n, () => b.int(10, 40));
    const centres = places.map((place, i) =>
      place.map((at, axis) => b.real(-2 * weights[i] * at, 30 - sizes[i][axis] / 2, sizes[i][axis] / 2)),
    );
    b.model.objectiveOffset = places.reduce((sum, [x, y], i) => sum + weights[i] * (x * x + y * y), 0);
    apart(b, centres, (i, axis) => [[], sizes[i][axis] / 2], 30);
    b.minimiseAlso(centres.flatMap((centre, i) => centre.map((x) => [x, x, weights[i]])));
  },
  /** Rooms of given areas, whose widths and heights are free. */
  floor(b, n) {
    const sides = times(n, () => times(2, () => b.real(10, 12, 1)));
    const centres = times(n, () => times(2, () => b.real(0, 25)));
    for (const [i, [width, height]] of sides.entries()) {
      b.curved([[width, height, -1]], [], -b.int(10, 50));
      for (const axis of [0, 1]) b.atLeast([centres[i][axis], [sides[i][axis], -0.5]], 0);
    }
    apart(b, centres, (i, axis) => [[[sides[i][axis], 0.5]], 0], 25);
  },
  /** Units whose corners must all be within one of some discs. */
  enclosed(b, n) {
    const sizes = times(n, () => times(2, () => b.int(2, 5)));
    const discs = [
      [15, 10, 6],
      [40, 35, 5],
      [25, 40, 5],
    ];
    const centres = times(n, () => times(2, () => b.real(0, 50)));
    for (const [i, [x, y]] of centres.entries()) {
      const within = discs.map(([cx, cy, radius]) => {
        const z = b.binary(0);
        for (const [dx, dy] of [
          [1, 1],
          [1, -1],
          [-1, 1],
          [-1, -1],
        ]) {
          const [u, v] = [cx + (dx * sizes[i][0]) / 2, cy + (dy * sizes[i][1]) / 2];
          b.curved(
            [
              [x, x, 1],
              [y, y, 1],
            ],
            [
              [x, -2 * u],
              [y, -2 * v],
              [z, 4000],
            ],
            radius ** 2 + 4000 - u * u - v * v,
          );
        }
        return z;
      });
      b.exactly(within, 1);
    }
    apart(b, centres, (i, axis) => [[], sizes[i][axis] / 2], 50);
  },
  /** The best return with a limit on risk, as a cone, and on the number of assets. */
  portfolio(b, n) {
    const entry = covariance(b, n);
    const shares = chosen(b, n, Math.ceil(n / 6), (j) => -0.02 - 0.4 * Math.sqrt(entry(j, j)) * b.next(), 0);
    const risk = b.real(0.1, 0.14);
    b.curved([...upperTriangle(shares, entry), [risk, risk, -1]], [], 0);
  },
  /** The least variance beside an index, with few assets and a least share of each. */
  tracking(b, n) {
    const entry = covariance(b, n);
    const pull = times(n, (i) => times(n, (j) => (100 * entry(i, j)) / n).reduce((sum, part) => sum + part));
    const shares = chosen(b, n, Math.ceil(n / 5), (j) => -2 * pull[j], 0.05);
    b.model.objectiveOffset = pull.reduce((sum, part) => sum + part / n, 0);
    b.minimiseAlso(upperTriangle(shares, (i, j) => 100 * entry(i, j)));
  },
  /** Depots with a fixed cost, and deliveries whose cost grows with the square of the share. */
  depots(b, n) {
    const [sites, customers] = [b.points(n / 2), b.points(n)];
    const open = sites.map(() => b.binary(b.int(10, 100)));
    const products = customers.flatMap(([x, y]) => {
      const shares = open.map((z) => {
        const share = b.real(0);
        b.atMost([share, [z, -1]], 0);
        return share;
      });
      b.exactly(shares, 1);
      return shares.map((share, i) => [share, share, Math.hypot(x - sites[i][0], y - sites[i][1]) / 20]);
    });
    b.minimiseAlso(products);
  },
};

const SIZES = {
  layout: [6, 7],
  floor: [5, 6],
  enclosed: [4, 5],
  portfolio: [30, 50],
  tracking: [20, 30],
  depots: [20, 30],
};

export function coneModel(family, size, seed) {
  const b = quadraticBuilder(seeded(seed));
  FAMILIES[family](b, size);
  return { model: b.model, solverType: SCIP };
}

/** Two models of each family and size. Those whose names end in -b are kept out of tuning. */
export function* coneModels(isChosen = () => true) {
  for (const [family, sizes] of Object.entries(SIZES)) {
    for (const [size, seed] of sizes.flatMap((one) => [
      [one, 0],
      [one, 1],
    ])) {
      const name = `${family}-${size}-${"ab"[seed]}`;
      if (isChosen(name)) yield { name, request: coneModel(family, size, 100 * seed + size) };
    }
  }
}
