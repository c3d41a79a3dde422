// Jobs as earlier releases stored them. A fixture is never edited: a new format adds one, and a migration.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import Database from "libsql";
import { withStores } from "../contract/jobs.js";
import { assertFeasible } from "../contract/streaming.js";
import { post } from "../support/client.js";
import { scratchFolder, startNode, startWorkerProcess } from "../support/hosts.js";
import { jobsAt } from "../support/jobs.js";
import { marketSplit, workshop } from "../support/models.js";

const FORMAT_1 = readFileSync(new URL("format-1.sql", import.meta.url), "utf8");
const [KEY, DONE, RUNNING] = [
  "fixture-key",
  "dea5a8a4-fc1c-4700-a3cc-48dd8cfd5bd4",
  "e63aeeb7-41c3-44bd-8555-ab5a0b527e35",
];

async function assertOpens(t, host) {
  t.after(host.stop);
  const jobs = jobsAt(host, KEY);
  assert.deepEqual((await jobs.get(DONE)).solution.variableValue, [4, 0]);
  assert.equal((await jobs.submit(workshop(), "", { "Idempotency-Key": "fixture" })).id, DONE);
  const stored = (await jobs.get(RUNNING)).solution.objectiveValue;
  const { solution } = await jobs.done(RUNNING);
  assertFeasible(marketSplit({}, 5), solution);
  assert.ok(solution.objectiveValue <= stored && /time limit of 1.5 s/.test(solution.statusStr));
}

test("Node opens format 1: a finished job, and one that was killed half-way", async (t) => {
  const DATA_DIR = scratchFolder();
  const database = new Database(join(DATA_DIR, "jobs.sqlite"));
  database.exec(FORMAT_1);
  database.close();
  await assertOpens(t, await startNode({ DATA_DIR, API_KEYS: KEY }));
});

test("so does a Durable Object", async (t) => {
  const vars = { DATA_DIR: scratchFolder(), API_KEYS: KEY };
  const first = await startWorkerProcess(vars);
  await jobsAt(first, KEY).done((await jobsAt(first, KEY).submit(workshop())).id);
  await first.kill();
  const drops = ["format", "jobs", "racers", "pieces", "totals"].map((table) => `DROP TABLE ${table};`).join("");
  withStores(vars.DATA_DIR, (store) => store.exec(`${drops}${FORMAT_1} PRAGMA wal_checkpoint(TRUNCATE);`));
  await assertOpens(t, await startWorkerProcess(vars));
});

test("a DATA_DIR that can't be written refuses jobs by that cause, and plain requests go on", async (t) => {
  const file = join(scratchFolder(), "file");
  writeFileSync(file, "");
  const host = await startNode({ DATA_DIR: join(file, "below"), ALLOW_ANONYMOUS: "true" });
  t.after(host.stop);
  const refused = await jobsAt(host).submit(workshop());
  assert.deepEqual([refused.http, /DATA_DIR.*read-only/.test(refused.statusStr)], [503, true]);
  assert.equal((await post(host, "/v1/solve", workshop())).answer.objectiveValue, 20);
});

test("while a backup locks the store, plain requests are answered, and the job goes on afterwards", async (t) => {
  const DATA_DIR = scratchFolder();
  const host = await startNode({ DATA_DIR, ALLOW_ANONYMOUS: "true" });
  t.after(host.stop);
  const jobs = jobsAt(host);
  const { id } = await jobs.submit(marketSplit({ solverTimeLimitSeconds: 1 }));
  await post(host, "/v1/solve", workshop());
  const backup = new Database(join(DATA_DIR, "jobs.sqlite"));
  backup.exec("PRAGMA busy_timeout = 10000; BEGIN; SELECT count(*) FROM jobs");
  let refused;
  const submitting = jobs.submit(workshop()).then((answer) => (refused = answer));
  let answered = 0;
  for (; !refused; answered++) assert.equal((await post(host, "/v1/solve", workshop())).answer.objectiveValue, 20);
  await submitting;
  backup.exec("COMMIT");
  backup.close();
  assert.deepEqual([refused.http, /backup/.test(refused.statusStr), answered > 10], [503, true, true]);
  assert.equal((await jobs.done(id)).solution.status, "MPSOLVER_FEASIBLE");
});
