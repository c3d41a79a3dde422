// Branch and bound over a simplex. Objectives here leave out the offset.

import type { TreeNode } from "../model/tree.ts";
import { Tree } from "../model/tree.ts";
import type { Ending, Lp } from "./lp.ts";
import { INTEGRALITY, Pseudocosts } from "./pseudocosts.ts";

/** The simplex goes this much past the cutoff, so that a verified bound clears it too. */
const CUTOFF_MARGIN = 1e-10;
/** Deeper than this, a dive over unbounded integers is unlikely to end. */
const MAX_DEPTH = 1000;
/** Rounding up settles more of a typical model than rounding down, so it is tried first from here on. */
const UP_FROM = 0.2;
/** What visiting a node costs besides its loops. */
const OPERATIONS_PER_NODE = 100;

/** What the search is for, and how far it takes the simplex's word. */
export interface Goal {
  /** A node whose bound reaches this holds nothing worth finding. */
  cutoff: number;
  /** A leaf whose bound stays under this ends the search in doubt. */
  acceptable: number;
  /** Takes the simplex's point, whose integers are whole, and lowers the cutoff. */
  offer(): void;
  /** A bound on the node, to go with `reducedCost`. It takes more pains if the first falls short of `wanted`. */
  bound(wanted: number): number;
  reducedCost(j: number): number;
  /** Whether the node, which the simplex found infeasible, is. */
  isEmpty(): boolean;
}

export class BranchAndBound {
  readonly tree: Tree;
  nodes = 0;
  maxNodes = Infinity;
  private readonly lp: Lp;
  private readonly goal: Goal;
  private readonly integers: number[] = [];
  private pseudocosts: Pseudocosts | undefined;
  /** The least bound of what reduced costs have cut away. */
  private cutAway = Infinity;

  constructor(lp: Lp, integer: Uint8Array, goal: Goal) {
    this.lp = lp;
    this.goal = goal;
    this.tree = new Tree(lp);
    for (let j = 0; j < lp.n; j++) if (integer[j]) this.integers.push(j);
  }

  /** No point is better than this. */
  bound(): number {
    return Math.min(this.tree.bound(), this.cutAway);
  }

  /** Searches on until the simplex has done as many operations as `until` allows for the share that is closed. */
  search(until: (closedShare: number) => number): "closed" | "paused" | "in doubt" | "too deep" | "out of nodes" {
    const { lp, goal, tree, integers } = this;
    for (let node = tree.next(goal.cutoff); node; node = tree.next(goal.cutoff)) {
      if (this.nodes >= this.maxNodes) return "out of nodes";
      const ending = lp.solve(goal.cutoff + CUTOFF_MARGIN * Math.abs(goal.cutoff), until(tree.closedShare));
      if (ending === "paused") return "paused";
      if (node.depth > MAX_DEPTH) return "too deep";
      this.nodes++;
      this.pseudocosts ??= new Pseudocosts(lp.n);
      if (node.depth > 0 && ending !== "infeasible") this.pseudocosts.learn(node, lp.objective);
      const j = ending === "optimal" ? this.pseudocosts.choose(integers, lp.x) : -1;
      lp.count(OPERATIONS_PER_NODE + 3 * integers.length);
      if (j >= 0) this.branch(node, j);
      else if (!this.closeLeaf(ending)) return "in doubt";
    }
    return "closed";
  }

  private closeLeaf(ending: Ending): boolean {
    const { goal } = this;
    if (ending === "optimal") {
      this.lp.refresh();
      goal.offer();
    }
    const wanted = Math.min(goal.cutoff, goal.acceptable);
    const bound = ending !== "infeasible" ? goal.bound(wanted) : goal.isEmpty() ? Infinity : -Infinity;
    this.tree.close(bound);
    return bound >= wanted;
  }

  private branch(node: TreeNode, j: number): void {
    const { lp, goal } = this;
    const [value, objective] = [lp.x[j], lp.objective];
    const wanted = node.depth === 0 ? -Number.MAX_VALUE : -Infinity;
    const bound = goal.cutoff < Infinity || node.depth === 0 ? goal.bound(wanted) : -Infinity;
    if (bound > node.bound) node.bound = bound;
    if (bound > -Infinity && bound < goal.cutoff && goal.cutoff < Infinity) this.fixByReducedCost(bound);
    this.tree.branch(j, value, value - Math.floor(value) >= UP_FROM, objective);
  }

  /** Moving an integer k steps off its bound raises the bound by k·|r|, which limits k. */
  private fixByReducedCost(bound: number): void {
    const { goal, tree, integers } = this;
    const { lower, upper } = this.lp;
    const gap = goal.cutoff - bound;
    for (let k = 0; k < integers.length; k++) {
      const j = integers[k];
      if (lower[j] === upper[j]) continue;
      const r = goal.reducedCost(j);
      if (!(Math.abs(r) * (upper[j] - lower[j] - INTEGRALITY) > gap)) continue;
      const room = Math.floor(gap / Math.abs(r) + INTEGRALITY);
      this.cutAway = Math.min(this.cutAway, bound + (room + 1) * Math.abs(r));
      if (r > 0) tree.restrict(j, lower[j], lower[j] + room);
      else tree.restrict(j, upper[j] - room, upper[j]);
    }
  }
}
