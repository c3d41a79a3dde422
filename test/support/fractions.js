// An oracle for small LPs in exact fractions: the two-phase simplex of the textbooks, with Bland's rule.
import { lowerOf, upperOf } from "./oracle.js";

const abs = (a) => (a < 0n ? -a : a);
function reduced(top, bottom) {
  let [a, b] = [abs(top), abs(bottom)];
  while (b) [a, b] = [b, a % b];
  return bottom < 0n ? [-top / a, -bottom / a] : [top / a, bottom / a];
}
const ZERO = [0n, 1n];
export const plus = ([a, b], [c, d]) => reduced(a * d + c * b, b * d);
export const product = ([a, b], [c, d]) => reduced(a * c, b * d);
const over = (a, [c, d]) => product(a, [d, c]);
const negated = ([a, b]) => [-a, b];
export const toNumber = ([a, b]) => Number((a << 300n) / b) / 2 ** 300;

export function fraction(value) {
  let [top, bottom] = [value, 1n];
  while (!Number.isInteger(top)) [top, bottom] = [2 * top, 2n * bottom];
  return [BigInt(top), bottom];
}

function pivot(rows, basis, r, c) {
  const by = rows[r][c];
  rows[r] = rows[r].map((entry) => over(entry, by));
  rows.forEach((row, i) => {
    const factor = negated(row[c]);
    if (i !== r && factor[0] !== 0n)
      rows[i] = row.map((a, k) => (rows[r][k][0] ? plus(a, product(factor, rows[r][k])) : a));
  });
  basis[r] = c;
}

/** Lowers the last row's objective over the first `columns`. Returns false if there is no end to that. */
function descend(rows, basis, columns) {
  for (;;) {
    const c = rows.at(-1).findIndex(([top], k) => k < columns && top < 0n);
    if (c < 0) return true;
    const ratio = (r) => over(rows[r].at(-1), rows[r][c]);
    const [r] = [...basis.keys()]
      .filter((i) => rows[i][c][0] > 0n)
      .sort((a, b) => Number(plus(ratio(a), negated(ratio(b)))[0]) || basis[a] - basis[b]);
    if (r === undefined) return false;
    pivot(rows, basis, r, c);
  }
}

/** The status of a model's LP, and its optimum if it has one. */
export function solveInFractions({ variable, constraint, maximize }) {
  // Each variable is the difference of two that aren't negative, and each bound or side is a row a·x ≤ b.
  const dense = ({ varIndex, coefficient }) => variable.map((_, j) => coefficient[varIndex.indexOf(j)] ?? 0);
  const limits = [...variable.map((v, j) => ({ ...v, varIndex: [j], coefficient: [1] })), ...constraint].flatMap(
    (row) =>
      [
        [dense(row), upperOf(row)],
        [dense(row).map((a) => -a), -lowerOf(row)],
      ].filter(([, side]) => side < Infinity),
  );
  const line = (a, slack, helper, side) =>
    [...a, ...a.map((entry) => -entry), ...limits.map((_, i) => Number(i === slack)), helper, side].map(fraction);
  const helper = 2 * variable.length + limits.length;
  const basis = limits.map((_, i) => 2 * variable.length + i);
  const cost = variable.map((v) => (maximize ? -1 : 1) * (v.objectiveCoefficient ?? 0));
  const rows = [
    ...limits.map(([a, side], i) => line(a, i, -1, side)),
    line(cost, -1, 0, 0),
    line(
      cost.map(() => 0),
      -1,
      1,
      0,
    ),
  ];
  const least = Math.min(0, ...limits.map(([, side]) => side));
  if (least < 0)
    pivot(
      rows,
      basis,
      limits.findIndex(([, side]) => side === least),
      helper,
    );
  descend(rows, basis, helper + 1);
  if (rows.pop().at(-1)[0] !== 0n) return { status: "MPSOLVER_INFEASIBLE" };
  const r = basis.indexOf(helper);
  if (r >= 0)
    pivot(
      rows,
      basis,
      r,
      rows[r].findIndex(([top]) => top !== 0n),
    );
  if (!descend(rows, basis, helper)) return { status: "MPSOLVER_UNBOUNDED" };
  return { status: "MPSOLVER_OPTIMAL", optimum: (maximize ? 1 : -1) * toNumber(rows.at(-1).at(-1)) };
}

/** Σ coefficient · x, less `side`, with no rounding until the end. */
export const exactExcess = ({ varIndex, coefficient }, x, side) =>
  toNumber(
    varIndex.reduce(
      (sum, j, k) => plus(sum, product(fraction(coefficient[k]), fraction(x[j]))),
      side ? fraction(-side) : ZERO,
    ),
  );
