import { doubles, ints } from "../linalg/arrays.ts";
import type { Vertex } from "./vertex.ts";

/** A copy of a vertex to come back to, as strong branching does after a few pivots. Their updates are taken back. */
export class Checkpoint {
  private readonly vertex: Vertex;
  private readonly live: (Float64Array | Int32Array)[];
  private readonly saved: (Float64Array | Int32Array)[];
  private readonly way: Int32Array;
  private objective = 0;
  private isCostAltered = false;
  private updates = 0;
  private generation = 0;

  constructor(vertex: Vertex) {
    const { x, cost, reduced, weight, position, basic } = vertex;
    this.vertex = vertex;
    this.live = [x, cost, reduced, weight, position, basic];
    this.saved = [
      ...[x, cost, reduced, weight].map(({ length }) => doubles(length)),
      ints(x.length),
      ints(basic.length),
    ];
    this.way = ints(x.length);
  }

  save(): void {
    const { vertex } = this;
    // Updates that are taken back never wear the factors out, so they start with room.
    if (vertex.hasStaleFactors || vertex.lu.nearsRefactorisation()) vertex.factorise();
    vertex.followMoves();
    for (let k = 0; k < this.live.length; k++) this.saved[k].set(this.live[k]);
    this.way.set(vertex.way);
    this.objective = vertex.objective;
    this.isCostAltered = vertex.isCostAltered;
    this.updates = vertex.lu.updates;
    this.generation = vertex.lu.generation;
    vertex.clock.operations += vertex.x.length + 200;
  }

  restore(): void {
    const { vertex, way } = this;
    const { lu } = vertex;
    for (let k = 0; k < this.live.length; k++) this.live[k].set(this.saved[k]);
    for (let j = 0; j < way.length; j++) if (vertex.way[j] !== way[j]) vertex.pivotRow.setWay(j, way[j]);
    vertex.forgetMoves();
    vertex.objective = this.objective;
    vertex.isCostAltered = this.isCostAltered;
    if (lu.generation === this.generation) lu.takeBack(this.updates);
    else vertex.factorise();
    vertex.hasStaleFactors = false;
    this.updates = lu.updates;
    this.generation = lu.generation;
    vertex.suspectAll();
    vertex.clock.operations += 2 * way.length + 200;
  }
}
