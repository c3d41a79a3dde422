// A worker thread of the Node host.
import { receiveMessageOnPort } from "node:worker_threads";
import { workerData } from "piscina";
import { type Reply, runCall } from "../service/call.ts";
import type { Resolved } from "../service/settings.ts";
import { nodePlatform } from "./node-platform.ts";
import type { ThreadNews, ThreadTask } from "./node-threads.ts";

const settings: Resolved = workerData;
if (settings.engine === "ortools") nodePlatform.ortools?.backends();

export default async function run({ call, cancelled, port, wantsProgress }: ThreadTask): Promise<Reply> {
  const send = (news: ThreadNews) => port?.postMessage(news);
  const reply = await runCall(call, settings, nodePlatform, {
    interruption: () => (Atomics.load(cancelled, 0) === 1 ? "The solve was interrupted." : undefined),
    started: (start) => send({ start }),
    progress: wantsProgress ? (progress) => send({ progress }) : undefined,
    // The solve holds the thread, so it fetches its messages itself.
    peers: port && call.job ? () => receiveMessageOnPort(port)?.message : undefined,
  });
  port?.close();
  return reply;
}
