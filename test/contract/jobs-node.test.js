import { MACHINE_NODE, startNode } from "../support/hosts.js";
import { jobsAt } from "../support/jobs.js";
import { jobsSuite } from "./jobs.js";
import { streamingSuite } from "./streaming.js";

const start = (vars) => startNode(vars, { node: MACHINE_NODE, main: "dist/cli/main.js" });

/** Node has no alarms. Two processes on one folder each go for every racer. */
async function startTwo(vars) {
  const hosts = [await start(vars), await start(vars)];
  for (const host of hosts) await jobsAt(host).get("opens-the-store");
  const all = (name) => () => Promise.all(hosts.map((host) => host[name]()));
  return { ...hosts[0], stop: all("stop"), kill: all("kill") };
}

streamingSuite("Node", start);
jobsSuite("Node", start, startTwo);
