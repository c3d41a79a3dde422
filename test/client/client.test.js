import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { create, fromJson } from "@bufbuild/protobuf";
import { build } from "esbuild";
import { Hono } from "hono";
import {
  convert,
  explain,
  ModelBuilder,
  MPModelRequestSchema,
  SolveError,
  SolverType,
  MPSolverResponseStatus as Status,
  solve,
  solveMany,
  sum,
  validate,
} from "../../src/client/index.ts";
import { createApp, solve as solveHere } from "../../src/index.ts";
import { toBytes } from "../support/client.js";
import { times, WORKSHOP_LP, workshop } from "../support/models.js";
import { assertClose } from "../support/oracle.js";

const app = new Hono().route("/solver", createApp({ apiKeys: ["key"] }));
const options = { url: "http://localhost/solver/", apiKey: "key", fetch: app.fetch };

/** Answers with each response in turn, then hands over to the app. */
function after(...responses) {
  const seen = [];
  const fetch = (request) =>
    responses[seen.push({ headers: request.headers, at: Date.now() }) - 1]?.() ?? app.fetch(request);
  return { seen, ...options, fetch };
}

test("every form of a request is taken, by the client and by solve() without HTTP", async () => {
  const message = fromJson(MPModelRequestSchema, workshop());
  const plain = { ...workshop(), solverType: SolverType.CBC_MIXED_INTEGER_PROGRAMMING };
  plain.model.variable[0].upperBound = Infinity;
  plain.model.constraint[0].coefficient = Float64Array.of(6, 4);
  plain.model.generalConstraint = [{ generalConstraint: { case: "sosConstraint", value: { varIndex: [0, 1] } } }];
  for (const input of [
    workshop(),
    workshop().model,
    message,
    { ...message },
    create(MPModelRequestSchema, plain),
    plain,
    toBytes(workshop()),
    WORKSHOP_LP,
  ]) {
    for (const response of [await solve(input, options), await solveHere(input)])
      assert.deepEqual([response.status, response.objectiveValue], [Status.MPSOLVER_OPTIMAL, 20]);
  }
  assert.equal((await solveHere({ variable: [{ lowerBound: Number.NaN }] })).status, Status.MPSOLVER_MODEL_INVALID);
});

test("validate, explain and convert", async () => {
  assert.equal((await validate(workshop(), options)).status, Status.MPSOLVER_MODEL_IS_VALID);
  assert.equal(
    (await explain(workshop(), { ...options, query: { solver: "glop" } })).sensitivity.constraints.length,
    2,
  );
  assert.match(new TextDecoder().decode(await convert(workshop(), "mps", options)), /ENDATA/);
});

test("a refusal is an error with the service's words, and is not retried", async () => {
  for (const call of [solve, explain]) {
    const counted = after();
    await assert.rejects(call(workshop(), { ...counted, apiKey: "other" }), {
      kind: "refused",
      httpStatus: 401,
      message: /not known/,
    });
    assert.equal(counted.seen.length, 1);
  }
});

test("gzip and the deadline are sent, and Retry-After is honoured", async () => {
  const busy = after(() => new Response("busy", { status: 503, headers: { "Retry-After": "1" } }));
  assert.equal((await solve(workshop(), { ...busy, gzip: true, deadlineMs: 60_000 })).objectiveValue, 20);
  const [first, second] = busy.seen;
  assert.equal(first.headers.get("content-encoding"), "gzip");
  assert.ok(second.at - first.at >= 1000 && Number(second.headers.get("connect-timeout-ms")) <= 59_000);
});

test("a wait that would pass the deadline is not begun", async () => {
  const busy = after(() => new Response("", { status: 429, headers: { "Retry-After": "30" } }));
  await assert.rejects(solve(workshop(), { ...busy, deadlineMs: 5000 }), { httpStatus: 429 });
});

test("a platform's own error page becomes a clear error", async () => {
  for (const [body, status, message] of [
    ["<title>Worker exceeded resource limits</title><span>Error 1102</span>", 503, /CPU time or memory/],
    ['{"message": "Endpoint request timed out"}', 504, /gateway timed out/],
    ["<html><h1>Welcome</h1></html>", 200, /other than edgesolve: "Welcome"/],
  ]) {
    await assert.rejects(
      solve(
        workshop(),
        after(() => new Response(body, { status })),
      ),
      { kind: "platform", message },
    );
  }
});

test("the network, the deadline and the abort signal", async () => {
  const broken = () => Promise.reject(new TypeError("fetch failed"));
  assert.equal((await solve(workshop(), after(broken))).objectiveValue, 20);
  await assert.rejects(solve(workshop(), { ...after(broken), retries: 0 }), { kind: "network" });
  const silent = { ...options, fetch: ({ signal }) => sleep(60_000, undefined, { signal }) };
  await assert.rejects(solve(workshop(), { ...silent, deadlineMs: 20 }), { kind: "deadline" });
  await assert.rejects(solve(workshop(), { ...silent, signal: AbortSignal.timeout(20) }), { name: "TimeoutError" });
});

test("solveMany keeps order, bounds concurrency, reports progress and survives a failure", async () => {
  const requests = times(20, (k) => (k === 7 ? "nonsense" : { model: { objectiveOffset: k } }));
  const progress = [];
  let [active, most] = [0, 0];
  const fetch = async (request) => {
    most = Math.max(most, ++active);
    await sleep(2);
    active--;
    return app.fetch(request);
  };
  const results = await solveMany(requests, {
    ...options,
    fetch,
    concurrency: 3,
    onProgress: ({ done }) => progress.push(done),
  });
  assert.deepEqual(
    results.map((result) => (result instanceof SolveError ? 7 : result.objectiveValue)),
    times(20, (k) => k),
  );
  assert.deepEqual([results[7].httpStatus, most, progress], [400, 3, times(20, (k) => k + 1)]);
});

test("the builder reads results by variable and row", async () => {
  const model = new ModelBuilder();
  const [x, y] = [model.continuous("x"), model.continuous("y")];
  const wood = model.constraint("wood", sum([x.times(5), x, y.times(4), 1]).atMost(25));
  model.constraint("labour", x.minus(6).atMost(y.times(-2)));
  model.maximize(x.times(5).plus(y.times(4)).plus(1));
  const solution = model.read(await solve(model, options));
  const read = [
    solution.objective,
    solution.value("x"),
    solution.value(x.plus(y)),
    solution.activity(wood),
    solution.dual("labour"),
    solution.reducedCost(y),
  ];
  for (const [k, value] of [22, 3, 4.5, 24, 0.5, 0].entries()) assertClose(read[k], value);
  assert.throws(() => model.continuous("x"), /already/);
  assert.throws(() => model.constraint("alien", new ModelBuilder().binary("x").atMost(1)), /not in this model/);
  model.constraint("too much", x.atLeast(9));
  const infeasible = await solve(model, options);
  assert.throws(() => model.read(infeasible), /INFEASIBLE/);
});

test("the builder's general constraints", async () => {
  const model = new ModelBuilder();
  const fixed = (value) => model.integer(`is ${value}`, { lower: value, upper: value });
  const [low, high, no, yes] = [-4, 3, 0, 1].map(fixed);
  const results = Object.fromEntries(
    ["abs", "min", "max"].map((name) => [name, model.continuous(name, { lower: -Infinity })]),
  );
  const [both, either, a, b, c] = ["and", "or", "a", "b", "c"].map((name) => model.binary(name));
  model.abs("abs", results.abs, low);
  model.min("min", results.min, [low, high]);
  model.max("max", results.max, [low, high], 7);
  model.and("and", both, [no, yes]);
  model.or("or", either, [no, yes]);
  model.sos1("one", [a, b]);
  model.sos2("neighbours", [b, no, c]);
  model.indicator("when", yes, 1, a.equals(0));
  model.maximize(sum([a.times(9), b.times(2), c]));
  const { value } = model.read(await solve(model, options));
  assert.deepEqual(["abs", "min", "max", "and", "or", "a", "b", "c"].map(value), [4, -4, 7, 0, 1, 0, 1, 0]);
});

test("a long chain of plus() is neither slow nor deep", () => {
  const model = new ModelBuilder();
  model.minimize(times(50_000, (k) => model.continuous(`x${k}`)).reduce((total, x) => total.plus(x)));
  assert.equal(model.toRequest().model.variable.at(-1).objectiveCoefficient, 1);
});

test("the client bundles for a browser, with no solver code in it", async () => {
  const { metafile } = await build({
    entryPoints: ["src/client/index.ts"],
    bundle: true,
    write: false,
    metafile: true,
    platform: "browser",
  });
  assert.deepEqual(
    Object.keys(metafile.inputs).filter((path) =>
      /src\/(?:engines|solve|check|lower|model\/(?!wording)|http|hosts)|zod|hono/.test(path),
    ),
    [],
  );
});
