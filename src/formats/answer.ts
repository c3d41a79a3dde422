import type { Status } from "./messages.ts";

/** An `MPSolutionResponse` with its numbers still in typed arrays. */
export interface Answer {
  status: Status;
  statusStr: string;
  objectiveValue?: number;
  bestObjectiveBound?: number;
  variableValue?: Float64Array;
  dualValue?: Float64Array;
  reducedCost?: Float64Array;
  additionalSolutions?: { objectiveValue: number; variableValue: Float64Array }[];
  solveInfo?: { solveWallTimeSeconds: number; solveUserTimeSeconds: number };
  log?: string;
}
