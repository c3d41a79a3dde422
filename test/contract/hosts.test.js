import { startLambda, startNode, startWorker } from "../support/hosts.js";
import { contractSuite } from "./suite.js";

contractSuite("workerd, with its clock frozen", (vars) => startWorker(vars, { frozen: true }));
contractSuite("Node", startNode);
for (const format of ["function URL", "HTTP API", "REST API"])
  contractSuite(`Lambda behind a ${format}`, (vars) => startLambda(vars, { format }));
