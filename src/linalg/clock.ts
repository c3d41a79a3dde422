/**
 * Work, counted in turns of inner loops. The parts of an engine add to one clock, so that none goes uncharged,
 * and the engine turns the count into seconds.
 */
export class WorkClock {
  operations = 0;
  /** The count at which the whole solve is out of time. No part runs past it, whatever its own allowance. */
  deadline = Infinity;

  /** So many operations, or as many as are left. */
  allow(operations: number): number {
    return Math.max(0, Math.min(operations, this.deadline - this.operations));
  }
}
