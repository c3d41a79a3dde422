import { hessianOf, type Products } from "./problem.ts";

/** The largest linked group of variables that is factorised; its triangle takes 9 MB. */
export const MAX_DENSE_BLOCK = 1500;
/** With the diagonal scaled to 1, this shift lets a singular matrix through despite rounding. */
const SHIFT = 1e-10;

type Hessian = ReturnType<typeof hessianOf>;

function linkedGroups(hessian: Hessian): number[][] {
  const seen = new Set<number>();
  const groups: number[][] = [];
  for (const root of hessian.keys()) {
    if (seen.has(root)) continue;
    seen.add(root);
    const group = [root];
    for (const j of group) {
      for (const [k, entry] of hessian.get(j) ?? []) {
        if (entry === 0 || seen.has(k)) continue;
        seen.add(k);
        group.push(k);
      }
    }
    groups.push(group);
  }
  return groups;
}

function isDominant(hessian: Hessian, j: number): boolean {
  let margin = 0;
  for (const [k, entry] of hessian.get(j) ?? []) margin += k === j ? entry + SHIFT * Math.abs(entry) : -Math.abs(entry);
  return margin >= 0;
}

/** Cholesky succeeds exactly on positive definite matrices. */
function factorises(hessian: Hessian, group: number[]): boolean {
  const size = group.map((j) => Math.sqrt(hessian.get(j)?.get(j) ?? 0));
  if (!size.every((root) => root > 0)) return false;
  const factor: Float64Array[] = [];
  for (let a = 0; a < group.length; a++) {
    const row = new Float64Array(a + 1);
    const entries = hessian.get(group[a]);
    factor.push(row);
    for (let b = 0; b <= a; b++) {
      const other = factor[b];
      let sum = (entries?.get(group[b]) ?? 0) / (size[a] * size[b]);
      for (let c = 0; c < b; c++) sum -= row[c] * other[c];
      row[b] = b < a ? sum / other[b] : Math.sqrt(sum + SHIFT);
    }
    if (!(row[a] > 0)) return false;
  }
  return true;
}

/** `afford` is asked before each factorisation, with its number of operations. */
export function convexity(
  quadratic: Products,
  afford: (operations: number) => boolean,
): "convex" | "nonconvex" | "too large" {
  const hessian = hessianOf(quadratic);
  for (const group of linkedGroups(hessian)) {
    if (group.every((j) => isDominant(hessian, j))) continue;
    if (group.length > MAX_DENSE_BLOCK || !afford(group.length ** 3 / 6)) return "too large";
    if (!factorises(hessian, group)) return "nonconvex";
  }
  return "convex";
}
