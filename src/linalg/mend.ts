// A certificate is a vector at which certain linear forms have the right sign. An engine's is off by its
// noise, which is small beside the largest form and need not be beside each. Least squares spreads that
// noise over the forms in proportion to their terms. A real margin can't be spread thin enough, and stays.
import { doubles, ints } from "./arrays.ts";
import { Ldl } from "./ldl.ts";
import type { Meter } from "./ordering.ts";
import { symmetricFrom } from "./symmetric.ts";

/** A sum this small beside its terms is rounding, and counts as zero: 64 units in the last place. */
export const CANCELLATION = 2 ** -46;

/** Form f is constant[f] + Σ value[k] · v[index[k]], over start[f] ≤ k < start[f + 1]. */
export interface Forms {
  start: Int32Array;
  index: Int32Array;
  value: Float64Array;
  constant: Float64Array;
  /** How far above and below zero each may be, whatever its terms. */
  above: Float64Array;
  below: Float64Array;
}

/** A form that is off by this part of its terms is made of noise, if those are this small beside the largest. */
const NOISE = { off: 1e-3, size: 1e-9 };
const ROUNDS = { dropping: 40, spreading: 6 };
/** Conjugate gradients end when so many steps have gained less than this part. */
const STALL = { steps: 30, gain: 0.1 };

/**
 * After so many steps of conjugate gradients, a factorisation takes over, with so many entries and this much fill at
 * most. It prefers changing the entries by this part of themselves to using up a form's room. It holds
 * all forms that are this near zero at once, as each round is dear.
 */
const DIRECT = { afterSteps: 29, entries: 100_000, fill: 10, change: 1e-4, shift: 1e-14, near: 1e-6 };

class Mender {
  readonly v: Float64Array;
  private readonly forms: Forms;
  private readonly meter: Meter;
  private readonly sum: Float64Array;
  private readonly terms: Float64Array;
  /** The forms that are held at zero. */
  private readonly held: Int32Array;
  private readonly isHeld: Int32Array;
  private count = 0;
  /** Conjugate gradients have been too slow. */
  isHard = false;
  private readonly mayFactorise: boolean;

  constructor(forms: Forms, v: Float64Array, meter: Meter, mayFactorise: boolean) {
    const size = forms.constant.length;
    this.mayFactorise = mayFactorise;
    this.forms = forms;
    this.meter = meter;
    this.v = doubles(v.length);
    this.v.set(v);
    this.sum = doubles(size);
    this.terms = doubles(size);
    this.held = ints(size);
    this.isHeld = ints(size);
  }

  /** Evaluates the forms. Returns the most that any is off, as a part of its terms; NaN if the meter ran out. */
  worst(): number {
    const { start, index, value, constant } = this.forms;
    const { v, sum, terms } = this;
    let worst = 0;
    for (let f = 0; f < sum.length; f++) {
      let total = constant[f];
      let size = Math.abs(total);
      for (let k = start[f]; k < start[f + 1]; k++) {
        total += value[k] * v[index[k]];
        size += Math.abs(value[k] * v[index[k]]);
      }
      sum[f] = total;
      terms[f] = size;
      worst = Math.max(worst, this.off(f));
    }
    return this.meter(2 * index.length + 6 * sum.length) ? worst : Number.NaN;
  }

  /** Sets to zero the tiny entries behind each form that is far off. Returns whether there were any. */
  dropNoise(): boolean {
    const { start, index, value } = this.forms;
    const { v, terms } = this;
    const level = NOISE.size * terms.reduce((most, size) => Math.max(most, size), 0);
    let hasDropped = false;
    for (let f = 0; f < terms.length; f++) {
      if (this.off(f) < NOISE.off) continue;
      for (let k = start[f]; k < start[f + 1]; k++) {
        if (v[index[k]] === 0 || Math.abs(value[k] * v[index[k]]) > level) continue;
        v[index[k]] = 0;
        hasDropped = true;
      }
    }
    return hasDropped;
  }

  /** Moves the entries that aren't zero, none past zero, so as to cancel the forms that are off or only just not. */
  spread(): void {
    const { above, below } = this.forms;
    const { v, sum, terms, held, isHeld } = this;
    for (let f = 0; f < sum.length; f++) {
      const isNear =
        Math.min(above[f], below[f]) < Infinity &&
        Math.abs(sum[f]) <= (this.isHard ? DIRECT.near : CANCELLATION) * terms[f];
      if (isHeld[f] || terms[f] === 0 || !(isNear || this.off(f) > 0)) continue;
      isHeld[f] = 1;
      held[this.count++] = f;
    }
    const weight = doubles(this.count);
    for (let h = 0; h < weight.length; h++) {
      const f = held[h];
      const room = Math.max(Math.min(above[f], below[f]), (CANCELLATION / 2) * terms[f]);
      weight[h] = room > 0 ? 1 / room : 0;
    }
    const step = (this.isHard && this.directStep(weight)) || this.leastSquares(weight);
    for (let i = 0; i < v.length; i++) v[i] = step[i] / v[i] > -1 ? v[i] + step[i] : 0;
  }

  private off(f: number): number {
    const sum = this.sum[f];
    return sum > this.forms.above[f] || -sum > this.forms.below[f] ? Math.abs(sum) / this.terms[f] : 0;
  }

  /** The least step, beside each entry's size, that cancels the held forms. It is found by factorising [I Bᵀ; B −ε]. */
  private directStep(weight: Float64Array): Float64Array | undefined {
    const { start, index, value } = this.forms;
    const { v, held, count, terms, sum, meter } = this;
    const [rows, columns, entries]: number[][] = [[], [], []];
    for (let h = 0; h < count; h++) {
      for (let k = start[held[h]]; k < start[held[h] + 1] && terms[held[h]] > 0; k++) {
        rows.push(v.length + h);
        columns.push(index[k]);
        entries.push((value[k] * Math.abs(v[index[k]])) / terms[held[h]]);
      }
    }
    const matrix = symmetricFrom(v.length + count, rows, columns, entries);
    const looseness = (h: number) => (1 / (weight[h] * terms[held[h]] * DIRECT.change)) ** 2 || 1;
    const diagonal = matrix.diagonal.map((_, k) =>
      k < v.length ? 1 : -Math.min(1, DIRECT.shift + looseness(k - v.length)),
    );
    meter(40 * entries.length);
    const factors = Ldl.analyse(matrix, DIRECT.entries + DIRECT.fill * entries.length, meter);
    const withSign = (pivot: number, k: number) => (pivot * diagonal[k] > 0 ? pivot : 1 / diagonal[k]);
    if (!factors?.factorise(diagonal, withSign, meter)) return undefined;
    const step = diagonal.map((_, k) => (k < v.length ? 0 : -sum[held[k - v.length]] / terms[held[k - v.length]] || 0));
    factors.solve(step);
    return v.map((entry, i) => step[i] * Math.abs(entry));
  }

  /** The step that brings each held form, times its weight, within ½ of zero: conjugate gradients on the normal equations. */
  private leastSquares(weight: Float64Array): Float64Array {
    const { start, index, value } = this.forms;
    const { v, held, count } = this;
    const [step, direction, gradient, scaling] = [0, 0, 0, 0].map(() => doubles(v.length));
    const [residual, image] = [doubles(count), doubles(count)];
    let entries = 0;
    for (let h = 0; h < count; h++) {
      residual[h] = -weight[h] * this.sum[held[h]];
      for (let k = start[held[h]]; k < start[held[h] + 1]; k++) scaling[index[k]] += (weight[h] * value[k]) ** 2;
      entries += start[held[h] + 1] - start[held[h]];
    }
    for (let i = 0; i < v.length; i++) scaling[i] = v[i] !== 0 && scaling[i] > 0 ? 1 / scaling[i] : 0;

    for (
      let steps = 0, last = Infinity, earlier = Infinity;
      this.meter(3 * entries + 4 * (count + v.length));
      steps++
    ) {
      let [worst, norm, slope, curvature] = [0, 0, 0, 0];
      gradient.fill(0);
      for (let h = 0; h < count; h++) {
        const pull = weight[h] * residual[h];
        for (let k = start[held[h]], end = start[held[h] + 1]; k < end; k++) gradient[index[k]] += pull * value[k];
        worst = Math.max(worst, Math.abs(residual[h]));
        norm += residual[h] ** 2;
      }
      if (worst > 0.5 && steps === DIRECT.afterSteps && this.mayFactorise && !this.isHard) {
        this.isHard = true;
        return this.directStep(weight) ?? this.leastSquares(weight);
      }
      if (worst <= 0.5 || (steps % STALL.steps === 0 && !(norm < (1 - STALL.gain) * earlier))) break;
      if (steps % STALL.steps === 0) earlier = norm;
      for (let i = 0; i < v.length; i++) slope += scaling[i] * gradient[i] ** 2;
      if (!(slope > Number.EPSILON * norm)) break;
      for (let i = 0; i < v.length; i++) direction[i] = scaling[i] * gradient[i] + (slope / last) * direction[i];
      last = slope;
      for (let h = 0; h < count; h++) {
        let total = 0;
        for (let k = start[held[h]], end = start[held[h] + 1]; k < end; k++) total += value[k] * direction[index[k]];
        image[h] = weight[h] * total;
        curvature += image[h] ** 2;
      }
      for (let i = 0; i < v.length; i++) step[i] += (slope / curvature) * direction[i];
      for (let h = 0; h < count; h++) residual[h] -= (slope / curvature) * image[h];
    }
    return step;
  }
}

/** Returns the most that a form is then off. */
function mend(mender: Mender): number {
  let worst = mender.worst();
  for (let [dropping, spreading] = [0, 0]; worst > CANCELLATION / 2; worst = mender.worst()) {
    if (worst < NOISE.off && spreading++ < ROUNDS.spreading) mender.spread();
    else if (worst < NOISE.off || dropping++ === ROUNDS.dropping || !mender.dropNoise()) break;
  }
  return worst;
}

/** A vector near v at which each form is within its limits or is mere cancellation, if one is found. */
export function mended(forms: Forms, v: Float64Array, meter: Meter): Float64Array | undefined {
  const quick = new Mender(forms, v, meter, true);
  const worst = mend(quick);
  if (worst <= CANCELLATION) return quick.v;
  if (!quick.isHard || Number.isNaN(worst)) return undefined;
  // The factorisation holds more forms than it must, which can leave no way out where slower steps find one.
  const patient = new Mender(forms, v, meter, false);
  return mend(patient) <= CANCELLATION ? patient.v : undefined;
}
