/** Entries below this are cancellation; dropping them keeps the factors sparse. */
export const NEGLIGIBLE_ENTRY = 1e-13;
/** A column whose best pivot is smaller than this depends on the others. */
export const LEAST_PIVOT = 1e-9;

/** A matrix stored both ways. A basis is made of its columns j < n, and of unit columns n + i. */
export interface TwoWayMatrix {
  rowStart: Int32Array;
  index: Int32Array;
  columnStart: Int32Array;
  row: Int32Array;
  value: Float64Array;
}

/** Solves with a simplex basis B, which begins as the identity. */
export interface Factors {
  /** Turns of inner loops so far. */
  operations: number;
  /** What its memory grows with. */
  readonly entries: number;
  /** Whether the updates have cost more than new factors would, when each of those costs `rebuilding`. */
  isWorn(rebuilding: number): boolean;
  /** x ← B⁻¹·x */
  solve(x: Float64Array): void;
  /** x ← B⁻ᵀ·x */
  solveTransposed(x: Float64Array): void;
  /** x ← row r of B⁻¹ */
  row(r: number, x: Float64Array): void;
  /**
   * Replaces column r by the one whose solve is `solved`, with its non-zeros listed in `rows`. Before that,
   * it turns `row`, which holds row r of B⁻¹, into B⁻¹·row, at least at those rows: steepest edge needs it.
   */
  update(r: number, solved: Float64Array, rows: Int32Array, count: number, row: Float64Array): void;
  /**
   * Factorises the basis, and reorders it so that each column stands at the row of its pivot.
   * A column that depends on the others gives way to a unit column.
   */
  factorise(basic: Int32Array): void;
}
