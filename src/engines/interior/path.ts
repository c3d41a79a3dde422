// Mehrotra's predictor-corrector method. Every column and every row's activity is a variable v with
// bounds; each finite bound has a slack and a multiplier, whose products are driven to zero together.

import type { Ldl } from "../../linalg/ldl.ts";
import type { Meter } from "../../linalg/ordering.ts";
import { multiply } from "../../linalg/symmetric.ts";
import { typicalMagnitude } from "../../model/magnitudes.ts";
import { largestMagnitude } from "../../model/problem.ts";
import type { System } from "./system.ts";
import { factorised } from "./system.ts";

/** Added to D₁ and D₂. It makes each step a proximal one, which leaves the solution where it is. */
const REGULARISATION = 1e-9;
/** A diagonal entry that holds its variable still. */
export const FROZEN = 1e25;
/** A step goes this part of the way to the nearest bound. */
const TO_BOUNDARY = 0.995;
/** Passes of JavaScript over the variables in one step. */
const OPERATIONS_PER_VARIABLE = 250;

interface Direction {
  /** dx for columns, and −dy for rows. */
  point: Float64Array;
  activity: Float64Array;
  slack: Float64Array;
  multiplier: Float64Array;
}

export class CentralPath {
  /** x for columns and −y for rows, so that the system's matrix times it is [Qx − Aᵀy; Ax]. */
  readonly point: Float64Array;
  /** For each finite bound: its variable, +1 for a lower bound or −1, the distance from it, and its multiplier. */
  readonly variable: Int32Array;
  readonly sign: Int8Array;
  readonly slack: Float64Array;
  readonly multiplier: Float64Array;
  /** The largest of the relative residuals and the relative gap, before the last step. */
  error = Infinity;
  private readonly system: System;
  /** v: for columns the same as `point`. */
  private readonly values: Float64Array;
  private readonly product: Float64Array;

  constructor(system: System) {
    const { n, lower, upper, cost } = system;
    this.system = system;
    this.values = lower.map((bound, k) => Math.min(upper[k], Math.max(bound, 0)));
    this.point = this.values.map((value, k) => (k < n ? value : 0));
    this.product = new Float64Array(lower.length);
    const sides: number[] = [];
    for (let k = 0; k < lower.length; k++) {
      if (lower[k] > -Infinity && lower[k] < upper[k]) sides.push(2 * k);
      if (upper[k] < Infinity && lower[k] < upper[k]) sides.push(2 * k + 1);
    }
    this.variable = Int32Array.from(sides, (side) => side >> 1);
    this.sign = Int8Array.from(sides, (side) => (side & 1 ? -1 : 1));
    const [primal, dual] = [Math.max(1, largestMagnitude(this.values)), Math.max(1, typicalMagnitude(cost))];
    this.slack = Float64Array.from(sides, (_, b) => Math.max(primal, this.distance(b)));
    // Equal products are the centre. A cost that presses on a bound needs its multiplier to begin as large.
    this.multiplier = this.slack.map((slack, b) =>
      Math.max((primal * dual) / slack, slack > primal ? 0 : this.sign[b] * cost[this.variable[b]]),
    );
  }

  /** Takes one step. Returns false if the meter ran out. */
  step(factors: Ldl, meter: Meter): boolean {
    const { n, lower, upper, matrix } = this.system;
    const { variable, slack, multiplier } = this;
    meter(OPERATIONS_PER_VARIABLE * lower.length + 4 * matrix.index.length);
    const weight = new Float64Array(lower.length);
    for (let b = 0; b < slack.length; b++) weight[variable[b]] += multiplier[b] / slack[b];
    const added = weight.map((theta, k) => {
      if (lower[k] === upper[k]) return k < n ? FROZEN : REGULARISATION;
      return REGULARISATION + (k < n ? theta : Math.min(FROZEN, 1 / theta));
    });
    const solve = factorised(this.system, factors, added, meter);
    if (!solve) return false;

    const dualResidual = this.measure();
    const target = slack.map((distance, b) => -distance * multiplier[b]);
    const predictor = this.direction(solve, weight, dualResidual, target);
    const mean = this.meanProduct(predictor, 0);
    const centring = (this.meanProduct(predictor, Math.min(1, this.longestStep(predictor))) / mean) ** 3;
    for (let b = 0; b < target.length; b++)
      target[b] += centring * mean - predictor.slack[b] * predictor.multiplier[b] * Math.min(1, 2 * (1 - centring));
    const corrector = target.length > 0 ? this.direction(solve, weight, dualResidual, target) : predictor;
    this.advance(corrector, Math.min(1, TO_BOUNDARY * this.longestStep(corrector)));
    return true;
  }

  private distance(b: number): number {
    const k = this.variable[b];
    return this.sign[b] > 0 ? this.values[k] - this.system.lower[k] : this.system.upper[k] - this.values[k];
  }

  /** Sets `error`, and returns how far each variable is from stationary. */
  private measure(): Float64Array {
    const { n, cost, lower, upper, matrix } = this.system;
    const { point, product, values, slack, multiplier } = this;
    multiply(matrix, point, product);
    const residual = cost.map((c, k) => (k < n ? product[k] + c : -point[k]));
    let [primal, dual, gap, size] = [0, 0, 0, 0];
    for (let b = 0; b < slack.length; b++) {
      residual[this.variable[b]] -= this.sign[b] * multiplier[b];
      primal = Math.max(primal, Math.abs(this.distance(b) - slack[b]) / (1 + slack[b]));
      gap += slack[b] * multiplier[b];
    }
    for (let k = 0; k < residual.length; k++) {
      if (lower[k] === upper[k]) residual[k] = 0;
      dual = Math.max(dual, Math.abs(residual[k]) / (1 + Math.abs(cost[k]) + Math.abs(k < n ? product[k] : point[k])));
      if (k >= n) primal = Math.max(primal, Math.abs(product[k] - values[k]) / (1 + Math.abs(values[k])));
      size += Math.abs(cost[k] * values[k]);
    }
    this.error = Math.max(primal, dual, gap / (1 + size));
    return residual;
  }

  /** Newton's direction, in which each product of slack and multiplier changes by its `target`. */
  private direction(
    solve: (b: Float64Array) => void,
    weight: Float64Array,
    residual: Float64Array,
    target: Float64Array,
  ) {
    const { n, lower, upper, matrix } = this.system;
    const { variable, sign, slack, multiplier, product, values } = this;
    const pull = residual.map((entry) => -entry);
    const drift = slack.map((distance, b) => this.distance(b) - distance);
    for (let b = 0; b < slack.length; b++)
      pull[variable[b]] += (sign[b] * (target[b] - multiplier[b] * drift[b])) / slack[b];
    const point = pull.map((force, k) =>
      k < n ? force : values[k] - product[k] + (weight[k] > 0 ? force / weight[k] : 0),
    );
    solve(point);
    const activity = new Float64Array(point.length);
    multiply(matrix, point, activity);
    for (let k = 0; k < point.length; k++) {
      // Of the two equations for a row's activity, this takes the one that doesn't divide by a small weight.
      if (lower[k] === upper[k]) activity[k] = 0;
      else if (k < n) activity[k] = point[k];
      else activity[k] = weight[k] > 1 ? (pull[k] + point[k]) / weight[k] : activity[k] + product[k] - values[k];
    }
    const slackStep = drift.map((entry, b) => sign[b] * activity[variable[b]] + entry);
    const multiplierStep = target.map((entry, b) => (entry - multiplier[b] * slackStep[b]) / slack[b]);
    return { point, activity, slack: slackStep, multiplier: multiplierStep };
  }

  private longestStep(along: Direction): number {
    let step = Infinity;
    for (let b = 0; b < this.slack.length; b++) {
      if (along.slack[b] < 0) step = Math.min(step, -this.slack[b] / along.slack[b]);
      if (along.multiplier[b] < 0) step = Math.min(step, -this.multiplier[b] / along.multiplier[b]);
    }
    return step;
  }

  private meanProduct(along: Direction, step: number): number {
    let sum = 0;
    for (let b = 0; b < this.slack.length; b++)
      sum += (this.slack[b] + step * along.slack[b]) * (this.multiplier[b] + step * along.multiplier[b]);
    return sum / this.slack.length;
  }

  private advance(along: Direction, step: number): void {
    for (let k = 0; k < this.point.length; k++) {
      this.values[k] += step * along.activity[k];
      this.point[k] = k < this.system.n ? this.values[k] : this.point[k] + step * along.point[k];
    }
    for (let b = 0; b < this.slack.length; b++) {
      this.slack[b] += step * along.slack[b];
      this.multiplier[b] += step * along.multiplier[b];
    }
  }
}
