// Installs the optional OR-Tools package without recording it as a dependency.
import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ORTOOLS_PACKAGE, ORTOOLS_VERSION } from "../src/engines/ortools/families.ts";

const target = join("node_modules", ORTOOLS_PACKAGE);
if (!existsSync(join(target, "package.json"))) {
  // npm won't add an optional peer to the project's own tree, so it is installed elsewhere with its dependencies inside it.
  const scratch = mkdtempSync(join(tmpdir(), "edgesolve-"));
  writeFileSync(join(scratch, "package.json"), "{}");
  const command = `npm install --prefix . --install-strategy=nested --ignore-scripts --no-audit --no-fund ${ORTOOLS_PACKAGE}@${ORTOOLS_VERSION}`;
  execSync(command, { cwd: scratch, stdio: ["ignore", 2, 2] });
  cpSync(join(scratch, target), target, { recursive: true });
  rmSync(scratch, { recursive: true });
}
