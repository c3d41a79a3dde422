// Bound propagation. Each row keeps the least and the most that its activity can be; when the room between
// those and its sides gets smaller than a variable's reach, that variable's bound moves.

import { doubles, ints } from "../../linalg/arrays.ts";
import type { SearchClock } from "./clock.ts";
import type { Layout } from "./layout.ts";
import { CONTINUOUS, SLACK } from "./layout.ts";

/** A continuous bound moves only by more than this part of its size, or it could creep on for ever. */
const LEAST_MOVE = 1e-4;
const WHOLE = 1e-6;
/**
 * Equations over wide integers can move each other's bounds a unit at a time. A propagation that has made so
 * many changes is creeping, and from then on makes only those that leave at most this part of a domain.
 */
const CREEP = { changes: 100, perVariable: 4, leaves: 0.75 };

/** The bounds of a layout's variables, as a dive narrows them. */
export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** The least that the objective can be, and the most that is wanted. */
  objective = 0;
  cutoff = Infinity;
  /** The row of the last conflict, or −1 for the objective. */
  conflict = -1;
  readonly clock: SearchClock;
  /** The number of changes that `undo` could take back. */
  depth = 0;
  layout: Layout;
  /** The most that one variable can change each row, and the objective. */
  private readonly reach: Float64Array;
  private objectiveReach = 0;
  private fullObjectiveReach = 0;
  private readonly queue: Int32Array;
  private readonly isQueued: Uint8Array;
  /** The depth from which the propagation under way is creeping. */
  private creepsFrom = 0;
  private head = 0;
  private queued = 0;
  private readonly trailVariable: Int32Array;
  private readonly trailBounds: Float64Array;

  constructor(whole: Layout, clock: SearchClock) {
    const { n, m } = whole;
    this.layout = whole;
    this.clock = clock;
    this.lower = doubles(n);
    this.upper = doubles(n);
    this.least = doubles(m);
    this.most = doubles(m);
    this.reach = doubles(m);
    this.queue = ints(m + 1);
    this.isQueued = new Uint8Array(m);
    const changes = 4 * n + 20_000;
    this.trailVariable = ints(changes);
    this.trailBounds = doubles(2 * changes);
  }

  /** Starts on a layout, with every row waiting for `propagate`. */
  load(layout: Layout, cutoff: number): void {
    const { n, m, cost, rowStart, index, value } = layout;
    const { lower, upper } = this;
    this.clearQueue();
    this.layout = layout;
    this.cutoff = cutoff;
    this.depth = 0;
    let objective = 0;
    let objectiveReach = 0;
    for (let j = 0; j < n; j++) {
      lower[j] = layout.lower[j];
      upper[j] = layout.upper[j];
      objective += cost[j] * (cost[j] > 0 ? lower[j] : upper[j]);
      objectiveReach = Math.max(objectiveReach, Math.abs(cost[j]) * (upper[j] - lower[j]));
    }
    this.objective = objective;
    this.objectiveReach = objectiveReach;
    this.fullObjectiveReach = objectiveReach;
    for (let i = 0; i < m; i++) {
      let least = 0;
      let most = 0;
      let reach = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const low = value[k] * lower[index[k]];
        const high = value[k] * upper[index[k]];
        least += Math.min(low, high);
        most += Math.max(low, high);
        if (Math.abs(high - low) > reach) reach = Math.abs(high - low);
      }
      this.least[i] = least;
      this.most[i] = most;
      this.reach[i] = reach;
      if (layout.rowUpper[i] - least < reach || most - layout.rowLower[i] < reach) this.enqueue(i);
    }
    this.clock.operations += 3 * (n + m + rowStart[m]);
  }

  /** Narrows a variable and propagates. Returns false on a conflict, after which only `undo` is of use. */
  restrict(j: number, lower: number, upper: number): boolean {
    if (lower > upper || this.depth === this.trailVariable.length) return false;
    this.change(j, lower, upper);
    return this.propagate();
  }

  undo(depth: number): void {
    const { trailVariable, trailBounds, lower, upper, least, most } = this;
    const { columnStart, row, columnValue, cost } = this.layout;
    let terms = 0;
    for (let at = this.depth - 1; at >= depth; at--) {
      const j = trailVariable[at];
      const down = trailBounds[2 * at] - lower[j];
      const up = trailBounds[2 * at + 1] - upper[j];
      lower[j] = trailBounds[2 * at];
      upper[j] = trailBounds[2 * at + 1];
      this.objective += cost[j] * (cost[j] > 0 ? down : up);
      for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
        const a = columnValue[k];
        least[row[k]] += a * (a > 0 ? down : up);
        most[row[k]] += a * (a > 0 ? up : down);
      }
      terms += 3 + columnStart[j + 1] - columnStart[j];
    }
    this.depth = depth;
    this.objectiveReach = this.fullObjectiveReach;
    this.clock.operations += 2 * terms;
  }

  propagate(): boolean {
    const { queue, isQueued } = this;
    this.creepsFrom = this.depth + CREEP.changes + CREEP.perVariable * this.layout.n;
    do {
      while (this.queued > 0) {
        const i = queue[this.head];
        this.head = this.head + 1 === queue.length ? 0 : this.head + 1;
        this.queued--;
        const holds = this.objective <= this.cutoff && this.propagateRow(i);
        isQueued[i] = 0;
        if (holds) continue;
        this.conflict = this.objective <= this.cutoff ? i : -1;
        this.clearQueue();
        return false;
      }
      this.conflict = -1;
      if (this.objective > this.cutoff) return false;
      if (this.cutoff - this.objective < this.objectiveReach) this.propagateObjective();
    } while (this.queued > 0);
    return true;
  }

  private clearQueue(): void {
    const { queue, isQueued } = this;
    for (; this.queued > 0; this.queued--) {
      isQueued[queue[this.head]] = 0;
      this.head = this.head + 1 === queue.length ? 0 : this.head + 1;
    }
  }

  private enqueue(i: number): void {
    if (this.isQueued[i] !== 0) return;
    this.isQueued[i] = 1;
    const at = this.head + this.queued++;
    this.queue[at < this.queue.length ? at : at - this.queue.length] = i;
  }

  private change(j: number, newLower: number, newUpper: number): void {
    const { lower, upper, least, most, reach } = this;
    const { columnStart, row, columnValue, rowLower, rowUpper, cost } = this.layout;
    const at = this.depth++;
    this.trailVariable[at] = j;
    this.trailBounds[2 * at] = lower[j];
    this.trailBounds[2 * at + 1] = upper[j];
    const down = newLower - lower[j];
    const up = newUpper - upper[j];
    lower[j] = newLower;
    upper[j] = newUpper;
    this.objective += cost[j] * (cost[j] > 0 ? down : up);
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
      const i = row[k];
      const a = columnValue[k];
      const rise = a * (a > 0 ? down : up);
      const fall = a * (a > 0 ? up : down);
      if (rise !== 0) {
        least[i] += rise;
        if (rowUpper[i] - least[i] < reach[i] && most[i] > rowUpper[i]) this.enqueue(i);
      }
      if (fall !== 0) {
        most[i] += fall;
        if (most[i] - rowLower[i] < reach[i] && least[i] < rowLower[i]) this.enqueue(i);
      }
    }
    this.clock.operations += 10 + 3 * (columnStart[j + 1] - columnStart[j]);
  }

  /** Keeps a·x within `room` of its least, where a is j's coefficient. */
  private limit(j: number, a: number, room: number): void {
    const lower = this.lower[j];
    const upper = this.upper[j];
    let width = Math.max(0, room) / Math.abs(a);
    if (this.layout.kind[j] !== CONTINUOUS) width = Math.floor(width + WHOLE);
    else if (width > 0 && upper - lower - width < LEAST_MOVE * (1 + Math.abs(a > 0 ? upper : lower))) return;
    if (width >= upper - lower || this.depth === this.trailVariable.length) return;
    if (this.depth >= this.creepsFrom && width > CREEP.leaves * (upper - lower)) return;
    if (a > 0) this.change(j, lower, lower + width);
    else this.change(j, upper - width, upper);
  }

  private propagateRow(i: number): boolean {
    const { lower, upper, least, most } = this;
    const { rowStart, index, value, rowLower, rowUpper } = this.layout;
    const from = rowStart[i];
    const to = rowStart[i + 1];
    for (let depth = -1; depth !== this.depth; ) {
      depth = this.depth;
      const below = rowUpper[i] - least[i];
      const above = most[i] - rowLower[i];
      if (below < -SLACK || above < -SLACK) return false;
      const room = Math.min(below, above);
      for (let k = from; k < to; k++) {
        const j = index[k];
        const span = Math.abs(value[k]) * (upper[j] - lower[j]);
        if (span <= room + SLACK) continue;
        if (span > below + SLACK) this.limit(j, value[k], below);
        if (span > above + SLACK) this.limit(j, -value[k], most[i] - rowLower[i]);
      }
      this.clock.operations += 10 + 2 * (to - from);
      // Only a row with two sides can be tightened again by its own changes.
      if (below === Infinity || above === Infinity) break;
    }
    return true;
  }

  private propagateObjective(): void {
    const { lower, upper } = this;
    const { n, cost } = this.layout;
    const room = this.cutoff - this.objective;
    let reach = 0;
    for (let j = 0; j < n; j++) {
      const span = Math.abs(cost[j]) * (upper[j] - lower[j]);
      if (span > room) this.limit(j, cost[j], room);
      if (span > reach) reach = Math.min(span, room);
    }
    this.objectiveReach = reach;
    this.clock.operations += 2 * n;
  }
}
