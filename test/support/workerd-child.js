// Runs workerd for a parent that may kill it.
import { startWorkerd } from "../../scripts/workerd.ts";

process.on("disconnect", () => process.kill(0, "SIGKILL"));
process.once("message", ({ bundle, vars, options }) =>
  startWorkerd(bundle, vars, options).then(
    ({ url }) => process.send({ url }),
    (error) => process.send({ error: error.message }),
  ),
);
