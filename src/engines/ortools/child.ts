// The process in which OR-Tools runs: request bytes in, response bytes out. An abort ends it.
import { ORTOOLS_PACKAGE } from "./families.ts";

interface OrTools {
  initMPSolver(): Promise<void>;
  MPSolver: { solveModelRequest(request: Uint8Array): Promise<{ bytes: Uint8Array }> };
}

// With this present (Node 24), the package picks a build that reads no request.
Reflect.deleteProperty(WebAssembly, "promising");
process.on("disconnect", () => process.exit());

const { initMPSolver, MPSolver }: OrTools = await import(`${ORTOOLS_PACKAGE}/mp-solver`);
await initMPSolver();
process.on("message", async (request: Uint8Array) => {
  const { bytes } = await MPSolver.solveModelRequest(request);
  process.send?.(bytes);
});
process.send?.("ready");
