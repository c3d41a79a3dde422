// The way in which a variable can move from where it rests. The first two are also the sign of that move.

export const AT_LOWER = 1;
export const AT_UPPER = -1;
/** It is basic, or fixed. */
export const STILL = 0;
/** It rests on neither bound, as one that has none does. */
export const FREE = 2;
