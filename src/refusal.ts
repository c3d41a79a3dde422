import { Status } from "./messages.ts";

/** A request that we won't solve. The message says where the fault is and what to do about it. */
export class Refusal extends Error {
  readonly httpStatus: number;
  readonly status: Status;
  constructor(httpStatus: number, status: Status, message: string) {
    super(message);
    this.httpStatus = httpStatus;
    this.status = status;
  }
}

export const unreadable = (message: string) => new Refusal(400, Status.MPSOLVER_MODEL_INVALID, message);
export const invalidModel = (message: string) => new Refusal(422, Status.MPSOLVER_MODEL_INVALID, message);
export const invalidHint = (message: string) => new Refusal(422, Status.MPSOLVER_MODEL_INVALID_SOLUTION_HINT, message);
export const invalidParameters = (message: string) =>
  new Refusal(422, Status.MPSOLVER_MODEL_INVALID_SOLVER_PARAMETERS, message);
export const unavailable = (message: string) => new Refusal(422, Status.MPSOLVER_SOLVER_TYPE_UNAVAILABLE, message);
export const incompatible = (message: string) => new Refusal(422, Status.MPSOLVER_INCOMPATIBLE_OPTIONS, message);
/** Turned away for a reason that is no fault of the model. */
export const declined = (httpStatus: number, message: string) =>
  new Refusal(httpStatus, Status.MPSOLVER_NOT_SOLVED, message);
