// Newton's equations at one point of the central path. With H the change of z that a change of s calls for, they are
//   P·dx − Aᵀdy − Gᵀdz = f,   A·dx = g on the equations,   dz = u − H·G·dx,
// for given f, g and u. Bounds and cones are eliminated into the system's diagonal.

import { addProduct, DUAL, invert } from "./cones.ts";
import type { Program } from "./program.ts";
import { fillActivities } from "./program.ts";
import type { System } from "./system.ts";
import { FROZEN } from "./system.ts";

export interface Direction {
  /** By node: the change of its value, and for an equation that of its multiplier. */
  v: Float64Array;
  y: Float64Array;
  s: Float64Array;
  z: Float64Array;
}

export const newDirection = ({ lower, node }: Program): Direction => ({
  v: new Float64Array(lower.length),
  y: new Float64Array(lower.length),
  s: new Float64Array(node.length),
  z: new Float64Array(node.length),
});

export class Newton {
  /** 1 / s for a bound, and S⁻¹ for a cone. */
  readonly inverse: Float64Array;
  private readonly program: Program;
  private readonly system: System;
  private readonly z: Float64Array;
  /** By node: the sum of H over its bounds, and of what u adds to it. */
  private readonly stiffness: Float64Array;
  private readonly pull: Float64Array;

  /** It follows the user's changes of z. */
  constructor(program: Program, system: System, z: Float64Array) {
    this.program = program;
    this.system = system;
    this.z = z;
    this.inverse = new Float64Array(z.length);
    this.stiffness = new Float64Array(program.lower.length);
    this.pull = new Float64Array(program.lower.length);
  }

  /** Sets the system up for these slacks, ready to be factorised. */
  load(s: Float64Array): void {
    const { system, inverse, stiffness, z } = this;
    const { n, lower, upper, sides, node, weight } = this.program;
    const { added } = system;
    system.clear();
    stiffness.fill(0);
    for (let e = 0; e < sides; e++) {
      inverse[e] = 1 / s[e];
      stiffness[node[e]] += z[e] * inverse[e];
    }
    for (let k = 0; k < n; k++) added[k] = lower[k] === upper[k] ? 1 : stiffness[k];
    for (let k = n; k < added.length; k++) added[k] = lower[k] === upper[k] ? 0 : Math.min(FROZEN, 1 / stiffness[k]);
    for (let at = sides; at < s.length; at += 3) {
      invert(s, at, inverse);
      const [a, c, b] = [inverse[at], inverse[at + 1], inverse[at + 2]];
      const [p, r, q] = [z[at], z[at + 1], DUAL * z[at + 2]];
      added[node[at]] += weight[at] ** 2 * a * p;
      added[node[at + 1]] += weight[at + 1] ** 2 * c * r;
      added[node[at + 2]] += weight[at + 2] ** 2 * (a * r + c * p + 2 * b * q);
      system.addToPair(at - sides, weight[at] * weight[at + 1] * b * q);
      system.addToPair(at - sides + 1, weight[at] * weight[at + 2] * (a * q + b * p));
      system.addToPair(at - sides + 2, weight[at + 1] * weight[at + 2] * (b * r + c * q));
    }
  }

  /** into −= by · S⁻¹·D·Z. By default Z is the point's own, and then this is H·d. */
  subtract(d: Float64Array, by: number, into: Float64Array, z = this.z): void {
    const { inverse } = this;
    const { sides } = this.program;
    for (let e = 0; e < sides; e++) into[e] -= by * inverse[e] * d[e] * z[e];
    for (let at = sides; at < d.length; at += 3) addProduct(inverse, d, z, at, -by, into);
  }

  /** The direction comes with f and g in its y, and u in its z. It leaves with G·dx in its s. */
  solve({ v, y, s, z }: Direction, refinements?: number): void {
    const { program, stiffness, pull } = this;
    const { n, lower, upper, node, weight } = program;
    pull.fill(0);
    for (let e = 0; e < z.length; e++) pull[node[e]] += weight[e] * z[e];
    for (let k = 0; k < n; k++) y[k] += pull[k];
    for (let k = n; k < y.length; k++) if (lower[k] < upper[k]) y[k] = stiffness[k] > 0 ? pull[k] / stiffness[k] : 0;
    this.system.solve(y, refinements);
    v.set(y);
    fillActivities(program, v);
    for (let k = n; k < y.length; k++) {
      // Of the two equations for a row's activity, this takes the one that doesn't magnify errors.
      if (stiffness[k] > 1) v[k] = (pull[k] + y[k]) / stiffness[k];
      y[k] = lower[k] === upper[k] ? -y[k] : 0;
    }
    for (let e = 0; e < s.length; e++) s[e] = weight[e] * v[node[e]];
    this.subtract(s, 1, z);
  }
}
