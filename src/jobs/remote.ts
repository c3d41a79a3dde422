// Calls to a ledger that lives on another thread, or in another Durable Object.

import { Refusal, type RefusalKind } from "../model/refusal.ts";
import type { Ledger } from "./ledger.ts";

/** An object's methods as they are called across processes, or in this one. */
export type Remote<T> = {
  [K in keyof T]: T[K] extends (...values: infer A) => infer R ? (...values: A) => R | Promise<Awaited<R>> : never;
};

const METHODS = ["submit", "watch", "cancel", "erase", "claim", "request", "report", "finish", "release"] as const;
export type Method = (typeof METHODS)[number];

/** Crossing loses an error's class, so a refusal crosses as data. */
export type Outcome = { value: unknown } | { kind: RefusalKind; message: string };

export async function outcomeOf(call: () => unknown): Promise<Outcome> {
  try {
    return { value: await call() };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { kind: error.kind, message: error.message };
  }
}

export function remoteLedger(send: (method: Method, values: unknown[]) => Promise<Outcome>) {
  async function invoke(method: Method, values: unknown[]): Promise<unknown> {
    const outcome = await send(method, values);
    if ("kind" in outcome) throw new Refusal(outcome.kind, outcome.message);
    return outcome.value;
  }
  const entries = METHODS.map((method) => [method, (...values: unknown[]) => invoke(method, values)]);
  return Object.fromEntries(entries) as Remote<Pick<Ledger, Method>>;
}
