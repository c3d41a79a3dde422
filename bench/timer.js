// One solver in a process of its own, so that its memory can be read and its crash is only its own.
import { SOLVERS } from "./solvers.js";

const prepare = await SOLVERS[process.argv[2]]();
let job;

process.on("message", async ({ request, seconds, milliseconds }) => {
  if (request) job = prepare(request, seconds);
  if (!job) return process.send({});
  const times = [];
  const end = performance.now() + milliseconds;
  let result;
  do {
    const start = performance.now();
    result = await job.run();
    times.push(performance.now() - start);
  } while (performance.now() < end);
  process.send({
    time: times.sort((a, b) => a - b)[times.length >> 1],
    optimum: job.optimum(result),
    peakBytes: 1024 * process.resourceUsage().maxRSS,
  });
});
process.on("disconnect", () => process.exit());
process.send({});
