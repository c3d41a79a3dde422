// A worker thread of the Node host.
import { workerData } from "piscina";
import { type Job, type Reply, runJob } from "../service/job.ts";
import type { Resolved } from "../service/settings.ts";
import { nodePlatform } from "./node-platform.ts";
import { SIGNAL } from "./node-pool.ts";

const settings: Resolved = workerData;
if (settings.engine === "ortools") nodePlatform.ortools?.backend();

export default function run({ job, signals }: { job: Job; signals: Int32Array }): Promise<Reply> {
  Atomics.store(signals, SIGNAL.started, 1);
  return runJob(job, settings, nodePlatform, { cancelled: () => Atomics.load(signals, SIGNAL.cancelled) === 1 });
}
