// Real time and memory against the grant, on tiny hostile models, in workerd with its clock frozen.
import { AS_BINARY, post, toBytes } from "../test/support/client.js";
import { falsehoodIn, hostileModel } from "../test/support/hostile.js";
import { startWorker } from "../test/support/hosts.js";
import { seeded, times } from "../test/support/models.js";
import { allowedSeconds, fixed, printTable, timed, verdict } from "./measure.js";
import { LIMIT_MB, peakOf } from "./worker-memory.js";

const MODELS = 2000;
/** Every model gets the short grant. Of each kind, those whose time outran their work the most also get the long one. */
const GRANT = { short: 0.5, long: 3, perKind: 2 };

const bodyOf = ({ request }, seconds) => toBytes({ ...request, solverTimeLimitSeconds: seconds });

async function measure(worker, model, grant, route = "solve") {
  const { time, result } = await timed(() => post(worker, `/v1/${route}`, bodyOf(model, grant), AS_BINARY));
  const answer = result.answer.solution ?? result.answer;
  const [seconds, work] = [time / 1000, answer.solveInfo?.solveWallTimeSeconds ?? 0];
  return { model, answer, seconds, work, load: seconds / allowedSeconds(grant), falsehood: falsehoodIn(answer, model) };
}

export async function hostile({ seed, verbose }) {
  const worker = await startWorker({ ALLOW_ANONYMOUS: "true" }, { frozen: true });
  const runs = [];
  for (const model of times(MODELS, (k) => ({ ...hostileModel(seeded(seed + k)), seed: seed + k })))
    runs.push(await measure(worker, model, GRANT.short, model.seed % 4 === 3 ? "explain" : "solve"));
  const rows = [];
  const all = [...runs];
  for (const [kind, ofKind] of Map.groupBy(runs, ({ model }) => model.kind)) {
    const slowest = ofKind.toSorted((a, b) => b.load - a.load).slice(0, GRANT.perKind);
    const long = [];
    for (const { model } of slowest) long.push(await measure(worker, model, GRANT.long));
    all.push(...long);
    const [memory] = await peakOf([bodyOf(slowest[0].model, 0)], GRANT.long);
    const decided = ofKind.filter(({ answer }) => /OPTIMAL|INFEASIBLE|UNBOUNDED/.test(answer.status)).length;
    rows.push([kind, ofKind.length, decided, slowest[0].seconds, Math.max(...long.map((run) => run.seconds)), memory]);
  }
  await worker.stop();
  for (const { model, answer, seconds, work, load, falsehood } of all)
    if (falsehood || load > (verbose ? 0.8 : 1))
      console.log(
        `Seed ${model.seed}, ${model.kind}: ${falsehood ?? answer.status}, ${fixed(seconds)} s for ${work} s of work`,
      );
  printTable(
    `Real time over 1.5 times the grant plus 0.2 s, at worst ${verdict(Math.max(...all.map(({ load }) => load)), 1)}; ` +
      `memory in MiB ${verdict(Math.max(...rows.map((row) => row.at(-1))), LIMIT_MB)}; ` +
      `${all.filter(({ falsehood }) => falsehood).length} false answers`,
    ["Kind", "Models", "Decided", `Longest of ${GRANT.short} s`, `Longest of ${GRANT.long} s`, "Peak, MiB"],
    rows.map((row) => row.map((cell, k) => (k > 2 ? fixed(cell) : cell))),
  );
}
