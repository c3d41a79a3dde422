// A variable whose bounds meet is a constant. Its terms move to the sides of its rows, and to the offset.

import type { Workspace } from "../workspace.ts";

export function fixedColumn(work: Workspace, j: number): void {
  if (work.lower[j] === work.upper[j]) work.removeColumn(j, work.lower[j]);
}
