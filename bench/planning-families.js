// Planning models from textbook formulations, for any seed. The search was tuned on `TUNING`, and never on `HELD_OUT`.
import { binary, SCIP, seeded, times } from "../test/support/models.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const distance = (a, b) => Math.round(Math.hypot(a[0] - b[0], a[1] - b[1]));

/** A model under construction. A row is a list of variables, or of [variable, coefficient]. */
export function builder(random) {
  const model = { variable: [], constraint: [] };
  const add = (variable) => model.variable.push(variable) - 1;
  const row = (terms, bounds) =>
    model.constraint.push({
      varIndex: terms.map((term) => (Array.isArray(term) ? term[0] : term)),
      coefficient: terms.map((term) => (Array.isArray(term) ? term[1] : 1)),
      ...bounds,
    });
  return {
    ...random,
    model,
    binary: (cost) => add(binary(cost)),
    real: (objectiveCoefficient = 0, upperBound = undefined, lowerBound = 0) =>
      add({ lowerBound, upperBound, objectiveCoefficient }),
    integer: (objectiveCoefficient, upperBound) =>
      add({ lowerBound: 0, upperBound, objectiveCoefficient, isInteger: true }),
    atMost: (terms, upperBound) => row(terms, { upperBound }),
    atLeast: (terms, lowerBound) => row(terms, { lowerBound }),
    exactly: (terms, value) => row(terms, { lowerBound: value, upperBound: value }),
    points: (count) => times(count, () => [random.int(0, 1000), random.int(0, 1000)]),
    pairs: (count) => times(count, (a) => times(a, (b) => [b, a])).flat(),
  };
}

const less = (j, factor = 1) => [j, -factor];

export const TUNING = {
  independentSet({ model, binary, atMost, pairs, chance, int }) {
    model.maximize = true;
    const x = times(400, () => binary(int(5, 20)));
    for (const [a, b] of pairs(400)) if (chance(0.05)) atMost([x[a], x[b]], 1);
  },
  multiKnapsack({ model, binary, atMost, int }) {
    model.maximize = true;
    const weights = times(20, () => times(250, () => int(1, 1000)));
    const x = times(250, (j) => binary(Math.round(total(weights.map((w) => w[j])) / 20) + int(0, 500)));
    for (const w of weights)
      atMost(
        x.map((j) => [j, w[j]]),
        Math.floor(total(w) / 4),
      );
  },
  /** Time-indexed, with precedences and four resources; minimises the last job's start. */
  projectSchedule({ binary, exactly, atMost, atLeast, int, chance }) {
    const [n, horizon] = [40, 150];
    const length = times(n, (j) => (j === n - 1 ? 0 : int(1, 8)));
    const x = times(n, (j) => times(horizon, (t) => binary(j === n - 1 ? t : 0)));
    const start = (j, sign) => x[j].slice(1).map((variable, t) => [variable, sign * (t + 1)]);
    for (const job of x) exactly(job, 1);
    for (let a = 0; a < n - 1; a++)
      for (let b = a + 1; b < n; b++)
        if (b === n - 1 || (b < a + 12 && chance(0.12))) atLeast([...start(b, 1), ...start(a, -1)], length[a]);
    for (let resource = 0; resource < 4; resource++) {
      const use = times(n, () => (chance(0.6) ? int(1, 9) : 0));
      for (let t = 0; t < horizon; t++)
        atMost(
          x.flatMap((job, j) =>
            use[j] ? job.slice(Math.max(0, t - length[j] + 1), t + 1).map((v) => [v, use[j]]) : [],
          ),
          14,
        );
    }
  },
  unitCommitment({ binary, real, exactly, atMost, atLeast, int }) {
    const hours = 36;
    const units = times(40, () => {
      const most = int(50, 400);
      const [fixed, marginal, startUp, run] = [int(300, 900), int(15, 35), int(500, 5000), int(2, 6)];
      const [on, starts, power] = [
        times(hours, () => binary(fixed)),
        times(hours, () => binary(startUp)),
        times(hours, () => real(marginal)),
      ];
      for (let t = 0; t < hours; t++) {
        atMost([power[t], less(on[t], most)], 0);
        atLeast([power[t], less(on[t], Math.round(0.4 * most))], 0);
        if (t === 0) continue;
        atLeast([starts[t], less(on[t]), on[t - 1]], 0);
        atMost([...starts.slice(Math.max(1, t - run + 1), t + 1), less(on[t])], 0);
        atMost([power[t], less(power[t - 1])], Math.round(0.5 * most));
        atMost([power[t - 1], less(power[t])], Math.round(0.5 * most));
      }
      return { most, on, power };
    });
    for (let t = 0; t < hours; t++) {
      const demand = Math.round(total(units.map(({ most }) => most)) * (0.55 + 0.25 * Math.sin(t / 3.8)));
      exactly(
        units.map(({ power }) => power[t]),
        demand,
      );
      atLeast(
        units.map(({ on, most }) => [on[t], most]),
        Math.round(1.1 * demand),
      );
    }
  },
  /** One machine, weighted tardiness, with a big-M for each pair of jobs. */
  tardiness({ binary, real, atLeast, pairs, int }) {
    const length = times(35, () => int(5, 60));
    const big = total(length);
    const start = length.map(() => real(0, big));
    for (const [j, own] of length.entries())
      atLeast([real(int(1, 9)), less(start[j])], own - int(0.1 * big, 0.6 * big));
    for (const [a, b] of pairs(length.length)) {
      const first = binary(0);
      atLeast([start[b], less(start[a]), less(first, 2 * big)], length[a] - 2 * big);
      atLeast([start[a], less(start[b]), [first, 2 * big]], length[b]);
    }
  },
  maxCut({ model, binary, atMost, pairs, chance, int }) {
    model.maximize = true;
    const side = times(150, () => binary(0));
    for (const [a, b] of pairs(150)) {
      if (!chance(0.08)) continue;
      const cut = binary(int(1, 9));
      atMost([cut, less(side[a]), less(side[b])], 0);
      atMost([cut, side[a], side[b]], 2);
    }
  },
  pMedian({ binary, exactly, atMost, points }) {
    const places = points(110);
    const open = places.map(() => binary(0));
    const demand = places.map((_, k) => 1 + ((k * 7) % 19));
    const x = places.map((a) => places.map((b) => binary(distance(a, b))));
    exactly(open, 10);
    for (const served of x) exactly(served, 1);
    for (const [site, j] of open.entries())
      atMost([...x.map((served, k) => [served[site], demand[k]]), less(j, Math.ceil(0.112 * total(demand)))], 0);
  },
  /** Kaufman and Broeckx's linearisation. */
  quadraticAssignment({ binary, real, exactly, atLeast, int, chance }) {
    const n = 16;
    const flow = times(n, () => times(n, () => (chance(0.4) ? int(1, 9) : 0)));
    const apart = (a, b) => Math.abs((a % 4) - (b % 4)) + Math.abs((a >> 2) - (b >> 2));
    const x = times(n, () => times(n, () => binary(0)));
    for (let a = 0; a < n; a++) {
      exactly(x[a], 1);
      exactly(
        x.map((places) => places[a]),
        1,
      );
      for (let p = 0; p < n; p++) {
        const terms = x
          .flatMap((places, b) => places.map((j, q) => [j, b === a ? 0 : flow[a][b] * apart(p, q)]))
          .filter(([, c]) => c > 0);
        const big = total(terms.map(([, c]) => c));
        atLeast([real(1), ...terms.map(([j, c]) => less(j, c)), less(x[a][p], big || 1)], -big || -1);
      }
    }
  },
};

export const HELD_OUT = {
  /** Unrelated machines; minimises the makespan. */
  parallelMachines({ binary, real, exactly, atMost, int }) {
    const makespan = real(1);
    const base = times(150, () => int(10, 100));
    const x = base.map(() => times(20, () => binary(0)));
    for (const job of x) exactly(job, 1);
    for (let machine = 0; machine < 20; machine++)
      atMost([...x.map((job, j) => [job[machine], base[j] + int(0, 25)]), less(makespan)], 0);
  },
  auction({ model, binary, atMost, int }) {
    model.maximize = true;
    const bids = times(1500, () => [...new Set(times(int(2, 8), () => int(0, 249)))]);
    const x = bids.map((items) => binary(items.length * 100 + int(0, 60 * items.length)));
    for (let item = 0; item < 250; item++)
      atMost(
        x.filter((j) => bids[j].includes(item)),
        1,
      );
  },
  /** Wilson's positional formulation of the permutation flow shop. */
  flowShop({ binary, real, exactly, atLeast, int }) {
    const [jobs, machines] = [25, 10];
    const length = times(machines, () => times(jobs, () => int(1, 99)));
    const x = times(jobs, () => times(jobs, () => binary(0)));
    const end = times(machines, (i) => times(jobs, (k) => real(Number(i === machines - 1 && k === jobs - 1))));
    for (let k = 0; k < jobs; k++) {
      exactly(x[k], 1);
      exactly(
        x.map((job) => job[k]),
        1,
      );
      for (let i = 0; i < machines; i++) {
        const own = [end[i][k], ...x.map((job, j) => less(job[k], length[i][j]))];
        atLeast(i > 0 ? [...own, less(end[i - 1][k])] : own, 0);
        if (k > 0) atLeast([...own, less(end[i][k - 1])], 0);
      }
    }
  },
  /** Kantorovich's formulation, with general integers. */
  cuttingStock({ binary, integer, atMost, atLeast, int }) {
    const orders = times(25, () => ({ width: int(120, 480), count: int(3, 12) }));
    const rolls = times(Math.ceil(total(orders.map(({ width, count }) => width * count)) / 750), () =>
      orders.map(({ width }) => integer(0, Math.floor(1000 / width))),
    );
    for (const cuts of rolls) atMost([...cuts.map((j, k) => [j, orders[k].width]), less(binary(1), 1000)], 0);
    for (const [k, { count }] of orders.entries())
      atLeast(
        rolls.map((cuts) => cuts[k]),
        count,
      );
  },
  fixedChargeTransport({ binary, real, exactly, atMost, int }) {
    const demand = times(40, () => int(10, 50));
    const supply = Math.ceil((1.05 * total(demand)) / 30);
    const flow = times(30, () => demand.map(() => real(int(1, 6))));
    for (const from of flow) {
      atMost(from, supply);
      for (const [k, j] of from.entries()) atMost([j, less(binary(int(200, 800)), Math.min(supply, demand[k]))], 0);
    }
    for (const [k, amount] of demand.entries())
      exactly(
        flow.map((from) => from[k]),
        amount,
      );
  },
  /** A single round robin with a cost for each match in each round. */
  roundRobin({ binary, exactly, pairs, int }) {
    const teams = 18;
    const matches = pairs(teams).map((pair) => ({ pair, x: times(teams - 1, () => binary(int(1, 99))) }));
    for (const { x } of matches) exactly(x, 1);
    for (let team = 0; team < teams; team++)
      for (let round = 0; round < teams - 1; round++)
        exactly(
          matches.filter(({ pair }) => pair.includes(team)).map(({ x }) => x[round]),
          1,
        );
  },
  /** Minimises the furthest that anyone is from one of 8 centres. */
  pCentre({ binary, real, exactly, atMost, points }) {
    const places = points(80);
    const [radius, open] = [real(1), places.map(() => binary(0))];
    exactly(open, 8);
    for (const a of places) {
      const x = places.map(() => binary(0));
      exactly(x, 1);
      for (const [site, j] of x.entries()) atMost([j, less(open[site])], 0);
      atMost([...x.map((j, site) => [j, distance(a, places[site])]).filter(([, d]) => d > 0), less(radius)], 0);
    }
  },
  /** Lands aircraft near their target times on one runway, with separations (Beasley and others, 2000). */
  landings({ binary, real, exactly, atLeast, pairs, int }) {
    const planes = times(45, () => {
      const target = int(100, 500);
      const time = real(0, target + 500, target - 90);
      exactly([time, real(int(1, 9)), less(real(int(2, 20)))], target);
      return { time, wake: int(5, 14) };
    });
    for (const [a, b] of pairs(planes.length)) {
      const first = binary(0);
      atLeast([planes[b].time, less(planes[a].time), less(first, 1100)], planes[a].wake - 1100);
      atLeast([planes[a].time, less(planes[b].time), [first, 1100]], planes[b].wake);
    }
  },
};

export function planningModel(family, seed) {
  const draft = builder(seeded(seed));
  ({ ...TUNING, ...HELD_OUT })[family](draft);
  return { model: draft.model, solverType: SCIP };
}
