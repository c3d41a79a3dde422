// The first request to a fresh workerd, which is what a caller meets after each cold start.
import { bundleWorker, startWorkerd } from "../scripts/workerd.ts";
import { toJsonText } from "../test/support/client.js";
import { workshop } from "../test/support/models.js";
import { fixed, median, printTable, timed, verdict } from "./measure.js";

const STARTS = 9;

/** The least that any Worker does with a request: what remains is the cost of the local harness. */
const ECHO = "export default { async fetch(request) { return new Response(await request.arrayBuffer()); } }";

export async function firstRequest() {
  const bundle = await bundleWorker();
  const request = workshop();
  request.model.variable.push({ lowerBound: 0, upperBound: 10, objectiveCoefficient: 3, isInteger: true });
  request.model.constraint[0].varIndex.push(2);
  request.model.constraint[0].coefficient.push(5);
  const kinds = [
    { name: "Quick engine", bundle, query: "", engine: "quick" },
    { name: "Through HiGHS", bundle, query: "?lp_algorithm=dual", engine: "highs" },
    {
      name: "A Worker that only echoes",
      bundle: { ...bundle, modules: [{ type: "ESModule", path: "echo.js", contents: ECHO }] },
      query: "",
    },
  ].map((kind) => ({ ...kind, start: [], first: [] }));

  for (let k = 0; k < STARTS; k++) {
    for (const kind of kinds) {
      const options = { handleStructuredLogs() {} };
      const { time, result: worker } = await timed(() =>
        startWorkerd(kind.bundle, { ALLOW_ANONYMOUS: "true" }, options),
      );
      const url = new URL(`/v1/solve${kind.query}`, worker.url);
      const first = await timed(async () => {
        const response = await fetch(url, { method: "POST", body: toJsonText(request) });
        return { engine: response.headers.get("solve-engine"), answer: await response.json() };
      });
      await worker.stop();
      if (kind.engine && !(first.result.engine.startsWith(kind.engine) && first.result.answer.objectiveValue === 20))
        throw new Error(`${kind.name}: ${JSON.stringify(first.result)}`);
      kind.start.push(time);
      kind.first.push(first.time);
    }
  }
  const title = `First request, small MIP: quick over HiGHS ${verdict(median(kinds[0].first) / median(kinds[1].first), 0.15)}`;
  printTable(
    title,
    ["", "First request, ms", "workerd's start, ms"],
    kinds.map(({ name, first, start }) => [name, fixed(median(first)), fixed(median(start))]),
  );
}
