// The cone x² ≤ s·t with s, t ≥ 0 is that of the positive semidefinite matrices S = [s x; x t]. A vector holds one
// as (s, t, x), and its dual Z = [p q; q r] as (p, r, 2q), so that their dot product is the trace of S·Z.

/** The factor on the third entry that gives the matrix's own. */
export const PRIMAL = 1;
export const DUAL = 0.5;

export function leastEigenvalue(v: Float64Array, at: number, kind: number): number {
  return (v[at] + v[at + 1]) / 2 - Math.hypot((v[at] - v[at + 1]) / 2, kind * v[at + 2]);
}

/** The longest step along d that stays in the cone: the first root of the determinant. */
export function stepWithin(v: Float64Array, d: Float64Array, at: number, kind: number): number {
  const x = kind * v[at + 2];
  const dx = kind * d[at + 2];
  const now = v[at] * v[at + 1] - x * x;
  const slope = (v[at] * d[at + 1] + v[at + 1] * d[at]) / 2 - x * dx;
  const curve = d[at] * d[at + 1] - dx * dx;
  const root = Math.sqrt(Math.max(0, slope * slope - now * curve));
  if (slope < 0) return now / (root - slope);
  return curve < 0 ? (root + slope) / -curve : Infinity;
}

/** S⁻¹, as the matrix's own three entries. */
export function invert(s: Float64Array, at: number, into: Float64Array): void {
  const determinant = Math.max(s[at] * s[at + 1] - s[at + 2] ** 2, Number.EPSILON * s[at] * s[at + 1]);
  into[at] = s[at + 1] / determinant;
  into[at + 1] = s[at] / determinant;
  into[at + 2] = -s[at + 2] / determinant;
}

/**
 * Adds the symmetric part of U·D·Z to a dual vector, times a factor. With U = S⁻¹, this is how Z answers a step D of
 * S in the direction of Helmberg, Kojima and Monteiro.
 */
export function addProduct(
  u: Float64Array,
  d: Float64Array,
  z: Float64Array,
  at: number,
  by: number,
  into: Float64Array,
): void {
  const a = u[at] * d[at] + u[at + 2] * d[at + 2];
  const b = u[at] * d[at + 2] + u[at + 2] * d[at + 1];
  const c = u[at + 2] * d[at] + u[at + 1] * d[at + 2];
  const e = u[at + 2] * d[at + 2] + u[at + 1] * d[at + 1];
  const q = DUAL * z[at + 2];
  into[at] += by * (a * z[at] + b * q);
  into[at + 1] += by * (c * q + e * z[at + 1]);
  into[at + 2] += by * (a * q + b * z[at + 1] + c * z[at] + e * q);
}
