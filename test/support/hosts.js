// Starts each real host with settings given as environment variables. Each gives { fetch, stop }.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";

/** The Node that runs npm: the machine's own, where scripts run on the project's Node 24. */
export const MACHINE_NODE = process.env.npm_node_execpath ?? process.execPath;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "edgesolve-test-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const overHttp = (url) => ({ url, fetch: (path, init) => fetch(url + path, init) });

/** As deployed, time stands still. */
const FROZEN_CLOCK = "{const t=Date.now();Date.now=()=>t;performance.now=()=>0;}";
const bundles = new Map();

export async function startWorker(vars, { environment = "", frozen = false, ...options } = {}) {
  const { bundleWorker, startWorkerd } = await import("../../scripts/workerd.ts");
  if (!bundles.has(environment)) bundles.set(environment, await bundleWorker(environment));
  const bundle = bundles.get(environment);
  const [entry, ...rest] = bundle.modules;
  const modules = [{ ...entry, contents: (frozen ? FROZEN_CLOCK : "") + entry.contents }, ...rest];
  const lines = [];
  const { url, stop } = await startWorkerd({ ...bundle, modules }, vars, {
    handleStructuredLogs: ({ message }) => lines.push(message),
    ...options,
  });
  return { ...overHttp(url), lines, stop };
}

export async function startNode(vars, { node = process.execPath, main = "src/cli/main.ts" } = {}) {
  const child = spawn(node, [main, "serve"], {
    env: { PORT: "0", ALLOW_ANONYMOUS: "false", ...vars },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const lines = [];
  child.stdout.setEncoding("utf8").on("data", (text) => lines.push(...text.trim().split("\n")));
  const exited = once(child, "exit");
  let errors = "";
  const url = await new Promise((resolve, reject) => {
    child.stderr.setEncoding("utf8").on("data", (text) => {
      errors += text;
      const found = /listening on (\S+)/.exec(errors);
      if (found) resolve(found[1]);
    });
    child.on("close", () => reject(new Error(errors)));
  });
  return { ...overHttp(url), lines, child, exited, stop: () => child.kill() && exited };
}

const artefacts = new Map();

function unzippedLambda(flags) {
  const folder = scratchFolder();
  const zip = join(scratchFolder(), "lambda.zip");
  execFileSync(process.execPath, ["scripts/build-lambda.ts", "--out", zip, ...flags]);
  for (const [path, bytes] of Object.entries(unzipSync(readFileSync(zip)))) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

/** Plays the Lambda runtime: events and results cross as JSON. */
const RUNTIME = `
  const { handler } = await import(process.cwd() + "/index.mjs");
  process.on("message", async ({ id, event, milliseconds }) => {
    const end = Date.now() + milliseconds;
    process.send({ id, result: await handler(event, { getRemainingTimeInMillis: () => end - Date.now() }) });
  });
  process.send({});`;

export function lambdaEvent(format, path, { method = "GET", body = new Uint8Array(), headers = {} } = {}) {
  const url = new URL(path, "http://localhost");
  const plain = Object.fromEntries(new Headers(headers));
  // A REST API with binaryMediaTypes */* encodes every body; the others leave text types as text.
  const isBase64Encoded =
    format === "REST API" ||
    !/^(?:text\/|application\/json)/.test(plain["content-type"] ?? "") ||
    "content-encoding" in plain;
  const payload = { body: Buffer.from(body).toString(isBase64Encoded ? "base64" : "utf8"), isBase64Encoded };
  const domainName =
    format === "function URL" ? "abc.lambda-url.eu-west-1.on.aws" : "abc.execute-api.eu-west-1.amazonaws.com";
  if (format !== "REST API") {
    return {
      version: "2.0",
      routeKey: "$default",
      rawPath: url.pathname,
      rawQueryString: url.search.slice(1),
      headers: plain,
      requestContext: { domainName, http: { method, path: url.pathname } },
      ...payload,
    };
  }
  const multiValueHeaders = Object.fromEntries(Object.entries(plain).map(([name, value]) => [name, [value]]));
  const multiValueQueryStringParameters = url.search
    ? Object.fromEntries([...url.searchParams.keys()].map((key) => [key, url.searchParams.getAll(key)]))
    : null;
  return {
    path: url.pathname,
    httpMethod: method,
    headers: plain,
    multiValueHeaders,
    multiValueQueryStringParameters,
    requestContext: { domainName },
    ...payload,
  };
}

export async function startLambda(vars, { format = "function URL", milliseconds = 30_000 } = {}) {
  const flags = vars.ENGINE === "ortools" ? ["--ortools"] : [];
  if (!artefacts.has(flags.length)) artefacts.set(flags.length, unzippedLambda(flags));
  const child = spawn(MACHINE_NODE, ["--input-type=module", "-e", RUNTIME], {
    cwd: artefacts.get(flags.length),
    env: vars,
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  const lines = [];
  let errors = "";
  child.stdout.setEncoding("utf8").on("data", (text) => lines.push(...text.trim().split("\n")));
  child.stderr.setEncoding("utf8").on("data", (text) => {
    errors += text;
  });
  await new Promise((resolve, reject) => child.once("message", resolve).once("close", () => reject(new Error(errors))));
  const waiting = [];
  child.on("message", ({ id, result }) => waiting[id](result));
  const invoke = (event) =>
    new Promise((resolve) => child.send({ id: waiting.push(resolve) - 1, event, milliseconds }));
  return {
    lines,
    invoke,
    stop: () => child.kill(),
    async fetch(path, init) {
      const { statusCode, headers, multiValueHeaders, body, isBase64Encoded } = await invoke(
        lambdaEvent(format, path, init),
      );
      return new Response(body ? Buffer.from(body, isBase64Encoded ? "base64" : "utf8") : null, {
        status: statusCode,
        headers: headers ?? multiValueHeaders,
      });
    },
  };
}
