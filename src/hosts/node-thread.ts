// A worker thread of the Node host.
import { workerData } from "piscina";
import { type Call, type Reply, runCall } from "../service/call.ts";
import type { Resolved } from "../service/settings.ts";
import { nodePlatform } from "./node-platform.ts";

const settings: Resolved = workerData;
if (settings.engine === "ortools") nodePlatform.ortools?.backends();

export default function run({ call, cancelled }: { call: Call; cancelled: Int32Array }): Promise<Reply> {
  return runCall(call, settings, nodePlatform, { cancelled: () => Atomics.load(cancelled, 0) === 1 });
}
