/** "work" counts instructions, because a deployed Worker's clock stands still while code runs. */
export type ClockKind = "work" | "real";

/** The time granted to one request, in seconds since the request began. */
export interface Budget {
  /** When the search should wind down. */
  limit: number;
  /** When running code is stopped, whatever it is doing. */
  hardLimit: number;
  elapsed(): number;
  /** Counts work, in seconds of the reference machine. */
  spend(seconds: number): void;
  work(): number;
  cancelled(): boolean;
}

export type Clock = Omit<Budget, "limit" | "hardLimit">;

/** What one pass of JavaScript over one term, row or column costs. */
export const SECONDS_PER_ENTRY = 4e-9;

export function startClock(kind: ClockKind, cancelled: () => boolean = () => false): Clock {
  const start = performance.now();
  let work = 0;
  return {
    elapsed: kind === "work" ? () => work : () => (performance.now() - start) / 1000,
    spend(seconds) {
      work += seconds;
    },
    work: () => work,
    cancelled,
  };
}

export function remaining(budget: Budget): number {
  return budget.cancelled() ? 0 : Math.max(0, budget.limit - budget.elapsed());
}

/** A share of the budget for one step, so that it can't starve the steps after it. */
export function slice(budget: Budget, seconds: number): Budget {
  const now = budget.elapsed();
  return {
    ...budget,
    limit: Math.min(budget.limit, now + seconds),
    hardLimit: Math.min(budget.hardLimit, now + 1.5 * seconds),
  };
}

/** The grace between the two limits, for finishing a point that the search has already found. */
export const overtime = (budget: Budget): Budget => ({ ...budget, limit: budget.hardLimit });
