// Mutated and cut-off requests: never a 500, never a hang, never the wrong encoding.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { CASES, post, toBytes, toJsonText } from "../support/client.js";
import { FILES } from "../support/files.js";
import { local } from "../support/local.js";
import { WORKSHOP_LP, WORKSHOP_MPS } from "../support/models.js";
import { mutated } from "../support/mutations.js";
import { forSeeds } from "../support/random-models.js";

const RANGED_MPS = WORKSHOP_MPS.replace("BOUNDS", "RANGES\n R wood 2.5\nBOUNDS");
const SOURCES = {
  "application/protobuf": CASES.map(({ request }) => toBytes(request)),
  "application/json": CASES.map(({ request }) => toJsonText(request)),
  "text/x-mps": [WORKSHOP_MPS, RANGED_MPS],
  "text/x-lp": [WORKSHOP_LP, `\\ edgesolve {"variable":["tables","a b"],"request":{"solverType":3}}\n${WORKSHOP_LP}`],
  "text/plain": FILES.map(({ path }) => readFileSync(path)),
};

for (const [type, sources] of Object.entries(SOURCES)) {
  test(`damaged ${type}`, async () => {
    const seen = new Set();
    await forSeeds(type === "text/plain" ? 3000 : 1000, async (random) => {
      const body = mutated(random, random.pick(sources));
      const accept = random.pick(["*/*", "application/json", "application/protobuf"]);
      const declared = random.chance(0.7);
      const route = random.pick(["solve", "solve", "validate", "explain", "convert"]);
      const { http, isBinary, answer, headers } = await post(local, `/v1/${route}?time_limit=0.2`, body, {
        Accept: accept,
        ...(declared && { "Content-Type": type }),
      });
      seen.add(http);
      assert.ok(
        [200, 400, 422].includes(http),
        `HTTP ${http} from ${route} for ${Buffer.from(body).toString("base64")}`,
      );
      if (accept !== "*/*" || (declared && type !== "text/plain"))
        assert.equal(isBinary, (accept === "*/*" ? type : accept) === "application/protobuf");
      if (http !== 200) assert.ok((answer.solution ?? answer).statusStr.length < 1000 && !headers.has("solve-engine"));
    });
    assert.ok(seen.has(200) && seen.has(400));
  });
}
