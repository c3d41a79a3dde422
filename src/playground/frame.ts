// The frame that the page's plots share.

export const [WIDTH, HEIGHT, LEFT, BOTTOM, EDGE] = [460, 280, 56, 40, 12];

/** Round values for an axis. */
export function ticksWithin(least: number, most: number): number[] {
  const rough = (most - least) / 6;
  const step =
    [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough) ?? rough;
  return Array.from({ length: 7 }, (_, k) => (Math.ceil(least / step) + k) * step).filter((value) => value <= most);
}
