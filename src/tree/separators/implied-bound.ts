// Implied-bound cuts. If a binary z at 1 takes the bound x ≤ U down to x ≤ u, then  x + (U − u)·z ≤ U.  The same holds
// for lower bounds, and for z at 0.

import { BINARY } from "../../propagate/constraints.ts";
import type { Separator } from "../cuts/separator.ts";

const LEAST_EXCESS = 1e-4;

export const impliedBound: Separator = ({ lp, relaxation, domain, implications, clock, hasTime, offer }) => {
  const { x } = lp;
  for (const z of relaxation.fractional.subarray(0, relaxation.fractionalCount)) {
    for (let setting = 0; setting < 2 && domain.constraints.kind[z] === BINARY && hasTime(); setting++) {
      const implied = implications.of(z, setting);
      // A value that is impossible is cut off as a whole.
      if (!implied) offer({ index: [z], value: [setting ? 1 : -1], lower: -Infinity, upper: setting - 1 });
      const share = setting ? x[z] : 1 - x[z];
      implied?.bound.forEach((bound, k) => {
        const [j, sign] = [bound >> 1, bound & 1 ? 1 : -1];
        const loose = sign > 0 ? domain.upper[j] : -domain.lower[j];
        const tight = sign * implied.value[k];
        const drop = loose - tight;
        if (!(drop > 0 && sign * x[j] + drop * share - loose > LEAST_EXCESS * (1 + drop))) return;
        const rounding = Number.isInteger(drop) ? 0 : 4 * Number.EPSILON * (Math.abs(loose) + Math.abs(tight));
        const upper = (setting ? loose : tight) + rounding;
        offer({ index: [j, z], value: [sign, setting ? drop : -drop], lower: -Infinity, upper });
      });
      clock.operations += 20 + 8 * (implied?.bound.length ?? 0);
    }
  }
};
