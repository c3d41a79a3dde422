/** A sparse symmetric matrix: its diagonal, and the other entries by columns, both triangles. */
export interface Symmetric {
  diagonal: Float64Array;
  start: Int32Array;
  index: Int32Array;
  value: Float64Array;
}

/** Each entry is given for one triangle and mirrored. Repeated entries add up, and zeros are left out. */
export function symmetricFrom(
  size: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  values: ArrayLike<number>,
): Symmetric {
  const diagonal = new Float64Array(size);
  const start = new Int32Array(size + 1);
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] === columns[k]) continue;
    start[rows[k] + 1]++;
    start[columns[k] + 1]++;
  }
  for (let j = 0; j < size; j++) start[j + 1] += start[j];
  const next = start.slice(0, size);
  const index = new Int32Array(start[size]);
  const value = new Float64Array(start[size]);
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] === columns[k]) diagonal[rows[k]] += values[k];
    else {
      index[next[rows[k]]] = columns[k];
      value[next[rows[k]]++] = values[k];
      index[next[columns[k]]] = rows[k];
      value[next[columns[k]]++] = values[k];
    }
  }

  const sum = new Float64Array(size);
  let kept = 0;
  for (let j = 0, from = 0; j < size; j++) {
    const end = start[j + 1];
    for (let k = from; k < end; k++) sum[index[k]] += value[k];
    for (let k = from; k < end; k++) {
      const i = index[k];
      if (sum[i] === 0) continue;
      index[kept] = i;
      value[kept++] = sum[i];
      sum[i] = 0;
    }
    from = end;
    start[j + 1] = kept;
  }
  return { diagonal, start, index: index.subarray(0, kept), value: value.subarray(0, kept) };
}

/** into = matrix · x. */
export function multiply({ diagonal, start, index, value }: Symmetric, x: Float64Array, into: Float64Array): void {
  for (let j = 0; j < diagonal.length; j++) {
    let sum = diagonal[j] * x[j];
    for (let k = start[j]; k < start[j + 1]; k++) sum += value[k] * x[index[k]];
    into[j] = sum;
  }
}
