// wrangler takes seconds to bundle the Worker, so test files share its result for as long as the source is unchanged.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";

const FOLDER = "node_modules/.cache/edgesolve";

function sourceHash() {
  const files = readdirSync("src", { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const hash = createHash("sha1");
  for (const path of [
    "wrangler.toml",
    "package-lock.json",
    "scripts/workerd.ts",
    ...files.map((file) => join(file.parentPath, file.name)).sort(),
  ])
    hash.update(path).update(readFileSync(path));
  return hash.digest("hex");
}

export async function bundleFor(environment) {
  const path = join(FOLDER, `worker-${environment}`);
  const stored = existsSync(path) && deserialize(readFileSync(path));
  if (stored?.hash === sourceHash()) return stored.bundle;
  const { bundleWorker } = await import("../../scripts/workerd.ts");
  const bundle = await bundleWorker(environment);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${path}.${process.pid}`, serialize({ hash: sourceHash(), bundle }));
  renameSync(`${path}.${process.pid}`, path);
  return bundle;
}
