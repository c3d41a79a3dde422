// How /v1/validate grows with the model.
import { AS_BINARY, AS_JSON, toBytes, toJsonText } from "../test/support/client.js";
import { generate } from "../test/support/everyday.js";
import { allocated, fixed, printTable, timed, verdict } from "./measure.js";
import { handle } from "./solvers.js";

const SCALES = [2.5, 2.5 * Math.sqrt(10)];

export async function growth() {
  const requests = SCALES.map((scale) => generate("transport", 1, scale));
  const rows = [];
  for (const [name, encode, headers] of [
    ["Binary", toBytes, AS_BINARY],
    ["JSON", (request) => new TextEncoder().encode(toJsonText(request)), AS_JSON],
  ]) {
    const runs = requests.map(encode).map((body) => () => handle("validate", body, headers));
    const times = [Infinity, Infinity];
    for (let k = 0; k < 60; k++) times[k % 2] = Math.min(times[k % 2], (await timed(runs[k % 2])).time);
    const bytes = [await allocated(runs[0]), await allocated(runs[1])];
    rows.push([
      name,
      times.map(fixed).join(" → "),
      verdict(times[1] / times[0], 12),
      bytes.map((count) => fixed(count / 1e6)).join(" → "),
      verdict(bytes[1] / bytes[0], 12),
    ]);
  }
  printTable(
    `/v1/validate on ${requests.map(({ model }) => 2 * model.variable.length).join(" and ")} terms`,
    ["Encoding", "ms", "Time ratio", "MB allocated", "Memory ratio"],
    rows,
  );
}
