/** The one count of a search's work, which every part of it adds to, so that none goes uncharged. */
export class SearchClock {
  operations = 0;
  /** The count at which the whole solve is out of time. No part runs past it, whatever its own allowance. */
  deadline = Infinity;

  /** So many operations, or as many as are left. */
  allow(operations: number): number {
    return Math.max(0, Math.min(operations, this.deadline - this.operations));
  }
}
