// Other projects' programs, as Debian packages them: glpk-utils, coinor-cbc, lp-solve and python3-pulp.
import { spawnSync } from "node:child_process";

export const tool = (command, args, options = {}) => {
  const { stdout, stderr, status } = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    input: "",
    ...options,
  });
  return { text: `${stdout}${stderr}`, out: stdout, status };
};

/** The first Python that has this module. PYTHON names another. */
export const pythonWith = (module) =>
  [process.env.PYTHON, "/usr/bin/python3", "python3"].find(
    (python) => python && tool(python, ["-c", `import ${module}`]).status === 0,
  );

export const missing = (...commands) =>
  commands.filter((command) => tool("sh", ["-c", 'command -v "$0"', command]).status !== 0);
