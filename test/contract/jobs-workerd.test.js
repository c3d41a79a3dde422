import { startWorker, startWorkerProcess } from "../support/hosts.js";
import { jobsSuite } from "./jobs.js";
import { streamingSuite } from "./streaming.js";

const DOUBLED_ALARMS = `
  import * as worker from "./worker.js";
  const doubled = (Base) =>
    class extends Base {
      async alarm() {
        await Promise.all([super.alarm(), super.alarm()]);
      }
    };
  export const [JobLedger, JobRacer] = [doubled(worker.JobLedger), doubled(worker.JobRacer)];
  export default worker.default;`;

streamingSuite("workerd", startWorker);
jobsSuite("workerd", startWorkerProcess, (vars) => startWorkerProcess(vars, { entry: DOUBLED_ALARMS }));
