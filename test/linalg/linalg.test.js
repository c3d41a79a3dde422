// Each solve is multiplied back by the matrix itself, on arrays that throw when they are overrun.
import "../support/guarded.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import { WorkClock } from "../../src/linalg/clock.ts";
import { commonDivisor } from "../../src/linalg/divisors.ts";
import { fractionBits, splitQuotient, toWhole } from "../../src/linalg/fractions.ts";
import { Ldl } from "../../src/linalg/ldl.ts";
import { reducedBasis } from "../../src/linalg/lll.ts";
import { ENTERING, LEAVING, Lu, MOVES, WHOLE } from "../../src/linalg/lu.ts";
import { mended } from "../../src/linalg/mend.ts";
import { minimumDegreeOrder } from "../../src/linalg/ordering.ts";
import { PreciseSum } from "../../src/linalg/precise.ts";
import { multiply, symmetricFrom } from "../../src/linalg/symmetric.ts";
import { IndexedVector } from "../../src/linalg/vector.ts";
import { exactExcess } from "../support/fractions.js";
import { times } from "../support/models.js";
import { forSeeds } from "../support/random-models.js";

const endless = () => true;
const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));

function assertSolves(rows, x, b) {
  const size = 1 + Math.max(...Array.from(x, Math.abs));
  for (const [i, row] of rows.entries()) assert.ok(Math.abs(dot(row, x) - b[i]) < 1e-9 * size, `row ${i}`);
}

function compressed(rows) {
  const entries = rows.map((row) => [...row.entries()].filter(([, a]) => a !== 0));
  return {
    start: Int32Array.from(times(rows.length + 1, (i) => entries.slice(0, i).flat().length)),
    index: Int32Array.from(entries.flat(), ([j]) => j),
    value: Float64Array.from(entries.flat(), ([, a]) => a),
  };
}

/** Solves with the factors, and gives the answer in full. */
function through(solve, b) {
  const v = new IndexedVector(b.length);
  for (const [i, entry] of b.entries()) if (entry !== 0) v.add(i, entry);
  solve(v);
  const listed = new Set(Array.from(v.index.subarray(0, v.count)));
  assert.ok(listed.size === v.count && v.value.every((entry, i) => entry === 0 || listed.has(i)));
  return v.value;
}

test("the LU solves with a basis after updates, after taking them back and anew, and mends one that is singular", () =>
  forSeeds(40, ({ int, chance, pick }) => {
    const m = pick([int(1, 12), int(1, 12), int(30, 45)]);
    const density = pick([2 / m, 4 / m, m > 12 ? 0.15 : 1]);
    const columns = times(int(m, 2 * m), () => times(m, () => (chance(density) ? int(-9, 9) : 0)));
    columns.push(columns[0].map((a) => 2 * a));
    const n = columns.length;
    const { start: columnStart, index: row, value } = compressed(columns);
    columns.push(...times(m, (i) => times(m, (k) => Number(k === i))));
    const lu = new Lu({ columnStart, row, value }, m, new WorkClock());
    const basic = Int32Array.from(times(m, (i) => n + i));
    function assertFactors() {
      const basis = Array.from(basic, (j) => columns[j]);
      const b = times(m, () => (chance(density) ? int(-9, 9) : 0));
      const [x, y] = [
        through((v) => lu.solve(v, pick([MOVES, WHOLE])), b),
        through((v) => lu.solveTransposed(v, pick([MOVES, WHOLE])), b),
      ];
      assertSolves(transposed(basis), x, b);
      assertSolves(basis, y, b);
    }
    function exchange(count) {
      for (let round = 0; round < count; round++) {
        const j = int(0, n - 1);
        const solved = through((v) => lu.solve(v, ENTERING), columns[j]);
        const r = pick([...basic.keys()].filter((i) => Math.abs(solved[i]) > 0.1));
        if (r === undefined) continue;
        through((v) => lu.solveTransposed(v, LEAVING), columns[n + r]);
        lu.update(r, solved[r]);
        basic[r] = j;
      }
      assertFactors();
    }
    exchange(Math.min(30, 2 * m));
    const before = [...basic];
    lu.factorise(basic);
    assert.deepEqual([...basic], before);
    exchange(3);
    const [saved, updates] = [[...basic], lu.updates];
    exchange(6);
    lu.takeBack(updates);
    basic.set(saved);
    exchange(3);
    basic.set([n - 1, ...times(m - 1, (j) => j)]);
    lu.factorise(basic);
    assert.ok(!(basic.includes(0) && basic.includes(n - 1)));
    assertFactors();
  }));

test("lattice reduction keeps the lattice, and finds the short vector that was hidden in it", () =>
  forSeeds(50, ({ int }) => {
    const n = int(2, 5);
    const vectors = times(n, (k) => times(n, (j) => BigInt(j === k ? (k === 0 ? 1 : 10_000) : 0)));
    for (let round = 0; round < 6 * n; round++) {
      const [to, from, factor] = [int(0, n - 1), int(0, n - 1), BigInt(int(-3, 3))];
      if (to !== from) vectors[to] = vectors[to].map((entry, j) => entry + factor * vectors[from][j]);
    }
    const { combinations, inverse } = reducedBasis(vectors, new WorkClock(), Infinity);
    const whole = (a, b) => a.reduce((sum, entry, k) => sum + entry * b[k], 0n);
    const products = combinations.map((one) => inverse.map((other) => Number(whole(one, other))));
    assert.deepEqual(
      products,
      times(n, (k) => times(n, (j) => Number(j === k))),
    );
    const shortest = transposed(vectors).map((entries) => Math.abs(Number(whole(combinations[0], entries))));
    assert.deepEqual(
      shortest,
      times(n, (j) => Number(j === 0)),
    );
  }));

test("the common divisor is found for whole numbers, decimals and powers of two, and for nothing else", () => {
  const divisorOf = (...values) => commonDivisor(Float64Array.from(values));
  assert.deepEqual(
    [
      divisorOf(12, -18, 0),
      divisorOf(0.3, 0.7),
      divisorOf(3 / 1024, 5 / 512),
      divisorOf(1e15, 3),
      divisorOf(1, Math.PI),
    ],
    [6, 0.1, 1 / 1024, 1, 0],
  );
});

test("every value is a multiple of the common divisor, also one that rounds to zero or to an earlier value", async () => {
  assert.equal(commonDivisor(Float64Array.of(0.03, 0.034)), 0.002);
  await forSeeds(2000, ({ int, pick }) => {
    const values = Float64Array.from(times(int(2, 4), () => int(1, 40) * pick([1, 0.1, 0.01, 0.001, 1e-7, 1 / 3])));
    const divisor = commonDivisor(values);
    for (const multiple of divisor > 0 ? values.map((value) => value / divisor) : [])
      assert.ok(multiple >= 0.5 && Math.abs(multiple - Math.round(multiple)) < 1e-4, `${values}: ${divisor}`);
  });
});

function symmetricOf(rows) {
  const lower = rows.flatMap((row, i) => row.slice(0, i + 1).map((a, j) => [i, j, a])).filter(([, , a]) => a !== 0);
  return symmetricFrom(rows.length, ...transposed(lower));
}

test("LDLᵀ solves a quasi-definite system", () =>
  forSeeds(60, ({ int, chance }) => {
    const size = int(1, 25);
    const rows = times(size, () => times(size, () => 0));
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) rows[i][j] = rows[j][i] = chance(0.2) ? int(-5, 5) : 0;
    for (const [i, row] of rows.entries()) row[i] = (i < size / 2 ? 1 : -1) * (1 + dot(row, row));
    const matrix = symmetricOf(rows);
    const factors = Ldl.analyse(matrix, Infinity, endless);
    assert.ok(factors.factorise(matrix.diagonal, (pivot) => pivot, endless));
    const b = times(size, () => int(-9, 9));
    const [x, product] = [Float64Array.from(b), new Float64Array(size)];
    factors.solve(x);
    assertSolves(rows, x, b);
    multiply(matrix, x, product);
    assertSolves(rows, x, product);
  }));

test("the ordering leaves an arrow without fill, and both it and the analysis stop when told", () => {
  const arrow = symmetricOf(times(40, (i) => times(40, (j) => Number(i === j || i === 0 || j === 0))));
  assert.deepEqual(new Set(minimumDegreeOrder(arrow, endless)), new Set(times(40, (k) => k)));
  assert.equal(Ldl.analyse(arrow, Infinity, endless).entries, 39);
  assert.equal(Ldl.analyse(arrow, 38, endless), undefined);
  assert.equal(
    minimumDegreeOrder(arrow, () => false),
    undefined,
  );
});

test("repeated entries of a symmetric matrix add up, and those that cancel are left out", () => {
  const { diagonal, index, value } = symmetricFrom(3, [0, 1, 0, 2, 1, 1], [1, 0, 2, 0, 1, 1], [2, 3, 4, -4, 1, 1]);
  assert.deepEqual(
    [[...diagonal], [...index], [...value]],
    [
      [0, 2, 0],
      [1, 0],
      [5, 5],
    ],
  );
});

test("a precise sum keeps what is left when its terms cancel", () =>
  forSeeds(200, ({ int, next }) => {
    const [a, x] = times(2, () => times(6, () => (next() - 0.5) * 10 ** int(0, 6)));
    const sum = new PreciseSum().restart(-dot(a, x));
    for (const [k, value] of a.entries()) sum.add(value, x[k]);
    const exact = exactExcess({ varIndex: [...a.keys()], coefficient: a }, x, dot(a, x));
    assert.ok(Math.abs(sum.value - exact) <= 1e-12 * Math.abs(exact));
  }));

test("doubles become whole numbers, and quotients of any length become doubles", () => {
  assert.deepEqual([0, 3, -0.75, 0.1, 5e-324, Infinity].map(fractionBits), [0, 0, 2, 55, 1074, 0]);
  assert.deepEqual([toWhole(-0.75, 4), toWhole(5e-324, 1074), toWhole(1e20, 1)], [-12n, 1n, 2n * 10n ** 20n]);
  const [third, rest] = splitQuotient(7n ** 900n, 3n * 7n ** 900n);
  assert.ok(third === 1 / 3 && Math.abs(rest / (2 ** -54 / 3) - 1) < 1e-15);
  assert.deepEqual(splitQuotient(-3n << 2000n, 1n, -2001), [-1.5, 0]);
});

test("mending removes noise from a certificate, and can't remove a margin", () => {
  // 3 − v₀ = 0, v₀ − 3·v₁ = 0 and v₁ − v₂ − 1 − margin = 0, with v₂ ≤ 0.
  const forms = (margin) => ({
    ...compressed([
      [-1, 0, 0],
      [1, -3, 0],
      [0, 1, -1],
      [0, 0, 1],
    ]),
    constant: Float64Array.of(3, 0, -1 - margin, 0),
    above: new Float64Array(4),
    below: Float64Array.of(0, 0, 0, Infinity),
  });
  const noisy = Float64Array.of(3 + 1e-9, 1 - 1e-10, 1e-15);
  const [first, second, third] = mended(forms(0), noisy, endless);
  assert.ok(Math.abs(first - 3) < 1e-13 && Math.abs(second - 1) < 1e-13 && third === 0);
  assert.equal(mended(forms(1e-12), noisy, endless), undefined);
  assert.equal(
    mended(forms(0), noisy, () => false),
    undefined,
  );
});
