// Jobs when things go wrong. Each case starts hosts of its own and waits for real leases, so these are slow.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { assertFeasible } from "../contract/streaming.js";
import { post } from "../support/client.js";
import { scratchFolder, startPackaged, startWorkerProcess } from "../support/hosts.js";
import { jobsAt, until } from "../support/jobs.js";
import { workshop } from "../support/models.js";
import { lasting, OPEN, padded, withStores } from "../support/stores.js";

const DOUBLED_ALARMS = `
  import * as worker from "./worker.js";
  const doubled = (Base) =>
    class extends Base {
      async alarm() {
        await Promise.all([super.alarm(), super.alarm()]);
      }
    };
  export const [JobLedger, JobRacer] = [doubled(worker.JobLedger), doubled(worker.JobRacer)];
  export default worker.default;`;

/** Node has no alarms. Two processes on one folder each go for every racer. */
async function startTwo(vars) {
  const hosts = [await startPackaged(vars), await startPackaged(vars)];
  for (const host of hosts) await jobsAt(host).get("opens-the-store");
  const all = (name) => () => Promise.all(hosts.map((host) => host[name]()));
  return { ...hosts[0], stop: all("stop"), kill: all("kill") };
}

/** `startDoubled` gives a host on which everything that starts a racer happens twice. */
function mishaps(start, startDoubled) {
  async function started(t, vars, starter = start) {
    const host = await starter({ ...OPEN, ...vars });
    t.after(host.stop);
    return host;
  }

  test("after SIGKILL a job goes on by itself, never gets worse, and adds up its time", async (t) => {
    const vars = { DATA_DIR: scratchFolder() };
    const first = await started(t, vars);
    const { id } = await jobsAt(first).submit(lasting(3), "?racers=2");
    const shown = await until(
      () => jobsAt(first).get(id),
      ({ solution }) => solution.variableValue && solution.solveInfo.solveWallTimeSeconds > 1,
    );
    await first.kill();
    const jobs = jobsAt(await started(t, vars));
    const resumed = (await jobs.get(id)).solution;
    assert.ok(
      resumed.objectiveValue <= shown.solution.objectiveValue && resumed.solveInfo.solveWallTimeSeconds > 1,
      JSON.stringify([shown.solution, resumed]),
    );
    const { solution } = await jobs.done(id);
    assertFeasible(lasting(3), solution);
    assert.ok(solution.objectiveValue <= resumed.objectiveValue && solution.solveInfo.solveWallTimeSeconds >= 3);
  });

  test("an alarm that is delivered twice runs the job once", async (t) => {
    const DATA_DIR = scratchFolder();
    const host = await started(t, { DATA_DIR }, startDoubled);
    const { id } = await jobsAt(host).submit(lasting(500));
    await until(
      () => jobsAt(host).get(id),
      ({ solution }) => solution.solveInfo.solveWallTimeSeconds > 2.2,
    );
    await host.kill();
    assert.deepEqual(
      withStores(DATA_DIR, (store) => store.prepare("SELECT attempt FROM racers").raw().all()),
      [[[1]]],
    );
  });

  test("an expired job is 404, and is erased though nobody asks for it", async (t) => {
    const DATA_DIR = scratchFolder();
    const host = await started(t, { DATA_DIR, JOB_TTL_SECONDS: "1" });
    const jobs = jobsAt(host);
    const asked = await jobs.done((await jobs.submit(workshop())).id);
    await until(
      () => jobs.get(asked.id),
      ({ http }) => http === 404,
    );
    await jobs.done((await jobs.submit(workshop())).id);
    await sleep(3000);
    await host.kill();
    const rows = (store) =>
      store.prepare("SELECT (SELECT count(*) FROM jobs) + (SELECT count(*) FROM pieces)").raw().all();
    assert.deepEqual(withStores(DATA_DIR, rows), [[[0]]]);
  });

  test("a store of a later format is refused by name, and plain requests go on", async (t) => {
    const vars = { DATA_DIR: scratchFolder() };
    const first = await started(t, vars);
    const { id } = await jobsAt(first).done((await jobsAt(first).submit(workshop())).id);
    await first.kill();
    withStores(vars.DATA_DIR, (store) => store.exec("UPDATE format SET version = 99; PRAGMA wal_checkpoint(TRUNCATE)"));
    const host = await started(t, vars);
    const refused = await jobsAt(host).get(id);
    assert.deepEqual([refused.http, /format version 99/.test(refused.statusStr)], [503, true]);
    assert.equal((await post(host, "/v1/solve", workshop())).answer.objectiveValue, 20);
  });

  test("a full disk refuses new jobs, loses none, and heals", async (t) => {
    const DATA_DIR = scratchFolder();
    if (spawnSync("mount", ["-t", "tmpfs", "-o", "size=4m", "none", DATA_DIR]).status !== 0)
      return t.skip("a small file system can't be mounted here");
    t.after(() => spawnSync("umount", ["-l", DATA_DIR]));
    const host = await started(t, { DATA_DIR });
    const jobs = jobsAt(host);
    const { id } = await jobs.submit(lasting(2));
    const shown = (await jobs.solved(id)).solution.objectiveValue;
    assert.throws(() => writeFileSync(join(DATA_DIR, "filler"), new Uint8Array(8 << 20)), { code: "ENOSPC" });
    const refused = await jobs.submit(padded(1_500_000));
    assert.deepEqual([refused.http, /full/.test(refused.statusStr)], [503, true]);
    assert.equal((await post(host, "/v1/solve", workshop())).answer.objectiveValue, 20);
    await sleep(2500);
    rmSync(join(DATA_DIR, "filler"));
    assert.ok((await jobs.done(id)).solution.objectiveValue <= shown);
  });
}

describe("on Node", { concurrency: 3 }, () => mishaps(startPackaged, startTwo));
describe("on workerd", { concurrency: 3 }, () =>
  mishaps(startWorkerProcess, (vars) => startWorkerProcess(vars, { entry: DOUBLED_ALARMS })),
);
