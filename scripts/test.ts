// Runs the tests, two processes at a time. Arguments go to Node's test runner.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join, sep } from "node:path";

/** These folders' files share one process, so that V8 compiles the solver and HiGHS once for all of them. */
const TOGETHER = "check explain lower lp model named protocols scenarios solve".split(" ");

const files = readdirSync("test", { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".test.js"));
const isTogether = (file: string) => TOGETHER.includes(file.split(sep)[0]);
const apart = files.filter((file) => !isTogether(file)).map((file) => join("test", file));

const { status } = spawnSync(
  process.execPath,
  ["--test", "--test-concurrency=2", ...process.argv.slice(2), "test/all-together.js", ...apart],
  {
    stdio: "inherit",
    env: {
      NODE_COMPILE_CACHE: "node_modules/.cache/node",
      ...process.env,
      TEST_FILES: JSON.stringify(files.filter(isTogether).sort()),
    },
  },
);
process.exit(status ?? 1);
