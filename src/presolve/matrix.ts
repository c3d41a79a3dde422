import { SparseLines } from "../linalg/lines.ts";
import type { Problem } from "../model/problem.ts";

/**
 * A sparse matrix stored both ways, without zeros. Each entry is tagged with its place in the line that crosses it, so
 * one is added or removed in constant time.
 */
export class LinkedMatrix {
  readonly rows: SparseLines;
  readonly columns: SparseLines;
  terms = 0;

  /** It has room for `height` rows, of which the problem's come first. */
  constructor({ cost, rowStart, index, value }: Problem, height: number) {
    const room = index.length + (index.length >> 3) + 64;
    const [rows, columns] = [new SparseLines(height, room, true), new SparseLines(cost.length, room, true)];
    this.rows = rows;
    this.columns = columns;
    for (let k = 0; k < index.length; k++) columns.end[index[k]]++;
    for (let j = 0; j < cost.length; j++) columns.open(j, columns.end[j]);
    for (let i = 0; i + 1 < rowStart.length; i++) {
      rows.open(i, rowStart[i + 1] - rowStart[i]);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (value[k] !== 0) this.insert(i, index[k], value[k]);
    }
  }

  /** Row i must have no entry for column j yet. */
  insert(i: number, j: number, value: number): void {
    const { rows, columns } = this;
    rows.append(i, j, value);
    columns.append(j, i, value);
    rows.tag[rows.end[i] - 1] = columns.length(j) - 1;
    columns.tag[columns.end[j] - 1] = rows.length(i) - 1;
    this.terms++;
  }

  /** Where, among the rows' entries, row i has column j; or −1. It looks along the shorter of the two. */
  find(i: number, j: number): number {
    const { rows, columns } = this;
    if (rows.length(i) <= columns.length(j)) return rows.find(i, j);
    const k = columns.find(j, i);
    return k < 0 ? k : rows.start[i] + columns.tag[k];
  }

  /** Changes the entry at k of the rows. */
  set(k: number, value: number): void {
    const { rows, columns } = this;
    rows.value[k] = columns.value[columns.start[rows.index[k]] + rows.tag[k]] = value;
  }

  /** Removes the entry at k of row i. The last entry of its row, and of its column, take its places. */
  remove(i: number, k: number): void {
    const { rows, columns } = this;
    const j = rows.index[k];
    const at = columns.start[j] + rows.tag[k];
    unlink(rows, i, k, columns);
    unlink(columns, j, at, rows);
    this.terms--;
  }
}

function unlink(lines: SparseLines, line: number, k: number, crossing: SparseLines): void {
  lines.removeAt(line, k);
  if (k < lines.end[line]) crossing.tag[crossing.start[lines.index[k]] + lines.tag[k]] = k - lines.start[line];
}
