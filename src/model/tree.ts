// The bookkeeping of depth-first branch and bound: open nodes, bounds to put back, and the bound of the whole tree.
import type { Box } from "./problem.ts";

/** The variable bounds of the node being visited. */
export interface Bounds extends Box {
  setBounds(j: number, lower: number, upper: number): void;
}

/** A node differs from its parent in one bound of one variable. */
export interface TreeNode {
  depth: number;
  /** −1 at the root. */
  variable: number;
  /** The variable's value in the parent, which this node rounds. */
  value: number;
  up: boolean;
  /** No point of the node has a smaller objective. */
  bound: number;
  /** The objective of the parent's relaxation. */
  parentObjective: number;
  /** The length of the trail when the node was made. */
  mark: number;
}

/**
 * The user takes each node from `next`, solves it, and either closes it or branches on it.
 * Memory is linear in the depth.
 */
export class Tree {
  /** The part of the tree that is closed, if each branch halves its node. */
  closedShare = 0;
  private closedBound = Infinity;
  private current: TreeNode | undefined;
  private readonly open: TreeNode[];
  /** Triples of variable, lower and upper bound. */
  private readonly trail: number[] = [];
  private readonly box: Bounds;

  constructor(box: Bounds, bound = -Infinity) {
    this.box = box;
    this.open = [{ depth: 0, variable: -1, value: 0, up: false, bound, parentObjective: 0, mark: 0 }];
  }

  /** Moves the box to the next node whose bound is below the cutoff. A node that was left unfinished comes again. */
  next(cutoff: number): TreeNode | undefined {
    const { box, open } = this;
    if (this.current && this.current.bound >= cutoff) this.close(this.current.bound);
    while (!this.current && open.length > 0) {
      const node = open.pop() as TreeNode;
      this.current = node;
      if (node.bound >= cutoff) this.close(node.bound);
      else if (node.variable >= 0) {
        this.undo(node.mark);
        const j = node.variable;
        const floor = Math.floor(node.value);
        const lower = node.up ? Math.max(box.lower[j], floor + 1) : box.lower[j];
        const upper = node.up ? box.upper[j] : Math.min(box.upper[j], floor);
        if (lower > upper) this.close(Infinity);
        else this.restrict(j, lower, upper);
      }
    }
    return this.current;
  }

  /** Narrows a variable for the current node and all below it. */
  restrict(j: number, lower: number, upper: number): void {
    this.trail.push(j, this.box.lower[j], this.box.upper[j]);
    this.box.setBounds(j, lower, upper);
  }

  /** Ends the current node, none of whose points is better than `bound`. */
  close(bound: number): void {
    const node = this.current as TreeNode;
    this.closedBound = Math.min(this.closedBound, Math.max(bound, node.bound));
    this.closedShare += 2 ** -node.depth;
    this.current = undefined;
  }

  /** Splits the current node into x ≤ ⌊value⌋ and x > ⌊value⌋. */
  branch(variable: number, value: number, upFirst: boolean, parentObjective = 0): void {
    const { depth, bound } = this.current as TreeNode;
    const mark = this.trail.length;
    this.open.push(
      { depth: depth + 1, variable, value, up: !upFirst, bound, parentObjective, mark },
      { depth: depth + 1, variable, value, up: upFirst, bound, parentObjective, mark },
    );
    this.current = undefined;
  }

  /** No point of any node, open or closed, has a smaller objective. */
  bound(): number {
    let least = Math.min(this.closedBound, this.current?.bound ?? Infinity);
    for (const node of this.open) least = Math.min(least, node.bound);
    return least;
  }

  /** Puts back every bound that was changed since the trail had this length. */
  undo(mark = 0): void {
    const { trail } = this;
    for (let at = trail.length - 3; at >= mark; at -= 3) this.box.setBounds(trail[at], trail[at + 1], trail[at + 2]);
    trail.length = mark;
  }
}
