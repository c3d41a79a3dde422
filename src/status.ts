import { MPSolverResponseStatusSchema, Status } from "./messages.ts";

/** Whether `status` is `category` or one of its subcategories. OPTIMAL, being 0, has none. */
export function inCategory(status: Status, category: Status): boolean {
  if (category === Status.MPSOLVER_OPTIMAL) return status === category;
  let ancestor: number = status;
  while (ancestor > category) ancestor >>= 4;
  return ancestor === category;
}

export const hasSolution = (status: Status): boolean =>
  status === Status.MPSOLVER_OPTIMAL || status === Status.MPSOLVER_FEASIBLE;

/** "OPTIMAL" for MPSOLVER_OPTIMAL. */
export const statusName = (status: Status): string =>
  MPSolverResponseStatusSchema.value[status]?.name.replace("MPSOLVER_", "") ?? String(status);
