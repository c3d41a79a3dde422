// At one second, do we have an incumbent wherever stock HiGHS has one?
import { fromBinary } from "@bufbuild/protobuf";
import { MPSolutionResponseSchema } from "../src/formats/messages.ts";
import { CORPUS, requestOf } from "../test/corpus/corpus.js";
import { AS_BINARY, toBytes } from "../test/support/client.js";
import { solveWithStock, toHighs } from "../test/support/stock.js";
import { printTable, timed } from "./measure.js";
import { handle } from "./solvers.js";

export async function cutShort() {
  const rows = [];
  let missing = 0;
  for (const entry of CORPUS.filter(({ isMip }) => isMip)) {
    const request = requestOf(entry);
    const [data, body] = [toHighs(request.model), toBytes({ ...request, solverTimeLimitSeconds: 1 })];
    const stock = await timed(() => solveWithStock(data, { time_limit: 1 }));
    const ours = await timed(() => handle("solve", body, AS_BINARY));
    const { status, objectiveValue } = fromBinary(MPSolutionResponseSchema, ours.result.bytes);
    if (status === 0 && stock.result.isOptimal) continue;
    if (stock.result.x && status > 1) missing++;
    const shown = (found, objective, { time }) => [
      found ? Number(objective.toPrecision(8)) : "none",
      (time / 1000).toFixed(2),
    ];
    rows.push([
      entry.name,
      ...shown(status <= 1, objectiveValue, ours),
      ...shown(stock.result.x, stock.result.objective, stock),
    ]);
  }
  printTable(
    `Cut short at 1 s: ${missing} incumbents missing (target 0: ${missing ? "MISSED" : "met"})`,
    ["Model", "Ours", "Seconds taken", "Stock HiGHS", "Seconds taken"],
    rows,
  );
}
