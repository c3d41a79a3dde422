import type { Status } from "./messages.ts";

/** An `MPSolutionResponse` with its numbers still in typed arrays. */
export interface Answer {
  status: Status;
  statusStr: string;
  objectiveValue?: number;
  bestObjectiveBound?: number;
  variableValue?: Float64Array | undefined;
  dualValue?: Float64Array | undefined;
  reducedCost?: Float64Array | undefined;
  additionalSolutions?: { objectiveValue: number; variableValue: Float64Array }[] | undefined;
  solveInfo?: { solveWallTimeSeconds: number; solveUserTimeSeconds: number };
  log?: string;
}
