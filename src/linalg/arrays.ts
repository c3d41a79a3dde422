// Zeroed typed arrays. Small ones are cut from a shared slab, since allocating each its own buffer costs
// more than a small model's pivots. So never hand on the `buffer` of one.

const SLAB_BYTES = 1 << 18;
const LARGEST_SHARED = SLAB_BYTES / 4;

let slab = new ArrayBuffer(0);
let used = 0;

function take(bytes: number): number {
  if (used + bytes > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  used += bytes;
  return used - bytes;
}

export function doubles(length: number): Float64Array {
  if (8 * length > LARGEST_SHARED) return new Float64Array(length);
  const at = take(8 * length);
  return new Float64Array(slab, at, length);
}

export function ints(length: number): Int32Array {
  if (4 * length > LARGEST_SHARED) return new Int32Array(length);
  const at = take(4 * (length + (length & 1)));
  return new Int32Array(slab, at, length);
}

export function copyOf(values: Float64Array): Float64Array {
  const copy = doubles(values.length);
  copy.set(values);
  return copy;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** into += by · d */
export function addTo(into: Float64Array, d: Float64Array, by: number): void {
  for (let k = 0; k < into.length; k++) into[k] += by * d[k];
}
