// `npm start`. Settings in the environment are passed on to the Worker.
import { SETTING_VARIABLES } from "../src/service/settings.ts";
import { bundleWorker, startWorkerd } from "./workerd.ts";

const { env } = process;
const given = Object.fromEntries(SETTING_VARIABLES.flatMap((name) => (env[name] ? [[name, env[name]]] : [])));
const vars = { ...(!given.API_KEYS && { ALLOW_ANONYMOUS: "true" }), ...given };
const { url } = await startWorkerd(await bundleWorker(env.CLOUDFLARE_ENV), vars, { port: Number(env.PORT || 8787) });
console.error(`edgesolve is listening on ${url}`);
