// npm run kills -- [count]: kills each host at random moments while jobs come in, and checks that none is lost or gets worse.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { assertFeasible } from "../contract/streaming.js";
import { scratchFolder, startNode, startWorkerProcess } from "../support/hosts.js";
import { jobsAt } from "../support/jobs.js";
import { marketSplit, seeded, workshop } from "../support/models.js";

const kills = Number(process.argv[2] ?? 50);
const random = seeded(15);

for (const [name, start] of Object.entries({ Node: startNode, workerd: startWorkerProcess })) {
  const vars = {
    ALLOW_ANONYMOUS: "true",
    DATA_DIR: scratchFolder(),
    MAX_OPEN_JOBS: "1000",
    MAX_SOLVE_SECONDS: "1",
    THREADS: "2",
  };
  const accepted = new Map();
  let looks = 0;

  function check(id, { http, state, solution }) {
    const known = accepted.get(id);
    assert.equal(http, 200, `${id} was lost`);
    if (known.final) assert.deepEqual(solution, known.final);
    const cost = solution.variableValue ? solution.objectiveValue * (known.request.model.maximize ? -1 : 1) : Infinity;
    assert.ok(cost <= known.cost, `${id} got worse`);
    Object.assign(known, { cost, final: state === "STATE_DONE" ? solution : undefined });
    looks++;
  }

  for (let round = 0; round < kills; round++) {
    const host = await start(vars);
    const jobs = jobsAt(host);
    let isKilled = false;
    const killing = sleep(random.int(20, 3000)).then(() => {
      isKilled = true;
      return host.kill();
    });
    try {
      for (let turn = 0; ; turn++) {
        if (turn % 25 === 0) {
          const request = random.int(0, 2)
            ? workshop()
            : marketSplit({ solverTimeLimitSeconds: random.int(3, 15) / 10 });
          const { http, id } = await jobs.submit(request, `?racers=${random.int(1, 2)}`);
          assert.equal(http, 202);
          accepted.set(id, { request, cost: Infinity });
        }
        for (const [id, { final }] of accepted) if (!final) check(id, await jobs.get(id));
        await sleep(30);
      }
    } catch (error) {
      if (!isKilled || error instanceof assert.AssertionError) throw await killing.then(() => error);
    }
    await killing;
  }

  const host = await start(vars);
  for (const id of accepted.keys()) check(id, await jobsAt(host).done(id));
  await host.stop();
  const ends = [...accepted.values()];
  for (const { request, final } of ends)
    if (final.variableValue)
      assertFeasible(request, { bestObjectiveBound: request.model.maximize ? 1e9 : 0, ...final });
  const count = (pattern) => ends.filter(({ final }) => pattern.test(`${final.status} ${final.statusStr}`)).length;
  console.log(
    `${name}: ${kills} kills, ${ends.length} jobs accepted, ${looks} looks; none lost or worse. ${count(/OPTIMAL|FEASIBLE/)} ended with a solution, ${count(/died/)} were given up.`,
  );
}
