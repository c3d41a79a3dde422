// Bundles the package's commands. Loading our modules one by one took over half of their start.
import { readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { build, type Plugin } from "esbuild";

/** A module finds its wasm and its threads' scripts beside its own place in dist/, so it is told that place. */
const ownPlace: Plugin = {
  name: "own place",
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const place = `../${relative("src", path).replaceAll(sep, "/").replace(/\.ts$/, ".js")}`;
      const url = `new URL(${JSON.stringify(place)}, import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url), loader: "ts" };
    });
  },
};

export const bundleCommands = (commands: string[]) =>
  build({
    entryPoints: commands.map((command) => `src/cli/${command}.ts`),
    outdir: "dist/cli",
    chunkNames: "bundled-[hash]",
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    plugins: [ownPlace],
  });
