// Keeps one OR-Tools process, kills it at the deadline, and replaces it.
import { type ChildProcess, fork } from "node:child_process";
import type { Socket } from "node:net";
import { type Budget, remaining } from "../../model/budget.ts";

const POLL_MILLISECONDS = 10;

export type Exchange = Uint8Array | "not ready" | "killed" | "aborted";

interface Child {
  process: ChildProcess;
  ready: boolean;
  ended: boolean;
  reply?: Uint8Array | undefined;
  wake?: (() => void) | undefined;
  log?: ((text: string) => void) | undefined;
}

function spawn(script: URL): Child {
  // Our environment holds the API keys, so it gets only what Lambda's Node needs to start.
  const started = fork(script, {
    serialization: "advanced",
    stdio: ["ignore", "pipe", "pipe", "ipc"],
    execArgv: [],
    env: { LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
  });
  const child: Child = { process: started, ready: false, ended: false };
  const changed = (change: Partial<Child>) => Object.assign(child, change).wake?.();
  started.on("message", (message) => changed(message === "ready" ? { ready: true } : { reply: message as Uint8Array }));
  started.on("exit", () => changed({ ended: true }));
  started.on("error", () => changed({ ended: true }));
  for (const stream of [started.stdout, started.stderr]) {
    stream?.setEncoding("utf8").on("data", (text: string) => child.log?.(text));
    (stream as Socket | null)?.unref();
  }
  // An idle process must not keep its parent alive.
  started.unref();
  started.channel?.unref();
  return child;
}

async function until(child: Child, done: () => boolean): Promise<void> {
  while (!child.ended && !done()) {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, POLL_MILLISECONDS);
      child.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

export function orToolsProcess(script: URL) {
  let child = spawn(script);
  let busy = false;

  /** `request` is called when the process is ready, so that it can name the time that is really left. */
  return async function exchange(
    request: () => Uint8Array,
    budget: Budget,
    log?: (text: string) => void,
  ): Promise<Exchange> {
    // Half of the time is kept for the built-in engine, should this one never be ready.
    const patience = remaining(budget) / 2;
    const isLate = () => remaining(budget) <= patience;
    while (busy && !isLate()) await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    if (busy) return "not ready";
    busy = true;
    try {
      if (child.ended) child = spawn(script);
      await until(child, () => child.ready || isLate());
      if (!child.ready || child.ended) return "not ready";
      Object.assign(child, { reply: undefined, log });
      child.process.send(request());
      await until(child, () => child.reply !== undefined || budget.elapsed() >= budget.hardLimit || budget.cancelled());
      // The log comes through another pipe than the reply.
      if (log) await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      child.log = undefined;
      if (child.reply) return child.reply;
      const { ended } = child;
      child.process.kill("SIGKILL");
      child = spawn(script);
      return ended ? "aborted" : "killed";
    } finally {
      busy = false;
    }
  };
}
