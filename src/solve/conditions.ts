// Solves a lowered model exactly. Usually that is one problem for the engines. Implications without a safe
// big-M, integers beside a quadratic objective, and integers that slip through the caller's own huge big-M
// by an engine's tolerance are settled by branching.

import { boxBound } from "../check/duality.ts";
import { generalHolds, isFeasible, rowHolds, snapped, toleranceFor } from "../check/feasibility.ts";
import { Judge } from "../check/judge.ts";
import type { Listener } from "../check/known.ts";
import { Known } from "../check/known.ts";
import type { Engine } from "../engines/engine.ts";
import type { Relaxation } from "../lower/big-m.ts";
import { relax } from "../lower/big-m.ts";
import type { Lowered } from "../lower/lower.ts";
import type { Implication } from "../lower/lowering.ts";
import { remaining, share, slice } from "../model/budget.ts";
import { typicalMagnitude } from "../model/magnitudes.ts";
import type { Model } from "../model/model.ts";
import { asSparse, hasIntegers, hasUnboundedIntegers, relaxed, withoutObjective } from "../model/problem.ts";
import type { Result, Stop } from "../model/result.ts";
import { PROVEN } from "../model/result.ts";
import type { Steps } from "../model/steps.ts";
import type { Bounds, TreeNode } from "../model/tree.ts";
import { Tree } from "../model/tree.ts";
import { ENGINE_NAME } from "../model/version.ts";
import { noteFallback } from "./backend.ts";
import { solveProblem } from "./problem.ts";
import type { Task } from "./task.ts";
import { subtask } from "./task.ts";

const SECONDS_PER_NODE = 3e-5;
/** How far along a ray to look for the implication that it breaks. */
const FAR_ALONG = 1e9;
/** Without its deferred rows, a search over unbounded integers may never end, so it gets only this. */
const TRY = { seconds: 0.5, share: 0.05 };
/** After this many seconds of branching, a box of this many times the typical number, within limits, gets this share of the time. */
const BOX = { after: 0.05, timesBounds: 1000, least: 1e4, most: 1e5, share: 0.7 };
const FRACTIONAL = 1e-7;

/** Branch and bound in which each node is a whole solve. */
class ConditionSearch {
  private readonly model: Model;
  private readonly lowered: Lowered;
  private readonly task: Task;
  private readonly known: Known;
  private readonly judge: Judge;
  private readonly box: Bounds;
  /** No engine takes integers beside a quadratic objective, so they are all branched on here. */
  private readonly relaxesIntegers: boolean;
  private readonly setBound: ReturnType<Known["newBound"]>;
  private tree: Tree;
  /** It gets the first node at most. */
  private backend: Engine | undefined;
  /** The weakest evidence behind any closed node, each of which has met the standard by itself. */
  private resolution = 0;
  private witnesses = PROVEN;
  private engine = ENGINE_NAME.validator;
  private ray: Float64Array | undefined;

  constructor(model: Model, lowered: Lowered, task: Task) {
    const { problem } = lowered;
    const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
    this.model = model;
    this.lowered = lowered;
    this.task = task;
    this.backend = task.engines.backend;
    this.known = new Known(model, task, model.general);
    if (task.listener) this.known.listen(task.listener);
    this.known.start(task.hint);
    this.judge = new Judge(this.known, task.budget, true);
    this.setBound = this.known.newBound();
    this.relaxesIntegers = problem.quadratic !== undefined && hasIntegers(problem);
    this.box = {
      lower,
      upper,
      setBounds(j, least, most) {
        lower[j] = least;
        upper[j] = most;
      },
    };
    this.tree = new Tree(this.box, boxBound(problem));
  }

  /** `root` is the result of the root node, if it has been solved already. */
  *run(root?: Result): Steps<Result> {
    const { known, judge, task } = this;
    let stop: Stop | undefined;
    let mayRestart = !this.relaxesIntegers;
    let boxAt = task.budget.work() + Math.min(BOX.after, remaining(task.budget) / 10);
    for (let node = this.nextNode(); node && !stop && !this.ray; node = this.nextNode()) {
      stop = yield* this.visit(node, node.depth === 0 && mayRestart ? root : undefined);
      this.setBound(this.tree.bound(), this.resolution);
      if (judge.isSettled()) break;
      if (remaining(task.budget) === 0) stop ??= "time";
      if (!stop && task.budget.work() > boxAt) {
        boxAt = Infinity;
        yield* this.solveBoxed();
        mayRestart = !this.relaxesIntegers;
      }
      if (known.x && mayRestart && !stop) {
        mayRestart = false;
        this.restartIfBounded();
      }
      yield;
    }
    const { engine, witnesses, ray } = this;
    const isEmpty = !known.x && this.tree.bound() === Infinity;
    judge.hear(
      isEmpty ? { says: "infeasible", engine, witnesses, withoutPresolve: true } : { says: "stopped", engine },
    );
    const result = judge.verdict(stop);
    return ray && known.x ? { ...result, status: "unbounded", ray, bound: -Infinity, stop: undefined } : result;
  }

  private nextNode(): TreeNode | undefined {
    const { known } = this;
    return this.tree.next(known.x ? known.objective - known.gap() : Infinity);
  }

  /** Branching on conditions finds good solutions slowly. Within a box every condition has a big-M, and the search can work. */
  private *solveBoxed(): Steps<void> {
    const { lowered, known, task } = this;
    const { problem } = lowered;
    if (task.skipsSearch || this.relaxesIntegers) return;
    const radius = Math.ceil(
      Math.min(
        BOX.most,
        Math.max(BOX.least, BOX.timesBounds * typicalMagnitude(problem.rowLower, problem.rowUpper, problem.value)),
      ),
    );
    const lower = problem.lower.map((bound, j) => Math.max(bound, Math.min(0, problem.upper[j]) - radius));
    const upper = problem.upper.map((bound, j) => Math.min(bound, Math.max(0, problem.lower[j]) + radius));
    const boxed = relax(lowered, { lower, upper }, known.objective, task.budget);
    if (!boxed || boxed.deferred.length > 0) return;
    const listener: Listener = (news, { x, engine }) => news === "incumbent" && x && known.offer(x, engine);
    const hint = known.x ? asSparse(known.x) : task.hint;
    yield* solveProblem(
      boxed.problem,
      subtask(task, { budget: share(task.budget, BOX.share), settings: task.settings, hint, listener }),
    );
  }

  /** The first incumbent may bound the variables that had no big-M, and then one solve from the root does the rest. */
  private restartIfBounded(): void {
    const { lowered, known, task } = this;
    if (lowered.implications.length === 0) return;
    if (relax(lowered, lowered.problem, known.objective, task.budget)?.deferred.length !== 0) return;
    this.tree.undo();
    this.tree = new Tree(this.box, this.tree.bound());
  }

  private *solveNode(node: TreeNode, { problem, deferred }: Relaxation, isTry: boolean): Steps<Result> {
    const { task, known, relaxesIntegers } = this;
    const isWhole = node.depth === 0 && deferred.length === 0 && !relaxesIntegers;
    const { backend } = this;
    this.backend = undefined;
    if (backend && !isWhole)
      noteFallback(task, "is given neither quadratic objectives nor general constraints without bounds");
    const cutoff = known.objective;
    const setBound = isWhole ? known.newBound() : undefined;
    const nodeTask: Task = {
      ...task,
      budget: isTry ? slice(task.budget, Math.min(TRY.share * remaining(task.budget), TRY.seconds)) : task.budget,
      engines: { highs: task.engines.highs, backend: isWhole ? backend : undefined },
      ranging: false,
      skipsSearch: task.skipsSearch || deferred.length > 0 || node.depth > 0,
      hint: node.depth > 0 ? undefined : known.x ? asSparse(known.x) : task.hint,
      listener(news, inner) {
        if (news === "incumbent" && inner.x) known.offer(inner.x, inner.engine);
        const { value, resolution } = inner.bound();
        setBound?.(Math.min(value, cutoff), resolution);
      },
    };
    const result = yield* solveProblem(relaxesIntegers ? relaxed(problem) : problem, nodeTask);
    if (!result.ray || deferred.length > 0 || !relaxesIntegers) return result;
    // The relaxation's ray is the model's own if the model has a point at all.
    const any = yield* solveProblem(withoutObjective(problem), { ...nodeTask, listener: undefined });
    return any.x ? { ...result, x: any.x } : { ...any, bound: -Infinity };
  }

  /** Closes the node or branches on it. Returns a stop if that ends the whole search. */
  private *visit(node: TreeNode, solved: Result | undefined): Steps<Stop | undefined> {
    const { tree, known, task } = this;
    task.budget.spend(SECONDS_PER_NODE);
    const box = { lower: this.box.lower.slice(), upper: this.box.upper.slice() };
    // The node's big-M values and bounds hold only for points that are no worse than the cutoff.
    const cutoff = known.objective;
    const relaxation = relax(this.lowered, box, cutoff, task.budget);
    if (!relaxation) {
      tree.close(cutoff);
      return undefined;
    }
    const { deferred } = relaxation;
    const isTry = deferred.length > 0 && hasUnboundedIntegers(relaxation.problem);
    const result = solved ?? (yield* this.solveNode(node, relaxation, isTry));
    const { status, x, stop, ray } = result;
    if (result.engine !== ENGINE_NAME.validator && this.engine !== ENGINE_NAME.highs) this.engine = result.engine;
    if (x) known.offer(x, result.engine);
    if (status === "infeasible") {
      this.witnesses = Math.min(this.witnesses, result.witnesses);
      tree.close(cutoff);
      return undefined;
    }
    node.bound = Math.max(node.bound, Math.min(result.bound, cutoff));
    this.resolution = Math.max(this.resolution, result.resolution);
    if (stop && stop !== "numerics" && stop !== "abort") {
      if (!isTry || remaining(task.budget) === 0 || stop === "memory") return stop;
      tree.branch(deferred[0].binary, 0.5, false);
    } else if (ray && x) this.followRay(x, ray, deferred);
    else if (!this.branchOn(status === "optimal" ? x : (result.unproven?.x ?? x), node)) tree.close(node.bound);
    return undefined;
  }

  private followRay(x: Float64Array, ray: Float64Array, deferred: Implication[]): void {
    if (deferred.length === 0) {
      if (this.known.x) this.ray = ray.slice(0, this.model.cost.length);
      this.tree.close(-Infinity);
      return;
    }
    const { binary } =
      this.brokenAt(
        deferred,
        x.map((value, j) => value + FAR_ALONG * ray[j]),
      ) ?? deferred[0];
    this.tree.branch(binary, 0.5, x[binary] > 0.5);
  }

  /** Branches on what keeps the point from being a solution. Returns false if there is nothing, or no need. */
  private branchOn(point: Float64Array | undefined, node: TreeNode): boolean {
    const { box, known, tree } = this;
    const { problem, implications } = this.lowered;
    if (!point || (known.x && node.bound >= known.objective - known.gap())) return false;
    let [worst, distance] = [-1, 0];
    for (let j = 0; j < point.length; j++) {
      const isInside = problem.integer[j] && point[j] > box.lower[j] && point[j] < box.upper[j];
      const off = isInside ? Math.abs(point[j] - Math.round(point[j])) : 0;
      if (off > distance) [worst, distance] = [j, off];
    }
    const culprit = distance > FRACTIONAL ? undefined : this.brokenAt(implications, snapped(problem, point));
    if (culprit) tree.branch(culprit.binary, 0.5, culprit.value === 0);
    else if (worst >= 0) tree.branch(worst, point[worst], point[worst] - Math.floor(point[worst]) >= 0.5);
    return culprit !== undefined || worst >= 0;
  }

  /** An implication that x breaks and whose binary is still free. Each general constraint is tested once at most. */
  private brokenAt(candidates: Implication[], x: Float64Array): Implication | undefined {
    const { box, model } = this;
    const { tolerance } = this.known;
    const holding = new Set<number>();
    let first: Implication | undefined;
    for (const implication of candidates) {
      const { binary, value, row, source } = implication;
      const isOn = box.lower[binary] < box.upper[binary] && x[binary] === value;
      if (!isOn || holding.has(source) || rowHolds(row, x, tolerance)) continue;
      // An added binary can be set wrongly while its constraint holds; branching on that would gain little.
      if (source < 0 || !generalHolds(model.general[source], x, tolerance)) return implication;
      holding.add(source);
      first ??= implication;
    }
    return first;
  }
}

/** Solves the model, given its lowered form. Points come back in the model's own variables, checked against it. */
export function* solveLowered(model: Model, lowered: Lowered, task: Task): Steps<Result> {
  const { problem, implications } = lowered;
  const isMip = hasIntegers(problem);
  if (model.general.length > 0 || implications.length > 0 || (problem.quadratic && isMip))
    return yield* new ConditionSearch(model, lowered, task).run();
  const result = yield* solveProblem(problem, task);
  const claimed = result.stop === "numerics" && isMip ? result.unproven?.x : undefined;
  if (!claimed || isFeasible(problem, snapped(problem, claimed), toleranceFor(task.settings))) return result;
  const rest = { ...task, engines: { highs: task.engines.highs } };
  return yield* new ConditionSearch(model, lowered, rest).run(result);
}
