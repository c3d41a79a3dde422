// How a dive chooses its roundings.

export interface Outlook {
  ground: { incumbent?: Float64Array | undefined };
  locks: Int32Array;
}

/**
 * Rates the rounding of variable j from `value`, whose fractional part is `part`. The sign is the direction, with
 * positive for up, and the size, up to about 1, says how sure the rule is.
 */
export type Rule = (j: number, part: number, value: number, outlook: Outlook) => number;

const towards = (up: boolean, part: number): number => (up ? part : part - 1);

export const RULES = {
  /** Rounding up is what settles a typical model: it opens a depot, or takes a shift. */
  upward: (_, part) => part,
  nearest: (_, part) => towards(part > 0.5, part),
  /** The way that fewer rows resist. */
  locks(j, part, _, { locks }) {
    const [down, up] = [locks[2 * j], locks[2 * j + 1]];
    return towards(down === up ? part > 0.5 : up < down, part);
  },
  /** Towards the incumbent (Danna, Rothberg and Le Pape, 2005). */
  guided: (j, part, value, { ground: { incumbent } }) => towards(incumbent ? incumbent[j] > value : part > 0.3, part),
} satisfies Record<string, Rule>;
