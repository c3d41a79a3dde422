// The variables that a neighbourhood frees. A neighbourhood releases some decisions of the current solution;
// the variables that could take their place, and those that follow from them, are then freed too.

import { ints } from "../../linalg/arrays.ts";
import { BINARY, CONTINUOUS } from "../../propagate/constraints.ts";
import { IndexSet } from "./index-set.ts";
import type { Layout } from "./layout.ts";
import { CLIQUE, EXACTLY_ONE, SLACK } from "./layout.ts";
import type { SearchState } from "./state.ts";

/** Each decision released may bring in this many others to take its place. */
const SUBSTITUTES_PER_DECISION = 25;
const FLIP_SAMPLES = 16;
/** The other variables are all freed if their columns have no more terms than this. */
const FEW_TERMS = 12_000;

/** For each row, its columns that `belongs` names. */
function sublists({ m, rowStart, index }: Layout, belongs: (j: number) => boolean) {
  const start = ints(m + 1);
  const members: number[] = [];
  for (let i = 0; i < m; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (belongs(index[k])) members.push(index[k]);
    start[i + 1] = members.length;
  }
  return { start, members: Int32Array.from(members) };
}

/** Marks the variables that follow from others: all but binaries, and binaries outside every demand that stand alone against a row's others. */
function dependents({ n, m, kind, rowKind, rowStart, index, value }: Layout): Uint8Array {
  const [isDependent, isDemanded] = [kind.map((one) => Number(one !== BINARY)), new Uint8Array(n)];
  for (let i = 0; i < m; i++) {
    let [positives, negatives, positive, negative] = [0, 0, 0, 0];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      if (rowKind[i] === EXACTLY_ONE) isDemanded[index[k]] = 1;
      if (kind[index[k]] !== BINARY) continue;
      if (value[k] > 0) positives++;
      else negatives++;
      if (value[k] > 0) positive = index[k];
      else negative = index[k];
    }
    if (negatives === 1 && positives > 0) isDependent[negative] = 1;
    if (positives === 1 && negatives > 1) isDependent[positive] = 1;
  }
  return isDependent.map((flag, j) => flag & ~isDemanded[j]);
}

export class FreeSet {
  readonly state: SearchState;
  readonly layout: Layout;
  readonly free: IndexSet;
  /** How many decisions have been released. */
  size = 0;
  /** A variable that must change, or −1. */
  kick = -1;
  /** The integers that are decisions rather than consequences, and the variables that are not binary. */
  readonly decisions: Int32Array;
  readonly quantities: Int32Array;
  readonly isDependent: Uint8Array;
  /** Scratch for neighbourhoods. */
  readonly seenRows: IndexSet;
  readonly seenColumns: IndexSet;
  private readonly dependentsOfRow: ReturnType<typeof sublists>;
  private readonly freesAllQuantities: boolean;
  private readonly opened: IndexSet;

  constructor(state: SearchState) {
    const { layout } = state;
    const { n, m, kind, columnStart, columnId } = layout;
    this.state = state;
    this.layout = layout;
    this.free = new IndexSet(n);
    this.opened = new IndexSet(m);
    this.seenRows = new IndexSet(m);
    this.seenColumns = new IndexSet(n);
    const isDependent = dependents(layout);
    this.isDependent = isDependent;
    this.dependentsOfRow = sublists(layout, (j) => isDependent[j] === 1);
    const binaries = columnId.filter((j) => kind[j] === BINARY);
    const integers = columnId.filter((j) => kind[j] !== CONTINUOUS);
    this.decisions = 2 * binaries.length >= integers.length ? binaries : integers;
    this.quantities = columnId.filter((j) => kind[j] !== BINARY);
    const terms = this.quantities.reduce((sum, j) => sum + columnStart[j + 1] - columnStart[j], 0);
    this.freesAllQuantities = terms <= FEW_TERMS && this.decisions === binaries;
    state.operations += 30 * (n + layout.index.length);
  }

  clear(): void {
    this.free.clear();
    this.opened.clear();
    this.seenRows.clear();
    this.seenColumns.clear();
    this.size = 0;
    this.kick = -1;
  }

  /** A decision of the current solution at random: mostly one that is taken. */
  anyDecision(): number {
    const { random, current } = this.state;
    for (let tries = 0; tries < 4 && current.active.size > 0; tries++) {
      const j = current.active.items[random.below(current.active.size)];
      if (this.layout.kind[j] === BINARY && this.hasSubstitutes(j)) return j;
    }
    return this.decisions[random.below(this.decisions.length)];
  }

  /** Frees a variable, with whatever holds its exactly-one rows. */
  release(j: number): void {
    const { columnStart, row, rowKind, kind } = this.layout;
    const { x, holder } = this.state.current;
    this.state.operations += 8;
    if (!this.free.add(j) || kind[j] === CONTINUOUS) return;
    let isCovered = false;
    for (let k = columnStart[j], end = columnStart[j + 1]; k < end && x[j] === 0; k++) {
      if (rowKind[row[k]] !== EXACTLY_ONE) continue;
      isCovered = true;
      if (this.free.add(holder[row[k]])) this.size++;
    }
    if (!isCovered) this.size++;
    this.state.operations += columnStart[j + 1] - columnStart[j];
  }

  /** Of a few freed binaries, the one whose flip breaks its rows least for its size; or −1. */
  easiestFlip(): number {
    const { free, state } = this;
    const { columnStart, row, columnValue, rowLower, rowUpper, kind } = this.layout;
    const { x, activity } = state.current;
    let [best, least] = [-1, Infinity];
    for (let tries = 1 + state.random.below(FLIP_SAMPLES); tries > 0; tries--) {
      const j = free.items[state.random.below(free.size)];
      if (kind[j] !== BINARY) continue;
      let broken = 0;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
        const after = activity[row[k]] + columnValue[k] * (1 - 2 * x[j]);
        broken += Math.max(0, after - rowUpper[row[k]], rowLower[row[k]] - after) / Math.abs(columnValue[k]);
      }
      state.operations += 10 + 4 * (columnStart[j + 1] - columnStart[j]);
      if (broken < least) [best, least] = [j, broken];
    }
    return best;
  }

  /** Adds substitutes and dependents. `isLocal` leaves the quantities that no freed variable touches as they are. */
  complete(isLocal: boolean): void {
    const { free } = this;
    const released = free.size;
    const { x } = this.state.current;
    for (let at = 0; at < released; at++)
      if (this.layout.kind[free.items[at]] === BINARY && x[free.items[at]] === 1) this.addSubstitutes(free.items[at]);
    this.addDependents();
    if (this.freesAllQuantities && !isLocal) for (const j of this.quantities) free.add(j);
  }

  private hasSubstitutes(j: number): boolean {
    const { columnStart, row, rowKind, cost } = this.layout;
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) if (rowKind[row[k]] !== 0) return true;
    return cost[j] !== 0;
  }

  /** Whether a variable that stays at 1 rules this binary out. */
  private isBlocked(j: number): boolean {
    const { columnStart, row, rowKind } = this.layout;
    const { activity, holder, x } = this.state.current;
    const end = columnStart[j + 1];
    for (let k = columnStart[j]; k < end; k++) {
      const i = row[k];
      if (rowKind[i] & CLIQUE && activity[i] > SLACK && x[holder[i]] === 1 && !this.free.has(holder[i])) {
        this.state.operations += 2 * (k - columnStart[j]);
        return true;
      }
    }
    this.state.operations += 2 * (end - columnStart[j]);
    return false;
  }

  /** The binaries that could meet a row in j's place, or would gain from the room that it leaves. */
  private addSubstitutes(j: number): void {
    const { free, opened, layout, state } = this;
    const { columnStart, row, columnValue, rowStart, index, value, kind, cost, rowLower, rowUpper } = layout;
    const { activity, x } = state.current;
    for (let p = columnStart[j]; p < columnStart[j + 1]; p++) {
      const i = row[p];
      const without = activity[i] - columnValue[p];
      const isNeeded = without < rowLower[i] - SLACK || without > rowUpper[i] + SLACK;
      if ((!isNeeded && cost[j] >= 0) || !opened.add(i)) continue;
      const length = rowStart[i + 1] - rowStart[i];
      // Of a long row, the cheaper of two at random are taken.
      const isSampled = length > 2 * SUBSTITUTES_PER_DECISION;
      const count = isSampled ? SUBSTITUTES_PER_DECISION : length;
      const price = state.relaxed?.reducedCost ?? cost;
      for (let c = 0; c < count; c++) {
        let k = rowStart[i] + (isSampled ? state.random.below(length) : c);
        const rival = isSampled ? rowStart[i] + state.random.below(length) : k;
        if (price[index[rival]] < price[index[k]]) k = rival;
        const other = index[k];
        if (kind[other] !== BINARY || x[other] !== 0 || value[k] * columnValue[p] < 0 || free.has(other)) continue;
        if ((isNeeded || cost[other] < 0) && !this.isBlocked(other)) free.add(other);
      }
      state.operations += 8 * count;
    }
    state.operations += 4 * (columnStart[j + 1] - columnStart[j]);
  }

  private addDependents(): void {
    const { free, opened } = this;
    const { start, members } = this.dependentsOfRow;
    const { columnStart, row, kind } = this.layout;
    if (members.length === 0) return;
    opened.clear();
    let terms = 0;
    for (let at = 0, count = free.size; at < count; at++) {
      const j = free.items[at];
      if (kind[j] === CONTINUOUS) continue;
      for (let k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
        const i = row[k];
        if (start[i] === start[i + 1] || !opened.add(i)) continue;
        for (let p = start[i]; p < start[i + 1]; p++) free.add(members[p]);
        terms += 2 + start[i + 1] - start[i];
      }
      terms += columnStart[j + 1] - columnStart[j];
    }
    this.state.operations += 3 * terms;
  }
}

/** Releases about `size` decisions. */
export interface Neighbourhood {
  suits(selection: FreeSet): boolean;
  select(selection: FreeSet, size: number): void;
}
