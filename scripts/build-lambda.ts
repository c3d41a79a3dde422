// Builds the Lambda zip, which needs nothing installed beside it. With --ortools it holds the real back ends too.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { zipSync } from "fflate";
import { ORTOOLS_PACKAGE } from "../src/engines/ortools/families.ts";

const { values } = parseArgs({
  options: { ortools: { type: "boolean" }, out: { type: "string", default: "build/edgesolve-lambda.zip" } },
});

async function bundle(entry: string, external: string[] = []): Promise<Uint8Array> {
  const banner = {
    js:
      external.length > 0
        ? 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);'
        : "",
  };
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: "node",
    format: "esm",
    target: "node20",
    external,
    banner,
  });
  return outputFiles[0].contents;
}

const files: Record<string, Uint8Array> = {
  "index.mjs": await bundle("src/hosts/lambda.ts", ["piscina"]),
  "node-thread.mjs": await bundle("src/hosts/node-thread.ts", ["piscina"]),
  "highs.wasm": readFileSync("src/hosts/highs.wasm"),
};
for (const notice of ["LICENSE", "NOTICE"]) files[notice] = readFileSync(notice);
// It starts its threads from files of its own, so it can't be bundled.
for (const file of readdirSync("node_modules/piscina", { recursive: true, encoding: "utf8" }))
  if (/^(?:package\.json|LICENSE|dist.*\.m?js)$/.test(file))
    files[`node_modules/piscina/${file}`] = readFileSync(join("node_modules/piscina", file));

if (values.ortools) {
  await import("./install-ortools.ts");
  const root = `node_modules/${ORTOOLS_PACKAGE}`;
  const [scripts, runtimes] = [`${root}/build/javascript/node`, `${root}/build/javascript/node-wasm`];
  files["child.mjs"] = await bundle("src/engines/ortools/child.ts");
  files[`${scripts}/mp-solver.js`] = await bundle(`${scripts}/mp-solver.js`, ["node:*"]);
  const runtime = readdirSync(runtimes).filter((file) => /^mp_solver_runtime_node_asyncify\.(?:js|wasm)$/.test(file));
  for (const path of [`${root}/package.json`, `${root}/LICENSE`, ...runtime.map((file) => join(runtimes, file))])
    files[path] = readFileSync(path);
}

const zip = zipSync(files, { mtime: "2000-01-01", os: 3, attrs: 0o644 << 16 });
mkdirSync(dirname(values.out), { recursive: true });
writeFileSync(values.out, zip);
console.log(`${values.out}: ${(zip.length / 1e6).toFixed(1)} MB`);
