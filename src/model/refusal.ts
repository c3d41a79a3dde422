/** Why a request is turned away. Each protocol has a status of its own for each kind. */
export type RefusalKind =
  | "unreadable"
  | "invalid model"
  | "invalid hint"
  | "invalid parameters"
  | "unavailable"
  | "incompatible"
  | "too large"
  | "deadline"
  | "busy"
  | "too many requests"
  | "too many jobs"
  | "unauthenticated"
  | "foreign origin"
  | "no such route"
  | "no such job"
  | "no job store"
  | "storage"
  | "wrong method"
  | "not acceptable"
  | "unsupported type"
  | "stalled"
  | "caller left"
  | "fault";

/** A request that we won't solve. The message says where the fault is and what to do about it. */
export class Refusal extends Error {
  readonly kind: RefusalKind;
  constructor(kind: RefusalKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

export const unreadable = (message: string) => new Refusal("unreadable", message);
export const invalidModel = (message: string) => new Refusal("invalid model", message);
export const invalidHint = (message: string) => new Refusal("invalid hint", message);
export const invalidParameters = (message: string) => new Refusal("invalid parameters", message);
export const unavailable = (message: string) => new Refusal("unavailable", message);
export const incompatible = (message: string) => new Refusal("incompatible", message);
