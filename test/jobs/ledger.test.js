// What is hard to bring about on a real host: repeated deaths, stale racers, and racers that disagree.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { appendFileSync, rmSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { writeBinaryAnswer } from "../../src/formats/binary/write.ts";
import { Status } from "../../src/formats/messages.ts";
import { nodePlatform } from "../../src/hosts/node-platform.ts";
import { openSqlite } from "../../src/hosts/node-sqlite.ts";
import { Ledger } from "../../src/jobs/ledger.ts";
import { encodeJob } from "../../src/jobs/message.ts";
import { race } from "../../src/jobs/race.ts";
import { openStore } from "../../src/jobs/store.ts";
import { resolveSettings } from "../../src/service/settings.ts";
import { inFlight } from "../../src/service/shares.ts";
import { scratchFolder } from "../support/hosts.js";

function jobWith(racers, maximize = false, { body = Uint8Array.of(1), folder = scratchFolder() } = {}) {
  const store = openStore(openSqlite(join(folder, "jobs.sqlite")));
  const ledger = new Ledger(store, resolveSettings({}, nodePlatform.defaults), () => {});
  const request = { body, overrides: {} };
  const who = { owner: "a", caller: "a", idempotency: null, fingerprint: "" };
  const { id } = ledger.submit({ ...who, racers, maximize, timeLimit: 9, request, answerBytes: 0 });
  const claim = (racer) => ledger.claim({ job: id, racer }, true);
  const read = async () => JSON.parse(encodeJob(await ledger.watch("a", id, 0), "json").body);
  return { ledger, store, id, claim, read };
}

const found = (objective, more) => ({ seconds: 1, objective, values: Float64Array.of(objective), ...more });
function ending(status, objectiveValue, bestObjectiveBound) {
  const point =
    objectiveValue === undefined ? {} : { objectiveValue, bestObjectiveBound, variableValue: [objectiveValue] };
  return { status, answer: writeBinaryAnswer({ status, statusStr: "", ...point }), engine: "highs/1" };
}

test("a job that keeps killing its process ends after five tries, with its best answer", async () => {
  for (const hasSolution of [true, false]) {
    const { ledger, claim, read } = jobWith(1);
    for (let k = 0; k < 20; k++) ledger.release(claim(0).ticket, { seconds: 0 }, false);
    for (let k = 0; k < 5; k++) ledger.report(claim(0).ticket, hasSolution ? found(10 - k) : { seconds: 1 });
    assert.equal(claim(0), undefined);
    const { state, solution } = await read();
    assert.deepEqual(
      [state, solution.status, solution.variableValue],
      ["STATE_DONE", ...(hasSolution ? ["MPSOLVER_FEASIBLE", [6]] : ["MPSOLVER_ABNORMAL", undefined])],
    );
    assert.match(solution.statusStr, /died 5 times/);
  }
});

test("losing a racer loses neither its incumbent nor its bound, and its ghost is ignored", async () => {
  const { ledger, claim, read } = jobWith(2, true);
  const [first, second] = [claim(0).ticket, claim(1).ticket];
  ledger.report(first, found(5, { bound: 9 }));
  const heard = ledger.report(second, found(4));
  assert.deepEqual([heard.values[0], heard.bound], [5, 9]);
  assert.equal(ledger.report(first, { seconds: 2, objective: 5, bound: 9 }).bound, undefined);
  const { standing } = claim(0);
  assert.deepEqual([standing.seconds, standing.values[0], standing.bound], [2, 5, 9]);
  assert.equal(ledger.report(first, found(8)), undefined);
  assert.equal((await read()).solution.objectiveValue, 5);
});

test("the final answer is never worse than one shown, and a claim that a solution refutes is weakened", async () => {
  for (const [finish, status, bound] of [
    [ending(Status.MPSOLVER_OPTIMAL, 1000.01, 999.99), "OPTIMAL", 999.99],
    [ending(Status.MPSOLVER_OPTIMAL, 1100, 1100), "FEASIBLE", undefined],
    [ending(Status.MPSOLVER_INFEASIBLE), "FEASIBLE", undefined],
  ]) {
    const { ledger, claim, read } = jobWith(2);
    const [first, second] = [claim(0).ticket, claim(1).ticket];
    ledger.report(second, found(1000));
    ledger.finish(first, { seconds: 1 }, finish);
    const { solution } = await read();
    assert.deepEqual(
      [solution.status, solution.variableValue, solution.bestObjectiveBound],
      [`MPSOLVER_${status}`, [1000], bound],
    );
    assert.equal(ledger.report(second, found(900)), undefined);
  }
});

test("a job that is cancelled before any solution says so, and erasing it frees its bytes", async () => {
  const { ledger, store, id, read } = jobWith(1);
  assert.equal((await read()).state, "STATE_QUEUED");
  ledger.cancel("a", id);
  assert.deepEqual(
    [(await read()).solution.status, store.read(id, "request")],
    ["MPSOLVER_CANCELLED_BY_USER", undefined],
  );
  ledger.erase("a", id);
  assert.equal(store.storedBytes("a"), 0);
});

test("racers that share an isolate load the request only when there is room for it, and let go once it is read", async () => {
  const { ledger, id } = jobWith(6, false, { body: new Uint8Array(1 << 20) });
  const [calls, newLease] = [[], inFlight(1 << 20, true)];
  const { promise: allStarted, resolve } = Promise.withResolvers();
  let most = 0;
  async function run(call, { started }) {
    calls.push(call);
    most = Math.max(most, calls.filter(({ body }) => body.length > 0).length);
    await sleep(20);
    started();
    if (calls.length === 6) resolve();
    await allStarted;
    return { status: Status.MPSOLVER_NOT_SOLVED, body: ending(Status.MPSOLVER_NOT_SOLVED).answer };
  }
  await Promise.all(
    [0, 1, 2, 3, 4, 5].map((racer) => race({ job: id, racer }, { ledger, run, bodyLease: newLease() })),
  );
  assert.equal(most, 2);
});

test("on a full disk a large job can be cancelled, finished or erased, and that frees the disk", async (t) => {
  const folder = scratchFolder();
  if (spawnSync("mount", ["-t", "tmpfs", "-o", "size=24m", "none", folder]).status !== 0)
    return t.skip("a small file system can't be mounted here");
  t.after(() => spawnSync("umount", ["-l", folder]));
  const fill = () =>
    assert.throws(() => appendFileSync(join(folder, "filler"), new Uint8Array(24 << 20)), { code: "ENOSPC" });
  const large = {
    ...ending(Status.MPSOLVER_OPTIMAL, 7),
    answer: writeBinaryAnswer({ status: 0, statusStr: "", variableValue: new Float64Array(3e6) }),
  };
  for (const hasReserve of [true, false])
    for (const [end, status, objective] of [
      [({ ledger, id }) => ledger.cancel("a", id), "MPSOLVER_FEASIBLE", 9],
      [
        ({ ledger }, ticket) => ledger.finish(ticket, found(7), ending(Status.MPSOLVER_OPTIMAL, 7, 7)),
        "MPSOLVER_OPTIMAL",
        7,
      ],
      [({ ledger }, ticket) => ledger.finish(ticket, found(0), large), "MPSOLVER_ABNORMAL", undefined],
      [({ ledger, id }) => ledger.erase("a", id)],
    ]) {
      const job = jobWith(2, false, { body: new Uint8Array(12 << 20), folder });
      const { ticket } = job.claim(0);
      job.ledger.report(ticket, found(9));
      if (!hasReserve) rmSync(join(folder, "jobs.sqlite-reserve"));
      fill();
      end(job, ticket);
      if (status) {
        const { state, solution } = await job.read();
        assert.deepEqual([state, solution.status, solution.objectiveValue], ["STATE_DONE", status, objective]);
      } else await assert.rejects(job.read(), { kind: "no such job" });
      const { bfree, bsize } = statfsSync(folder);
      assert.ok(bfree * bsize > 9 << 20);
      rmSync(join(folder, "filler"));
    }
});

test("an erasure or an ending that a crash cut short is finished at the next start", async () => {
  const { store, id, claim, ledger, read } = jobWith(1);
  ledger.report(claim(0).ticket, found(9));
  store.updateRacer(store.racers(id)[0], { finished: 1 });
  store.write("dropped", "request", Uint8Array.of(1));
  new Ledger(store, resolveSettings({}, nodePlatform.defaults), () => {}).tidy();
  const { state, solution } = await read();
  assert.deepEqual([state, solution.variableValue, store.read("dropped", "request")], ["STATE_DONE", [9], undefined]);
});
