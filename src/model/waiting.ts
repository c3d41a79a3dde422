// Real time in an isolate whose clock stands still. Deployed, a request's `Date.now()` doesn't advance over a
// chain of zero-length timers, so the work of all the calls that take turns stands in for it.

/** Work can take this much longer than its nominal time, which matters against a real deadline. */
export const WORK_DRIFT = 1.3;

let allWork = 0;
let present = 0;

/** Counts seconds of one call's work as time that has passed for all. */
export function passWork(seconds: number): void {
  allWork += seconds;
  present += 1000 * WORK_DRIFT * seconds;
}

/** Milliseconds on a clock that all calls share, for telling one that lives from one that was killed. It may run ahead. */
export function presentTime(): number {
  present = Math.max(present, Date.now());
  return present;
}

export interface Moment {
  date: number;
  allWork: number;
}

export const thisMoment = (): Moment => ({ date: Date.now(), allWork });

/** The milliseconds that other calls have worked since then, for one that has passed `ownWork` seconds itself. */
export const waitedSince = (then: Moment, ownWork = 0): number =>
  1000 * WORK_DRIFT * (allWork - then.allWork - ownWork);

export const millisecondsSince = (then: Moment, ownWork = 0): number =>
  Math.max(Date.now() - then.date, waitedSince(then, ownWork) + 1000 * ownWork);
