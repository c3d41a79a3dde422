// Hands a fixed number of threads to racers. Every job gets a first one before any job gets a second.

import type { Ledger, Seat } from "./ledger.ts";
import { race, type Track } from "./race.ts";

const nameOf = ({ job, racer }: Seat) => `${job}/${racer}`;

/** `look` starts what there is room for. `close` hands all seats back, for the next process to take. */
export function scheduler(ledger: Ledger, threads: number, run: Track["run"]) {
  const running = new Map<string, { stop: AbortController; ended: Promise<unknown> }>();
  let isClosed = false;

  /** Among first racers, those that are running stay; then the caller with the fewest jobs ahead goes first. */
  function wanted(): Seat[] {
    const [ofJob, ofCaller] = [new Map<string, number>(), new Map<string, number>()];
    const next = (counts: Map<string, number>, key: string) =>
      counts.set(key, (counts.get(key) ?? 0) + 1).get(key) ?? 0;
    return ledger
      .seats()
      .filter((seat) => !seat.isTaken || running.has(nameOf(seat)))
      .map((seat) => {
        const place = next(ofJob, seat.job);
        const turn = place === 1 ? next(ofCaller, seat.caller) : 0;
        return { seat, place, isWaiting: Number(!running.has(nameOf(seat))), turn };
      })
      .sort((a, b) => a.place - b.place || a.isWaiting - b.isWaiting || a.turn - b.turn)
      .slice(0, threads)
      .map(({ seat: { job, racer } }) => ({ job, racer }));
  }

  function look(): void {
    const seats = new Map((isClosed ? [] : wanted()).map((seat) => [nameOf(seat), seat]));
    for (const [name, { stop }] of running) if (!seats.has(name)) stop.abort();
    for (const [name, seat] of seats) {
      if (running.has(name) || running.size >= threads) continue;
      const stop = new AbortController();
      const ended = race(seat, { ledger, run, isSole: false, isRealTime: true, signal: stop.signal }).then(
        () => running.delete(name) && setTimeout(safely, 0),
        // The seat could not be claimed. The next regular look tries again.
        () => running.delete(name),
      );
      running.set(name, { stop, ended });
    }
  }

  function safely(): void {
    try {
      if (!isClosed) ledger.tidy();
    } catch {
      // A store that can't be written now is tried again at the next look.
    }
    try {
      look();
    } catch {
      // So is one that can't be read.
    }
  }

  return {
    look: safely,
    close(): Promise<unknown> {
      isClosed = true;
      look();
      return Promise.all([...running.values()].map(({ ended }) => ended));
    },
  };
}
