/**
 * A computation that can pause. It yields nothing where a host may do other work, and a promise
 * where it has to wait. Steps compose with `yield*`.
 */
export type Steps<T> = Generator<Promise<unknown> | undefined, T, unknown>;

/** Waits for a promise within steps. */
export function* waitFor<T>(promise: Promise<T>): Steps<T> {
  return (yield promise) as T;
}

/**
 * Runs steps to their end. `between` is called at each pause, and is waited for if it returns a
 * promise. Steps that never wait finish before this returns, with no timer.
 */
export async function finish<T>(steps: Steps<T>, between?: () => Promise<unknown> | undefined): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    const waiting = step.value ?? between?.();
    step = waiting
      ? await waiting.then(
          (value) => steps.next(value),
          (error) => steps.throw(error),
        )
      : steps.next();
  }
  return step.value;
}

/** Runs steps that never wait, without pausing. */
export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
