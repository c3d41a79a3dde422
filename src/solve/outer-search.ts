// The search for linear models, at work on a quadratic one. It is given the lifted problem with tangents for its
// cones, and each of its solutions is completed with the integers fixed. Each round has tangents where the last erred.

import { complete } from "../engines/quadratic/completion.ts";
import type { Ground } from "../engines/quadratic/ground.ts";
import type { Paced } from "../engines/quadratic/turns.ts";
import { asSparse, sizeOf } from "../model/problem.ts";
import { ENGINE_NAME } from "../model/version.ts";
import { firstTangents } from "../tree/curves/tangents.ts";
import { solveProblem } from "./problem.ts";
import type { Task } from "./task.ts";
import { subtask } from "./task.ts";

/** The first round lasts this long, and this long for each entry. Each later one is longer by the factor. */
const ROUND = { seconds: 0.05, perEntry: 1e-5, growth: 1.5 };
/** There are about so many tangents in all, and between these numbers for each cone. Half are at earlier points. */
const TANGENTS = { all: 8000, least: 2, most: 10 };

export function* outerSearch(ground: Ground, task: Task): Paced {
  const { store, lifted, box } = ground;
  const { budget } = task;
  const count = Math.max(TANGENTS.least, Math.min(TANGENTS.most, Math.floor(TANGENTS.all / lifted.cones.length))) >> 1;
  const visited = ground.relaxed ? [ground.relaxed] : [];
  for (let round = 0; ; round++) {
    const incumbent = store.x && lifted.lift(store.x);
    const points = [...(incumbent ? [incumbent] : []), ...visited.slice(0, 1), ...visited.slice(1).slice(-count)].slice(
      0,
      count + 1,
    );
    const tangents = firstTangents(lifted.cones, { ...lifted.problem, ...box }, points, count);
    const problem = { ...ground.withEnvelopes(lifted.products, box, tangents), ...box };
    let left = (ROUND.seconds + ROUND.perEntry * sizeOf(problem)) * ROUND.growth ** round;
    let found: Float64Array | undefined;
    const steps = solveProblem(problem, {
      ...subtask(task, { engines: { highs: undefined }, tally: undefined, searchesOnly: true, isBounded: true }),
      budget: { ...budget, cancelled: () => (left <= 0 && store.x !== undefined) || budget.cancelled() },
      settings: { ...subtask(task).settings, seed: (task.settings.seed ?? 0) + round },
      hint: incumbent ? asSparse(incumbent) : store.hint,
      listener(news, { x }) {
        if (news === "incumbent") found = x;
      },
    });
    for (let isDone = false; !isDone; yield) {
      const began = budget.work();
      isDone = steps.next().done === true;
      left -= budget.work() - began;
      if (!found) continue;
      const start: Float64Array = found;
      found = undefined;
      store.offer(start, ENGINE_NAME.search);
      const x = yield* complete(ground, start);
      if (visited.push(x ? lifted.lift(x) : start) > count + 1) visited.splice(1, 1);
    }
  }
}
