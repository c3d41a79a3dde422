import { doubles, ints } from "./arrays.ts";

const NO_TAGS = new Int32Array();

/**
 * The rows or the columns of a sparse matrix that changes. Line l has the entries `value[k]` at `index[k]`, for
 * start[l] ≤ k < end[l]. A line that outgrows its room moves to the end of the arrays, which may then be replaced.
 */
export class SparseLines {
  readonly start: Int32Array;
  readonly end: Int32Array;
  index: Int32Array;
  value: Float64Array;
  /** One more number for each entry, which moves with it. It is empty unless it was asked for. */
  tag: Int32Array;
  /** The part of the arrays that has been given out. */
  used = 0;
  private readonly limit: Int32Array;

  constructor(lines: number, entries: number, isTagged = false) {
    this.start = ints(lines);
    this.end = ints(lines);
    this.limit = ints(lines);
    this.index = ints(entries);
    this.value = doubles(entries);
    this.tag = isTagged ? ints(entries + 1) : NO_TAGS;
  }

  length(line: number): number {
    return this.end[line] - this.start[line];
  }

  /** Gives all of a line's entries this tag. */
  tagLine(line: number, to: number): void {
    const { tag } = this;
    for (let k = this.start[line], end = this.end[line]; k < end; k++) tag[k] = to;
  }

  /** Starts a line anew, empty and with room for so many entries. */
  open(line: number, room: number): void {
    const at = this.used;
    if (at + room > this.index.length) this.grow(Math.ceil(1.5 * (at + room)));
    this.start[line] = at;
    this.end[line] = at;
    this.limit[line] = at + room;
    this.used = at + room;
  }

  append(line: number, index: number, value: number): void {
    if (this.end[line] === this.limit[line]) this.relocate(line);
    const at = this.end[line]++;
    this.index[at] = index;
    this.value[at] = value;
  }

  /** Where a line has this index, or −1. */
  find(line: number, wanted: number): number {
    const { index } = this;
    for (let k = this.start[line], end = this.end[line]; k < end; k++) if (index[k] === wanted) return k;
    return -1;
  }

  /** Takes out the entry at k. The line's last entry takes its place. */
  removeAt(line: number, k: number): void {
    this.copy(--this.end[line], k);
  }

  /** Becomes the transpose of a square matrix, with `spare` room in each line. */
  transpose(other: SparseLines, size: number, spare: number): void {
    const { start, end, limit } = this;
    const { start: otherStart, end: otherEnd, index: otherIndex, value: otherValue } = other;
    for (let l = 0; l < size; l++) limit[l] = spare;
    for (let l = 0; l < size; l++) for (let k = otherStart[l]; k < otherEnd[l]; k++) limit[otherIndex[k]]++;
    let at = 0;
    for (let l = 0; l < size; l++) {
      start[l] = at;
      end[l] = at;
      at += limit[l];
      limit[l] = at;
    }
    this.used = 0;
    if (at > this.index.length) this.grow(Math.ceil(1.5 * at));
    this.used = at;
    const { index, value } = this;
    for (let l = 0; l < size; l++) {
      for (let k = otherStart[l]; k < otherEnd[l]; k++) {
        const place = end[otherIndex[k]]++;
        index[place] = l;
        value[place] = otherValue[k];
      }
    }
  }

  private copy(from: number, to: number): void {
    this.index[to] = this.index[from];
    this.value[to] = this.value[from];
    if (this.tag !== NO_TAGS) this.tag[to] = this.tag[from];
  }

  private grow(entries: number): void {
    const { index, value, tag } = this;
    if (tag !== NO_TAGS) {
      this.tag = ints(entries);
      this.tag.set(tag);
    }
    this.index = ints(entries);
    this.value = doubles(entries);
    this.index.set(index);
    this.value.set(value);
  }

  private relocate(line: number): void {
    const from = this.start[line];
    const length = this.end[line] - from;
    this.open(line, 2 * length + 4);
    const to = this.start[line];
    for (let k = 0; k < length; k++) this.copy(from + k, to + k);
    this.end[line] = to + length;
  }
}
