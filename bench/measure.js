export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const fixed = (value) => value.toPrecision(value >= 100 ? 4 : 3);

export async function timed(run) {
  const start = performance.now();
  const result = await run();
  return { time: performance.now() - start, result };
}

/** The rise in memory over one call, from a collected heap. */
export async function allocated(run) {
  const used = () => process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  for (let k = 0; k < 3; k++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const before = used();
  await run();
  return used() - before;
}

export function printTable(title, header, rows) {
  console.log(`\n${title}\n`);
  for (const row of [header, header.map(() => "---"), ...rows]) console.log(`| ${row.join(" | ")} |`);
}

export const verdict = (value, target) => `${fixed(value)} (target ${target}: ${value <= target ? "met" : "MISSED"})`;

/** The most real time that a request may take in an idle workerd, given its grant. */
export const allowedSeconds = (grant) => 1.5 * grant + 0.2;
