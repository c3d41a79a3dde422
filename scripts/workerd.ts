// Runs the Worker in workerd: the bundle that `wrangler deploy` would upload, with wrangler.toml's settings.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare, type V4MiniflareOptions } from "miniflare";

// Local runs call nobody.
Object.assign(process.env, {
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_HIDE_BANNER: "true",
});
const WRANGLER = join(import.meta.dirname, "../node_modules/wrangler/bin/wrangler.js");

export interface Bundle {
  /** The entry comes first. */
  modules: { type: "ESModule" | "CompiledWasm"; path: string; contents: string | Uint8Array<ArrayBuffer> }[];
  compatibilityDate: string;
  compatibilityFlags: string[];
  vars: Record<string, string>;
  durableObjects: Record<string, { className: string; useSQLite: true }>;
}

export async function bundleWorker(environment = "", folder = "."): Promise<Bundle> {
  const out = mkdtempSync(join(tmpdir(), "edgesolve-"));
  try {
    execFileSync(process.execPath, [WRANGLER, "deploy", "--dry-run", "--env", environment, "--outdir", out], {
      cwd: folder,
      stdio: ["ignore", "pipe", "inherit"],
    });
    const { unstable_readConfig: readConfig } = await import("wrangler");
    const config = readConfig({ config: join(folder, "wrangler.toml"), env: environment });
    const files = (ending: string) => readdirSync(out).filter((file) => file.endsWith(ending));
    const modules: Bundle["modules"] = [
      ...files(".js").map((path) => ({
        type: "ESModule" as const,
        path,
        contents: readFileSync(join(out, path), "utf8"),
      })),
      ...files(".wasm").map((path) => ({
        type: "CompiledWasm" as const,
        path,
        contents: new Uint8Array(readFileSync(join(out, path))),
      })),
    ];
    return {
      modules,
      compatibilityDate: config.compatibility_date as string,
      compatibilityFlags: config.compatibility_flags,
      vars: config.vars as Record<string, string>,
      durableObjects: Object.fromEntries(
        config.durable_objects.bindings.map(({ name, class_name }: { name: string; class_name: string }) => [
          name,
          { className: class_name, useSQLite: true },
        ]),
      ),
    };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

export async function startWorkerd(
  bundle: Bundle,
  vars: Record<string, string>,
  { port = 0, ...options }: Partial<V4MiniflareOptions> = {},
) {
  const { modules, compatibilityDate, compatibilityFlags, durableObjects } = bundle;
  const host = "127.0.0.1";
  // Callers reach the Worker's own socket: miniflare's routing Worker adds a cold start, and its memory grows under load.
  const settings = {
    host,
    port: 0,
    unsafeDirectSockets: [{ host, port }],
    cf: false,
    modules,
    compatibilityDate,
    compatibilityFlags,
    durableObjects,
    // Jobs are stored under the Worker's name.
    name: "edgesolve",
    bindings: { ...bundle.vars, ...vars },
    ...options,
  };
  const miniflare = new Miniflare(convertV4MiniflareOptions(settings as V4MiniflareOptions));
  try {
    return { url: (await miniflare.unsafeGetDirectURL()).origin, stop: () => miniflare.dispose() };
  } catch (error) {
    await miniflare.dispose().catch(() => {});
    throw error;
  }
}
