// Large-neighbourhood search: most integers keep the incumbent's values, and the tree solves what is left.

import { SolutionStore } from "../../check/store.ts";
import { fixedAt, sizeOf } from "../../model/problem.ts";
import { ENGINE_NAME } from "../../model/version.ts";
import { restrictedWithin } from "./completion.ts";
import { Ground } from "./ground.ts";
import { prove } from "./prover.ts";
import { solveRelaxation } from "./relaxation.ts";
import type { Paced } from "./turns.ts";

/** The integers that are freed: at first, at least, and the factor on that after a visit that ends in time or doesn't. */
const SIZE = { first: 8, least: 3, growth: 1.2 };
const EFFORT = { least: 1e7, perEntry: 1500 };

/** Some integers that are in use, and some that are not but which the relaxation or a row relates to them. */
function chosen(
  { integers, problem, relaxed, means: { random, clock } }: Ground,
  x: Float64Array,
  size: number,
): Set<number> {
  const { rowStart, index, lower, integer, rowLower } = problem;
  const trust = random.next();
  const rank = new Float64Array(x.length);
  for (const j of integers)
    rank[j] = random.next() + (relaxed ? 4 * trust * Math.min(1, Math.abs(relaxed[j] - x[j])) : 0);
  const byRank = (list: Int32Array) => list.sort((a, b) => rank[b] - rank[a]);
  const used = byRank(integers.filter((j) => x[j] > lower[j])).subarray(
    0,
    Math.ceil(size * (0.2 + 0.4 * random.next())),
  );
  const free = new Set(used);
  for (let i = 0; i < rowLower.length && trust < 0.5; i++) {
    const row = index.subarray(rowStart[i], rowStart[i + 1]);
    if (row.some((j) => free.has(j))) for (const j of row) rank[j] += (2 * integer[j]) / Math.sqrt(row.length);
  }
  for (const j of byRank(integers.slice())) if (free.size < size) free.add(j);
  clock.operations += 100 * integers.length + 10 * sizeOf(problem);
  return free;
}

/** Returns whether it has seen all of the neighbourhood. */
function* visit(ground: Ground, x: Float64Array, size: number): Paced<boolean> {
  const { problem, store, means } = ground;
  const free = chosen(ground, x, size);
  const part = restrictedWithin(
    ground,
    fixedAt(problem, x, (j) => problem.integer[j] === 1 && !free.has(j)),
  );
  if (!part?.problem.integer.includes(1)) return true;
  const inner = new SolutionStore(part.problem, { settings: store.settings, budget: store.budget });
  inner.offer(part.project(x), store.engine);
  inner.listen((news) => news === "incumbent" && inner.x && store.offer(part.postsolve(inner.x), ENGINE_NAME.search));
  const own = Ground.of(inner, part.problem, { ...means, tally: undefined });
  if (!own) return true;
  own.isCompleted(part.project(x), true);
  function* solve(of: Ground): Paced {
    if (of.lifted.cones.length > 0) yield* solveRelaxation(of);
    if (!(inner.objective - inner.bound().value <= inner.gap())) yield* prove(of);
  }
  const steps = solve(own);
  for (let left = EFFORT.least + EFFORT.perEntry * sizeOf(part.problem); left > 0; yield) {
    const began = means.clock.operations;
    if (steps.next().done) return true;
    left -= means.clock.operations - began;
  }
  return false;
}

export function* neighbourhoods(ground: Ground): Paced {
  const { store, integers, means } = ground;
  for (let size = SIZE.first; size < integers.length; ) {
    if (store.x)
      size = Math.max(SIZE.least, size * SIZE.growth ** ((yield* visit(ground, store.x, Math.round(size))) ? 1 : -1));
    else means.clock.operations += 1000;
    if (means.clock.isDue || !store.x) yield;
  }
}
