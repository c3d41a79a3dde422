// Solves a lowered model exactly. Usually that is one call to an engine. Implications without a safe
// big-M, integers beside a quadratic objective, and integers that leak through the caller's own huge
// big-M are settled by branching.
import { solveBuiltin } from "../engines/builtin.ts";
import { allowedGap, type Outcome, type Task } from "../engines/engine.ts";
import { type Box, relax, TIGHTENING_PASSES } from "../lower/big-m.ts";
import type { Lowered } from "../lower/lower.ts";
import type { Implication } from "../lower/lowering.ts";
import { generalHolds, isFeasible, rowHolds, snapped } from "../model/check.ts";
import type { Model } from "../model/model.ts";
import {
  hasIntegers,
  hasUnboundedIntegers,
  largestMagnitude,
  objectiveAt,
  relaxed,
  sizeOf,
  withoutObjective,
} from "../model/problem.ts";
import { ENGINE_NAME } from "../version.ts";
import { remaining, SECONDS_PER_ENTRY, slice } from "./budget.ts";
import { hintedPoint } from "./incumbent.ts";

const SECONDS_PER_NODE = 3e-5;
const SECONDS_PER_IMPLICATION = 3e-6;
/** How far along a ray to look for the implication that it breaks. */
const FAR_ALONG = 1e9;
const TRY_SECONDS = 0.5;
const FRACTIONAL = 1e-7;
/** Open nodes are chains of small objects; this many still fit a Worker. */
const MAX_OPEN_NODES = 100_000;

/** A node differs from its parent in the bounds of one variable. */
interface Node {
  parent?: Node;
  change?: { j: number; lower: number; upper: number };
  bound: number;
}

function boxOf(node: Node, root: Box): Box {
  const box = { lower: root.lower.slice(), upper: root.upper.slice() };
  for (let at: Node | undefined = node; at?.change; at = at.parent) {
    const { j, lower, upper } = at.change;
    box.lower[j] = Math.max(box.lower[j], lower);
    box.upper[j] = Math.min(box.upper[j], upper);
  }
  return box;
}

/** The point cut back to the model's own variables, if it meets all of the model as the caller wrote it. */
export function checkedPoint(model: Model, raw: ArrayLike<number>, tolerance: number): Float64Array | undefined {
  const x = snapped(model, raw);
  return isFeasible(model, x, tolerance) && model.general.every((general) => generalHolds(general, x, tolerance))
    ? x
    : undefined;
}

export function solveLowered(model: Model, lowered: Lowered, task: Task): Outcome {
  const { problem: root, implications } = lowered;
  const relaxesIntegers = root.quadratic !== undefined && hasIntegers(root);
  if (model.general.length === 0 && implications.length === 0 && !relaxesIntegers) {
    const outcome = solveBuiltin(root, task);
    if (!outcome.unrounded) return outcome;
  }

  const { budget, tolerance } = task;
  const largestCost = largestMagnitude(root.cost);
  const best = { x: undefined as Float64Array | undefined, objective: Infinity };
  let open: Node[] = [{ bound: -Infinity }];
  let closedBound = Infinity;
  let engine = ENGINE_NAME.validator;
  let restarted = false;

  function offer(raw: ArrayLike<number>): void {
    const x = checkedPoint(model, raw, tolerance);
    if (!x || objectiveAt(model, x) >= best.objective) return;
    best.x = x;
    best.objective = objectiveAt(model, x);
    task.progress?.({ incumbent: best.objective });
  }
  const isBeaten = (bound: number) =>
    best.x !== undefined && best.objective - bound <= 1.02 * allowedGap(task.options, best.objective, largestCost);
  const overallBound = () =>
    open.reduce((least, node) => Math.min(least, node.bound), Math.min(closedBound, best.objective));
  const stopped = (stop: Outcome["stop"]): Outcome => ({
    status: "stopped",
    engine,
    stop,
    x: best.x,
    bound: overallBound(),
  });

  /** The side nearer to `value` is pushed last, and so searched first. */
  function branch(parent: Node, j: number, value: number): void {
    const down = { parent, bound: parent.bound, change: { j, lower: -Infinity, upper: Math.floor(value) } };
    const up = { parent, bound: parent.bound, change: { j, lower: Math.floor(value) + 1, upper: Infinity } };
    open.push(...(value - Math.floor(value) < 0.5 ? [up, down] : [down, up]));
  }

  function broken(candidates: Implication[], box: Box, x: Float64Array): Implication | undefined {
    const all = candidates.filter(
      ({ binary, value, row }) =>
        box.lower[binary] < box.upper[binary] && x[binary] === value && !rowHolds(row, x, tolerance),
    );
    // An added binary can be set wrongly while its constraint holds; branching on that would gain nothing.
    return all.find(({ source }) => source < 0 || !generalHolds(model.general[source], x, tolerance)) ?? all[0];
  }

  function mostFractional(x: Float64Array, box: Box): { j: number; distance: number } {
    const worst = { j: -1, distance: 0 };
    x.forEach((value, j) => {
      const distance =
        root.integer[j] && value > box.lower[j] && value < box.upper[j] ? Math.abs(value - Math.round(value)) : 0;
      if (distance > worst.distance) Object.assign(worst, { j, distance });
    });
    return worst;
  }

  /** Returns an outcome only when it ends the whole search. */
  function visit(node: Node): Outcome | undefined {
    budget.spend(
      SECONDS_PER_NODE +
        implications.length * SECONDS_PER_IMPLICATION +
        sizeOf(root) * SECONDS_PER_ENTRY * 5 * TIGHTENING_PASSES,
    );
    const box = boxOf(node, root);
    const relaxation = relax(lowered, box, best.objective);
    if (!relaxation) return undefined;
    const { problem, deferred } = relaxation;
    const isWhole = !node.parent && deferred.length === 0 && !relaxesIntegers;
    // Without the deferred rows, a search over unbounded integers may never end, so it is given only a try.
    const isTry = deferred.length > 0 && hasUnboundedIntegers(problem);
    const nodeTask = {
      ...task,
      budget: isTry ? slice(budget, Math.min(remaining(budget) / 20, TRY_SECONDS)) : budget,
      ranging: false,
      hint: node.parent ? undefined : task.hint,
      progress: isWhole ? task.progress : undefined,
    };
    let outcome = solveBuiltin(relaxesIntegers ? relaxed(problem) : problem, nodeTask);
    const { ray } = outcome;
    if (ray && deferred.length === 0 && relaxesIntegers) outcome = solveBuiltin(withoutObjective(problem), nodeTask);
    if (outcome.engine !== ENGINE_NAME.validator && engine !== ENGINE_NAME.highs) engine = outcome.engine;
    const { x, status } = outcome;
    if (x) offer(x);
    if (status === "infeasible") return undefined;
    if (!ray) node.bound = Math.max(node.bound, outcome.bound ?? -Infinity);
    if (status === "stopped" && isTry && remaining(budget) > 0 && remaining(nodeTask.budget) === 0) {
      branch(node, deferred[0].binary, 0.25);
      return undefined;
    }
    if (status === "stopped") {
      open.push(node);
      return stopped(outcome.stop);
    }
    const point = outcome.unrounded ?? (status === "failed" ? undefined : x);
    if (!point) return { status: "failed", engine };

    if (ray) {
      if (deferred.length === 0)
        return { status: "unbounded", engine, x: best.x, ray: ray.slice(0, model.cost.length) };
      const far = point.map((value, j) => value + FAR_ALONG * ray[j]);
      const { binary } = broken(deferred, box, far) ?? deferred[0];
      branch(node, binary, point[binary] > 0.5 ? 0.75 : 0.25);
    } else if (isBeaten(node.bound)) closedBound = Math.min(closedBound, node.bound);
    else {
      const fractional = mostFractional(point, box);
      const culprit = fractional.distance > FRACTIONAL ? undefined : broken(implications, box, snapped(root, point));
      if (culprit) branch(node, culprit.binary, culprit.value === 1 ? 0.25 : 0.75);
      else if (fractional.j >= 0) branch(node, fractional.j, point[fractional.j]);
      else return { status: "failed", engine };
    }
    return undefined;
  }

  if (task.hint) offer(hintedPoint(task.hint, model.cost.length));
  for (let node = open.pop(); node; node = open.pop()) {
    if (isBeaten(node.bound)) {
      closedBound = Math.min(closedBound, node.bound);
      continue;
    }
    const outcome = visit(node);
    if (outcome) return outcome;
    if (open.length === 0) break;
    if (remaining(budget) === 0 || open.length > MAX_OPEN_NODES)
      return stopped(open.length > MAX_OPEN_NODES ? "memory" : "time");
    // The first incumbent may bound the variables that had no big-M, and then one solve from the root does the rest.
    if (best.x && !restarted && !relaxesIntegers) {
      restarted = true;
      if (relax(lowered, root, best.objective)?.deferred.length === 0) open = [{ bound: overallBound() }];
    }
  }
  return best.x ? { status: "optimal", engine, x: best.x, bound: overallBound() } : { status: "infeasible", engine };
}
