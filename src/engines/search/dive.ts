// A dive by propagation: fix one variable, propagate, and go on, with a little backtracking at each conflict. No LP is
// solved on the way. The variables are taken in three groups:
//   1. a member of each demand, a row of binaries of which some must be 1, with the row that has the least room first;
//   2. the other binaries, in the order of what they gain;
//   3. the general integers and the continuous variables, which mostly follow from the rest.

import { doubles, ints } from "../../linalg/arrays.ts";
import type { WorkClock } from "../../linalg/clock.ts";
import type { Random } from "../../linalg/random.ts";
import { BINARY, CONTINUOUS, INTEGER } from "../../propagate/constraints.ts";
import type { Domain } from "../../propagate/domain.ts";
import { completeAtRest, completeByLp, resting } from "./completion.ts";
import type { Layout } from "./layout.ts";
import { DEMAND, EXACTLY_ONE, SLACK } from "./layout.ts";

/** The tightest demand is sought among this many. */
const SCANNED_DEMANDS = 100;
/** A value's guide outweighs the cost of the members of a demand by this much. */
const GUIDE_WEIGHT = 1e3;

/** A demand counts as twice as tight once the root of its conflicts reaches this. */
const FAILURE_DAMPING = 10;

/** In place of a variable to decide on: `trial` holds a point, or there is none. */
const COMPLETE = -1;
const DEAD_END = -2;

/** How a dive chooses. */
export interface Policy {
  /** Values to follow, by column of the layout; NaN for none. */
  guide: Float64Array | undefined;
  /** Whether the guide also chooses among the members of a demand, and overrules costs. */
  isGuideBinding: boolean;
  /** How far costs are blurred, as a part of themselves. */
  noise: number;
  /** Ties go by the order of the model, or else at random. */
  isOrdered: boolean;
  maxConflicts: number;
  /** Whether it goes on to better points after the first. */
  improves: boolean;
  /** Whether an LP sets the continuous variables where their bounds don't. */
  usesLp: boolean;
}

export class Dive {
  /** The best point of the last run, if `found`. */
  readonly point: Float64Array;
  found = false;
  /** Whether the last run saw every point under its cutoff. */
  isExhausted = false;
  private readonly clock: WorkClock;
  private readonly domain: Domain<Layout>;
  private readonly random: Random;
  /** How often each row of the whole problem has been a conflict. */
  private readonly failures: Float64Array;
  private readonly trial: Float64Array;
  /** Demands still open stand before `open`, and binaries not yet seen fixed from `next`. */
  private readonly demands: Int32Array;
  private open = 0;
  private readonly order: Int32Array;
  private readonly key: Float64Array;
  private binaries = 0;
  private next = 0;
  /** For each decision: its variable, the domain's depth, `open` and `next` before it; and the bounds of its other branch. */
  private readonly stack: Int32Array;
  private readonly otherBranch: Float64Array;
  /** The decision that `choose` made. */
  private chosenLower = 0;
  private chosenUpper = 0;

  constructor(whole: Layout, domain: Domain<Layout>, random: Random) {
    this.domain = domain;
    this.clock = domain.clock;
    this.random = random;
    this.point = doubles(whole.n);
    this.trial = doubles(whole.n);
    this.failures = doubles(whole.m);
    this.demands = ints(whole.m);
    this.order = ints(whole.n);
    this.key = doubles(whole.n);
    this.stack = ints(8 * whole.n + 8);
    this.otherBranch = doubles(4 * whole.n + 4);
  }

  /** Searches the domain, which has been propagated. Each point found lowers its cutoff by `gain` more. */
  run(policy: Policy, gain: number, maxOperations: number): void {
    const { domain, stack, otherBranch } = this;
    const until = this.clock.operations + this.clock.allow(maxOperations);
    this.prepare(policy);
    this.found = false;
    this.isExhausted = false;
    let conflicts = 0;
    let lastConflict = -1;
    for (let level = 0; this.clock.operations < until && 4 * level + 4 <= stack.length; ) {
      const j = this.choose(policy, lastConflict);
      let holds = false;
      if (j < 0) {
        this.acceptLeaf(j === COMPLETE, gain);
        if (this.found && !policy.improves) return;
      } else {
        const { chosenLower, chosenUpper } = this;
        stack[4 * level] = j;
        stack[4 * level + 1] = domain.depth;
        stack[4 * level + 2] = this.open;
        stack[4 * level + 3] = this.next;
        // A continuous variable has no other branch.
        const isLow = chosenLower === domain.lower[j];
        const isWhole = domain.constraints.kind[j] !== CONTINUOUS;
        otherBranch[2 * level] = !isWhole ? Infinity : isLow ? chosenUpper + 1 : domain.lower[j];
        otherBranch[2 * level + 1] = isLow ? domain.upper[j] : chosenLower - 1;
        level++;
        holds = domain.restrict(j, chosenLower, chosenUpper);
        if (!holds) lastConflict = j;
      }
      // Backtracking: take the last decision back, and try its other branch.
      while (!holds) {
        if (domain.conflict >= 0) this.failures[domain.constraints.rowId[domain.conflict >> 1]]++;
        this.isExhausted = level === 0;
        if (level === 0 || ++conflicts > policy.maxConflicts) return;
        level--;
        domain.undo(stack[4 * level + 1]);
        this.open = stack[4 * level + 2];
        this.next = stack[4 * level + 3];
        holds = domain.restrict(stack[4 * level], otherBranch[2 * level], otherBranch[2 * level + 1]);
      }
    }
  }

  /** Lists the demands, and puts the variables in the order of their groups. */
  private prepare({ isOrdered, noise, guide, isGuideBinding }: Policy): void {
    const { demands, order, key, random } = this;
    const { n, m, rowKind, kind, cost, columnStart } = this.domain.constraints;
    const { lower, upper } = this.domain;
    this.open = 0;
    for (let i = 0; i < m; i++) if (rowKind[i] & DEMAND) demands[this.open++] = i;
    let binaries = 0;
    let isRanked = false;
    for (let j = 0; j < n; j++) {
      if (kind[j] !== BINARY || lower[j] === upper[j]) continue;
      order[binaries++] = j;
      // What gains the most for each row that it takes up goes first, after what the guide is surest of.
      const gain =
        cost[j] < 0 ? (cost[j] * (1 + noise * random.next())) / (1 + columnStart[j + 1] - columnStart[j]) : 0;
      key[j] = guide && isGuideBinding ? -(guide[j] + noise * random.next() || 0) : gain;
      isRanked ||= key[j] !== 0;
    }
    if (!isOrdered) {
      random.shuffle(demands, this.open);
      random.shuffle(order, binaries);
    }
    if (isRanked) {
      let ranked = 0;
      for (let at = 0; at < binaries; at++) {
        const j = order[at];
        if (key[j] === 0) continue;
        order[at] = order[ranked];
        order[ranked++] = j;
      }
      order.subarray(0, ranked).sort((a, b) => key[a] - key[b]);
      this.clock.operations += 10 * ranked * Math.log2(ranked + 1);
    }
    this.binaries = binaries;
    for (let j = 0; j < n; j++) if (kind[j] === INTEGER) order[binaries++] = j;
    for (let j = 0; j < n; j++) if (kind[j] === CONTINUOUS) order[binaries++] = j;
    if (binaries < n) order[binaries] = -1;
    this.next = 0;
    this.clock.operations += 12 * n + 2 * m + 100;
  }

  /** The variable to narrow next, or COMPLETE, or DEAD_END. */
  private choose(policy: Policy, lastConflict: number): number {
    const { order, domain } = this;
    const { lower, upper, constraints: layout } = domain;
    this.clock.operations += 30;
    const demand = this.tightestDemand();
    if (demand >= 0) return this.bestMember(demand, policy);
    if (lastConflict >= 0 && layout.kind[lastConflict] === BINARY && lower[lastConflict] < upper[lastConflict])
      return this.fix(lastConflict, this.binaryValue(lastConflict, policy));
    for (; this.next < this.binaries; this.next++) {
      const j = order[this.next];
      if (lower[j] < upper[j]) return this.fix(j, this.binaryValue(j, policy));
    }
    if (this.next === this.binaries && completeAtRest(domain, this.trial)) return COMPLETE;
    for (; this.next < layout.n && order[this.next] >= 0; this.next++) {
      const j = order[this.next];
      if (lower[j] === upper[j]) continue;
      if (layout.kind[j] === CONTINUOUS && policy.usesLp) return completeByLp(domain, this.trial) ? COMPLETE : DEAD_END;
      const guided =
        policy.isGuideBinding && policy.guide && layout.kind[j] === INTEGER ? Math.round(policy.guide[j]) : Number.NaN;
      const value = Number.isNaN(guided) ? resting(domain, j) : Math.min(upper[j], Math.max(lower[j], guided));
      if (layout.kind[j] === CONTINUOUS || value === lower[j] || value === upper[j]) return this.fix(j, value);
      this.chosenLower = value;
      this.chosenUpper = upper[j];
      return j;
    }
    return completeAtRest(domain, this.trial) ? COMPLETE : DEAD_END;
  }

  private fix(j: number, value: number): number {
    this.chosenLower = value;
    this.chosenUpper = value;
    return j;
  }

  /** The open demand with the fewest members to spare, or −1. Those that are met leave the list. */
  private tightestDemand(): number {
    const { demands, failures } = this;
    const { least, most, constraints: layout } = this.domain;
    let best = -1;
    let bestRoom = Infinity;
    let at = 0;
    while (at < this.open && at < SCANNED_DEMANDS) {
      const i = demands[at];
      if (least[i] >= layout.rowLower[i] - SLACK) {
        demands[at] = demands[--this.open];
        demands[this.open] = i;
        continue;
      }
      const room =
        (most[i] - least[i]) /
        ((layout.rowLower[i] - least[i]) * (FAILURE_DAMPING + Math.sqrt(failures[layout.rowId[i]])));
      if (room < bestRoom) {
        best = i;
        bestRoom = room;
      }
      at++;
    }
    this.clock.operations += 5 * at;
    return best;
  }

  /** The member that is cheapest for the open demands that it serves. */
  private bestMember(i: number, { guide, isGuideBinding, noise, isOrdered }: Policy): number {
    const { lower, upper, least, constraints: layout } = this.domain;
    const { rowStart, index, cost, rowKind, rowLower, columnStart, row } = layout;
    let best = DEAD_END;
    let bestPrice = Infinity;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = index[k];
      if (lower[j] === upper[j]) continue;
      let served = 1;
      if (rowKind[i] !== EXACTLY_ONE) {
        for (let p = columnStart[j]; p < columnStart[j + 1]; p++)
          if (rowKind[row[p]] & DEMAND && least[row[p]] < rowLower[row[p]] - SLACK) served++;
        this.clock.operations += 2 * (columnStart[j + 1] - columnStart[j]);
      }
      const blur = this.random.next();
      let price = (cost[j] + Math.abs(cost[j]) * noise * blur + (isOrdered ? 0 : SLACK * blur)) / served;
      if (guide && isGuideBinding)
        price = price / (1 + Math.abs(price)) - GUIDE_WEIGHT * ((guide[j] || 0) * (1 + noise * blur));
      if (price >= bestPrice) continue;
      best = j;
      bestPrice = price;
    }
    this.clock.operations += 4 * (rowStart[i + 1] - rowStart[i]);
    return best < 0 ? best : this.fix(best, 1);
  }

  /** The guide's value, or the cheap one, or else the one that leaves its rows the most room. */
  private binaryValue(j: number, { guide, isGuideBinding, noise }: Policy): number {
    const { least, most, constraints: layout } = this.domain;
    const { cost, columnStart, row, columnValue, rowLower, rowUpper } = layout;
    const guided = guide && (isGuideBinding || cost[j] === 0) ? guide[j] : Number.NaN;
    if (!Number.isNaN(guided)) return Number(guided > 0.5 - noise * (this.random.next() - 0.5));
    if (cost[j] !== 0) return Number(cost[j] < 0);
    let atZero = Infinity;
    let atOne = Infinity;
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
      const size = Math.abs(columnValue[k]);
      const below = rowUpper[row[k]] - least[row[k]] - size;
      const above = most[row[k]] - rowLower[row[k]] - size;
      atOne = Math.min(atOne, columnValue[k] > 0 ? below : above);
      atZero = Math.min(atZero, columnValue[k] > 0 ? above : below);
    }
    return Number(atOne * (1 + noise * (this.random.next() - 0.5)) > atZero);
  }

  /** Keeps the point in `trial` if it is under the cutoff, and then asks for a better one. */
  private acceptLeaf(isPoint: boolean, gain: number): void {
    const { domain, trial, point } = this;
    const { n, cost } = domain.constraints;
    domain.conflict = -1;
    if (!isPoint) return;
    let objective = 0;
    for (let j = 0; j < n; j++) objective += cost[j] * trial[j];
    if (objective > domain.cutoff) return;
    for (let j = 0; j < n; j++) point[j] = trial[j];
    this.found = true;
    domain.cutoff = objective - gain;
  }
}
