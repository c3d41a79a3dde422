// `npm start`. Settings in the environment are passed on to the Worker.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { SETTING_VARIABLES } from "../src/service/settings.ts";
import { bundleWorker, startWorkerd } from "./workerd.ts";

const { env } = process;

/** Where workerd keeps its Durable Objects. If it can't, the Worker runs without them, and still solves. */
function storage(folder: string) {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const probe = join(folder, `probe-${process.pid}`);
    writeFileSync(probe, "written");
    rmSync(probe);
    return { resourcePersistencePath: folder };
  } catch (error) {
    console.error(`edgesolve: jobs are off, as DATA_DIR can't be written (${(error as NodeJS.ErrnoException).code}).`);
    return { durableObjects: {} };
  }
}

const given = Object.fromEntries(SETTING_VARIABLES.flatMap((name) => (env[name] ? [[name, env[name]]] : [])));
const vars = { ...(!given.API_KEYS && { ALLOW_ANONYMOUS: "true" }), ...given };
const options = { port: Number(env.PORT || 8787), ...storage(resolve(env.DATA_DIR || ".data", "workerd")) };
const { url } = await startWorkerd(await bundleWorker(env.CLOUDFLARE_ENV), vars, options);
console.error(`edgesolve is listening on ${url}`);
