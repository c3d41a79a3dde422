// Installs a package's dependencies unless they match its lock file. It runs before anything is
// installed, on whichever Node the machine has.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2] ?? ".";
const versions = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {});
const wanted = versions(join(folder, "package-lock.json"));
const installed = versions(join(folder, "node_modules/.package-lock.json"));
const isMissing = ([path, { version, optional }]) => path !== "" && !optional && installed[path]?.version !== version;

if (Object.entries(wanted).some(isMissing)) execSync("npm ci --include=dev", { cwd: folder, stdio: ["ignore", 2, 2] });
