// Mehrotra's predictor-corrector method on the homogeneous embedding of a program (Goulart and Chen, 2024):
//   P·x + q·τ = Aᵀy + Gᵀz,   A·x = b·τ,   s = G·x − h·τ,   κ = b·y + h·z − q·x − xᵀPx / τ,
// with s·z and κ·τ driven to zero together. If τ stays positive, x / τ is the optimum. If κ does, (y, z) shows that
// there is no point, or x that there is no least objective.

import { addTo } from "../../linalg/arrays.ts";
import type { Meter } from "../../linalg/ordering.ts";
import { multiply } from "../../linalg/symmetric.ts";
import type { Problem } from "../../model/problem.ts";
import { sizeOf } from "../../model/problem.ts";
import type { Cone } from "../../model/quadratic.ts";
import { DUAL, leastEigenvalue, PRIMAL, stepWithin } from "./cones.ts";
import type { Direction } from "./newton.ts";
import { Newton, newDirection } from "./newton.ts";
import type { Program } from "./program.ts";
import { addRowsToColumns, fillActivities, programOf } from "./program.ts";
import { System } from "./system.ts";

const MAX_ITERATIONS = 150;
/** It has stalled if μ has not fallen by a tenth in so many iterations. */
const STALL = 15;
/** From this error on there is clearly an optimum, and τ is held. Rounding would only draw it to zero. */
const ANCHORING = 1e-2;
/** A step goes this part of the way to the boundary. */
const TO_BOUNDARY = { sides: 0.99, cones: 0.95 };
/** A bound that zero keeps by more than this has little say in where the path starts. */
const NEAR = 100;
/** Operations in setting up for each entry of the problem, and in one iteration for each node and slack, and term. */
const OPERATIONS = { setup: 150, perEntry: 70, perTerm: 8, least: 3000 };

/**
 * A residual is held up if a step leaves it `factor` times what it should, within this range of errors. The balance of
 * the regularisation then moves by `shift`, up to `most`.
 */
const HELD_UP = { factor: 2, from: 1e-13, to: 1e-3, shift: 10, most: 1e6 };
/** Residuals and the gap are measured beside the terms that they come from, and this part of 1. */
const LEAST_SIZE = 1e-3;
/** The corrector is damped where the predictor gets no further than this, as its second-order term then misleads. */
const SHORT_STEP = 0.1;

type Errors = Record<"primal" | "dual", number>;

interface Step extends Direction {
  tau: number;
  kappa: number;
}

export class CentralPath {
  readonly program: Program;
  readonly system: System;
  readonly at: Step;
  /** The largest of the relative residuals and the relative gap. */
  error = Infinity;
  iterations = 0;
  private readonly meter: Meter;
  private readonly newton: Newton;
  /** The residuals: by node, of stationarity for a column and of its equation for a row; of the slacks; and of κ. */
  private readonly residual: Float64Array;
  private readonly slackResidual: Float64Array;
  private gapResidual = 0;
  private isAnchored = false;
  /** The errors that the last step should have left. */
  private expected: Errors = { primal: Infinity, dual: Infinity };
  /** P·x, and xᵀPx. */
  private readonly curved: Float64Array;
  private curvature = 0;
  /** How the point moves with τ, beside the others' scaling with it; and the step being made. */
  private readonly withTau: Direction;
  private readonly step: Step;
  private readonly correction: Float64Array;

  /** Nothing comes back if the factors would have over `maxEntries`, or the meter runs out. */
  static of(problem: Problem, cones: Cone[], maxEntries: number, meter: Meter): CentralPath | undefined {
    if (!meter(OPERATIONS.setup * (sizeOf(problem) + 10 * cones.length) + 10 * OPERATIONS.least)) return undefined;
    const program = programOf(problem, cones);
    const system = System.of(program, maxEntries, meter);
    return system && new CentralPath(program, system, meter);
  }

  private constructor(program: Program, system: System, meter: Meter) {
    this.program = program;
    this.system = system;
    this.meter = meter;
    this.at = { ...newDirection(program), tau: 1, kappa: 1 };
    this.step = { ...newDirection(program), tau: 0, kappa: 0 };
    this.withTau = newDirection(program);
    this.newton = new Newton(program, system, this.at.z);
    this.residual = new Float64Array(program.lower.length);
    this.slackResidual = new Float64Array(program.node.length);
    this.correction = new Float64Array(program.node.length);
    this.curved = new Float64Array(program.n);
  }

  /** The point in the problem's own units. */
  get x(): Float64Array {
    const { fixed, factor } = this.program;
    return fixed.map((value, j) => value + (factor[j] * this.at.v[j]) / this.at.tau);
  }

  /** The rows' multipliers, and the cones' as (p, r, 2q). Where τ vanishes, they tend to a proof of infeasibility. */
  get duals(): { rows: Float64Array; cones: Float64Array } {
    const { n, factor, objectiveFactor, sides } = this.program;
    const unit = 1 / (objectiveFactor * this.at.tau);
    const rows = this.pulls(new Float64Array(factor.length), this.at).subarray(n);
    return { rows: rows.map((y, i) => y * factor[n + i] * unit), cones: this.at.z.slice(sides).map((z) => z * unit) };
  }

  /** How far it has gone towards a certificate: towards 0 if there is no optimum. */
  get balance(): number {
    return this.at.tau / this.at.kappa;
  }

  /** Where τ vanishes: whether that is for want of a point, as against a least objective. */
  get seemsInfeasible(): boolean {
    const { cost } = this.program;
    const fall = -cost.reduce((sum, c, j) => sum + c * this.at.v[j], 0);
    return this.dualValue(this.at) > fall;
  }

  /** Yields true after each iteration, and nothing within one. It ends when it stalls or the meter runs out. */
  *follow(): Generator<true | undefined, void> {
    if (!(yield* this.start())) return;
    let [least, leastAt] = [Infinity, 0];
    for (; this.iterations < MAX_ITERATIONS && this.iterations < leastAt + STALL; this.iterations++) {
      this.measure();
      if (!Number.isFinite(this.error)) return;
      yield true;
      const progress = this.meanProduct();
      if (progress < 0.9 * least) [least, leastAt] = [progress, this.iterations];
      this.isAnchored ||= this.error < ANCHORING;
      this.newton.load(this.at.s);
      if (!(yield* this.system.factorise())) return;
      this.advance();
    }
  }

  /** From the least-squares point, with the slacks and their multipliers shifted into their cones. */
  private *start(): Generator<undefined, boolean> {
    const { at, step, newton } = this;
    const { n, cost, lower, sides, h } = this.program;
    for (let e = 0; e < h.length; e++) {
      at.s[e] = e < sides || (e - sides) % 3 < 2 ? 1 : 0;
      at.z[e] = e < sides ? Math.min(1, (NEAR / Math.min(h[e], -1)) ** 2) : at.s[e];
    }
    newton.load(at.s);
    if (!(yield* this.system.factorise())) return false;
    for (let k = 0; k < lower.length; k++) step.y[k] = k < n ? -cost[k] : lower[k];
    newton.subtract(h, -1, step.z);
    newton.solve(step);
    at.v.set(step.v);
    at.y.set(step.y);
    at.s.set(step.s.map((value, e) => value - h[e]));
    const far = at.z.map(Math.sqrt);
    at.z.set(step.z);
    this.shiftInside(at.s, PRIMAL);
    this.shiftInside(at.z, DUAL);
    for (let e = 0; e < sides; e++) at.z[e] *= far[e];
    return true;
  }

  private shiftInside(v: Float64Array, kind: number): void {
    const { sides, h } = this.program;
    let [least, sum, count] = [Infinity, 0, 0];
    for (let e = 0; e < v.length; e += e < sides ? 1 : 3) {
      const margin = e < sides ? v[e] : leastEigenvalue(v, e, kind);
      least = Math.min(least, margin);
      if (h[e] > -NEAR) [sum, count] = [sum + Math.max(0, margin), count + 1];
    }
    const shift = Math.max(0, Math.max(1, (0.1 * sum) / count || 0) - least);
    for (let e = 0; e < v.length; e++) if (e < sides || (e - sides) % 3 < 2) v[e] += shift;
  }

  /** By node, the sum of the multipliers that act on it. */
  private pulls(into: Float64Array, { y, z }: Direction): Float64Array {
    const { n, node, weight } = this.program;
    into.set(y);
    into.fill(0, 0, n);
    for (let e = 0; e < z.length; e++) into[node[e]] += weight[e] * z[e];
    return into;
  }

  /** b·y + h·z */
  private dualValue({ y, z }: Direction): number {
    const { n, lower, upper, h } = this.program;
    let sum = 0;
    for (let k = n; k < y.length; k++) if (lower[k] === upper[k]) sum += lower[k] * y[k];
    for (let e = 0; e < z.length; e++) sum += h[e] * z[e];
    return sum;
  }

  private measure(): void {
    const { program, at, residual, slackResidual, curved } = this;
    const { n, hessian, cost, lower, upper, node, weight, h } = program;
    const { v, s, z, tau } = at;
    const terms = program.index.length + hessian.index.length / 4;
    this.meter(OPERATIONS.perEntry * (v.length + s.length) + OPERATIONS.perTerm * terms + OPERATIONS.least);
    fillActivities(program, v);
    multiply(hessian, v, curved);
    addRowsToColumns(program, this.pulls(residual, at));
    let [primal, dual, dualSize, linear, curvature, gap] = [0, 0, 0, 0, 0, 0];
    for (let j = 0; j < n; j++) {
      dualSize = Math.max(dualSize, Math.abs(curved[j]) + Math.abs(cost[j] * tau));
      residual[j] = curved[j] + cost[j] * tau - residual[j];
      dual = Math.max(dual, Math.abs(residual[j]));
      linear += cost[j] * v[j];
      curvature += curved[j] * v[j];
    }
    for (let k = n; k < v.length; k++) {
      residual[k] = lower[k] === upper[k] ? v[k] - lower[k] * tau : 0;
      primal = Math.max(primal, Math.abs(residual[k]) / (tau + Math.abs(v[k])));
    }
    for (let e = 0; e < s.length; e++) {
      slackResidual[e] = weight[e] * v[node[e]] - h[e] * tau - s[e];
      primal = Math.max(primal, Math.abs(slackResidual[e]) / (tau + Math.abs(h[e] * tau) + Math.abs(s[e])));
      gap += s[e] * z[e];
    }
    this.curvature = curvature;
    this.gapResidual = at.kappa + linear + curvature / tau - this.dualValue(at);
    const size = Math.abs(linear * tau + curvature / 2) + LEAST_SIZE * tau * tau;
    const errors = { primal, dual: dual / (dualSize + LEAST_SIZE * tau) };
    this.error = Math.max(errors.primal, errors.dual, gap / size);
    this.adapt(errors);
  }

  private advance(): void {
    const { at, step, newton, correction } = this;
    const { sides } = this.program;
    if (!this.isAnchored) this.findWithTau();
    correction.fill(0);
    this.findStep(0, 0, 1);
    const mean = this.meanProduct();
    const reach = Math.min(1, this.longestStep());
    const centring = (1 - reach) ** 3;
    const damping = this.iterations === 0 || reach < SHORT_STEP ? reach : 1;
    for (let e = 0; e < correction.length; e++)
      correction[e] = centring * mean * newton.inverse[e] * (e >= sides && (e - sides) % 3 === 2 ? 2 : 1);
    newton.subtract(step.s, damping, correction, step.z);
    this.findStep(centring, (centring * mean - damping * step.tau * step.kappa) / at.tau);

    const length = Math.min(1, TO_BOUNDARY[sides < at.s.length ? "cones" : "sides"] * this.longestStep());
    const left = (1 - length * (1 - centring)) / Math.min(1, 1 + (length * step.tau) / at.tau);
    this.expected = { primal: left * this.expected.primal, dual: left * this.expected.dual };
    for (const part of ["v", "y", "s", "z"] as const) addTo(at[part], step[part], length);
    at.tau += length * step.tau;
    at.kappa += length * step.kappa;
  }

  /** Taken from x / τ, this direction has nothing large to cancel. */
  private findWithTau(): void {
    const { withTau, newton, residual, curved } = this;
    const { n, cost } = this.program;
    const { z, tau } = this.at;
    for (let k = 0; k < residual.length; k++) withTau.y[k] = k < n ? -cost[k] - curved[k] / tau : -residual[k] / tau;
    for (let e = 0; e < z.length; e++) withTau.z[e] = -z[e] / tau;
    newton.subtract(this.slackResidual, 1 / tau, withTau.z);
    newton.solve(withTau);
  }

  /** The step that leaves the part `kept` of the residuals, and takes z and κ to their corrections. */
  private findStep(kept: number, kappaCorrection: number, refinements?: number): void {
    const { at, step, withTau, newton, residual, slackResidual, correction } = this;
    const taken = 1 - kept;
    for (let k = 0; k < residual.length; k++) step.y[k] = -taken * residual[k];
    for (let e = 0; e < at.z.length; e++) step.z[e] = correction[e] - at.z[e];
    newton.subtract(slackResidual, taken, step.z);
    newton.solve(step, refinements);
    addTo(step.s, slackResidual, taken);
    step.tau = step.kappa = 0;
    if (this.isAnchored) return;

    const own = (this.linearised(at.v) - this.curvature / at.tau - at.kappa) / at.tau;
    const slope = own + this.linearised(withTau.v) - this.dualValue(withTau);
    const free = kappaCorrection - at.kappa;
    step.tau = -(taken * this.gapResidual + free + this.linearised(step.v) - this.dualValue(step)) / slope;
    step.kappa = free - (at.kappa / at.tau) * step.tau;
    for (const part of ["v", "y", "s", "z"] as const) addTo(step[part], withTau[part], step.tau);
    addTo(step.v, at.v, step.tau / at.tau);
    addTo(step.s, at.s, step.tau / at.tau);
    addTo(step.s, slackResidual, step.tau / at.tau);
  }

  /** (q + 2·P·x / τ)·d */
  private linearised(d: Float64Array): number {
    const { curved } = this;
    const { cost } = this.program;
    const by = 2 / this.at.tau;
    let sum = 0;
    for (let j = 0; j < cost.length; j++) sum += (cost[j] + by * curved[j]) * d[j];
    return sum;
  }

  private longestStep(): number {
    const { s, z, tau, kappa } = this.at;
    const { s: ds, z: dz, tau: dTau, kappa: dKappa } = this.step;
    const { sides } = this.program;
    let step = Math.min(1e3, dTau < 0 ? -tau / dTau : Infinity, dKappa < 0 ? -kappa / dKappa : Infinity);
    for (let e = 0; e < sides; e++) {
      if (s[e] + step * ds[e] < 0) step = -s[e] / ds[e];
      if (z[e] + step * dz[e] < 0) step = -z[e] / dz[e];
    }
    for (let at = sides; at < s.length; at += 3)
      step = Math.min(step, stepWithin(s, ds, at, PRIMAL), stepWithin(z, dz, at, DUAL));
    return step;
  }

  /** A residual that a step has left far larger than it should have is held up by its regularisation, which then yields. */
  private adapt(now: Errors): void {
    const { expected, system } = this;
    const isHeldUp = (part: keyof Errors) =>
      now[part] > Math.max(HELD_UP.from, HELD_UP.factor * expected[part]) &&
      (this.isAnchored || now[part] < HELD_UP.to);
    const [primal, dual] = [isHeldUp("primal") && now.primal > now.dual, isHeldUp("dual") && now.dual >= now.primal];
    if (primal) system.balance = Math.min(HELD_UP.most, system.balance * HELD_UP.shift);
    if (dual) system.balance = Math.max(1 / HELD_UP.most, system.balance / HELD_UP.shift);
    this.expected = now;
  }

  /** μ. A cone counts twice. */
  private meanProduct(): number {
    const { s, z, tau, kappa } = this.at;
    const { sides } = this.program;
    let sum = this.isAnchored ? 0 : tau * kappa;
    for (let e = 0; e < s.length; e++) sum += s[e] * z[e];
    return sum / (1 + sides + (2 * (s.length - sides)) / 3);
  }
}
