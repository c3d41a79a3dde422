import { isBinary, type Products } from "../model/problem.ts";
import { difference, exactly, type Lowering, type Sum } from "./lowering.ts";

// p = z·y for a binary z:  z = 0 ⇒ p = 0,  z = 1 ⇒ p = y.  With bounds on y these are McCormick's rows.
function productColumn(to: Lowering, z: number, y: number): number {
  if (z === y) return z;
  const { problem } = to;
  const key = z * problem.cost.length + y;
  const known = to.products.get(key);
  if (known !== undefined) return known;
  const p = to.column(Math.min(0, problem.lower[y]), Math.max(0, problem.upper[y]), problem.integer[y] === 1);
  to.products.set(key, p);
  to.when(z, 0, exactly([[p, 1]], 0), [[y, 1]]);
  to.when(z, 1, exactly(difference(p, y), 0), [[y, -1]]);
  to.rules.push((lower, upper) => {
    lower[p] = Math.max(lower[p], Math.min(0, lower[y]));
    upper[p] = Math.min(upper[p], Math.max(0, upper[y]));
  });
  return p;
}

/** Splits products into a linear sum, for those with a binary factor, and the rest. */
export function lowerProducts(to: Lowering, products: Products) {
  const n = to.problem.cost.length;
  const merged = new Map<number, number>();
  for (let k = 0; k < products.first.length; k++) {
    const key = Math.min(products.first[k], products.second[k]) * n + Math.max(products.first[k], products.second[k]);
    merged.set(key, (merged.get(key) ?? 0) + products.coefficient[k]);
  }
  const linear: Sum = [];
  const rest = { first: [] as number[], second: [] as number[], coefficient: [] as number[] };
  for (const [key, coefficient] of merged) {
    const [a, b] = [Math.floor(key / n), key % n];
    if (coefficient === 0) continue;
    if (isBinary(to.problem, a)) linear.push([productColumn(to, a, b), coefficient]);
    else if (isBinary(to.problem, b)) linear.push([productColumn(to, b, a), coefficient]);
    else {
      rest.first.push(a);
      rest.second.push(b);
      rest.coefficient.push(coefficient);
    }
  }
  return { linear, rest: rest.first.length > 0 ? rest : undefined };
}
