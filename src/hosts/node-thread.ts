// A worker thread of the Node host.
import { workerData } from "piscina";
import { type Job, type Reply, runJob } from "../service/job.ts";
import type { Resolved } from "../service/settings.ts";
import { nodePlatform } from "./node-platform.ts";

const settings: Resolved = workerData;
if (settings.engine === "ortools") nodePlatform.ortools?.backend();

export default function run({ job, cancelled }: { job: Job; cancelled: Int32Array }): Promise<Reply> {
  return runJob(job, settings, nodePlatform, { cancelled: () => Atomics.load(cancelled, 0) === 1 });
}
