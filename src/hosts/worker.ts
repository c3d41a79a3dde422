import { env } from "cloudflare:workers";
import { buildApp } from "../http/app.ts";
import { resolveSettings, settingsFromEnv } from "../service/settings.ts";
import { warmUp } from "../service/warm-up.ts";
import { jobsOnWorkers } from "./workers-jobs.ts";
import { workersHost, workersPlatform } from "./workers-platform.ts";

// Read at start-up, so that a bad setting fails the deployment and not the first request.
const settings = resolveSettings(settingsFromEnv(env), workersPlatform.defaults);
const app = buildApp(settings, { ...workersHost, jobs: jobsOnWorkers, log: (line) => console.log(line) });
void warmUp(settings, workersPlatform);
// Hono builds its router on the first match.
app.router.match("POST", "/v1/solve");

export { JobLedger, JobRacer } from "./workers-jobs.ts";
export default { fetch: app.fetch };
