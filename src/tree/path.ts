import type { Domain } from "../propagate/domain.ts";
import type { TreeNode } from "./nodes.ts";
import { lowerOf, upperOf } from "./nodes.ts";

/** The nodes whose decisions the domain holds. Going to another node undoes and redoes only where their paths part. */
export class Path {
  private readonly domain: Domain;
  private readonly nodes: TreeNode[] = [];
  /** For each of them, the domain's depth before its decision. */
  private readonly depths: number[] = [];

  constructor(domain: Domain) {
    this.domain = domain;
  }

  /** Returns false if propagation shows the node to be empty. The domain then holds that conflict. */
  goTo(node: TreeNode): boolean {
    const { domain, nodes, depths } = this;
    const missing: TreeNode[] = [];
    let shared = node;
    for (; shared.parent && nodes[shared.depth - 1] !== shared; shared = shared.parent) missing.push(shared);
    this.backTo(shared.depth);
    for (let next = missing.pop(); next; next = missing.pop()) {
      depths.push(domain.depth);
      nodes.push(next);
      if (!domain.narrow(next.variable, lowerOf(next), upperOf(next)) || !domain.propagate()) return this.fail();
    }
    return domain.propagate() || this.fail();
  }

  /** Keeps the decisions of so many nodes below the root. */
  backTo(depth: number): void {
    if (depth >= this.nodes.length) return;
    this.domain.undo(this.depths[depth]);
    this.nodes.length = this.depths.length = depth;
  }

  /** Marks the last node's propagation as unfinished, so that it is undone before the domain is used again. */
  fail(): false {
    const { nodes } = this;
    if (nodes.length > 0) nodes[nodes.length - 1] = { ...nodes[nodes.length - 1] };
    return false;
  }
}
