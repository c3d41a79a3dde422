import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";

/** Runs a command without blocking this process, which may be serving it. */
export async function run(command, args, { input = "", ...options } = {}) {
  const child = spawn(command, args, options);
  child.stdin.on("error", () => {}).end(input);
  const [out, errors, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { out, errors, code };
}
