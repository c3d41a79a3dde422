// The playground in real Chromium, against workerd. CHROMIUM names the browser if it is not on the PATH.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { after, afterEach, before, beforeEach, describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { toBytes, toJsonText } from "../support/client.js";
import { FILES } from "../support/files.js";
import { startWorker } from "../support/hosts.js";
import { times, WORKSHOP_MPS, workshop } from "../support/models.js";
import { run } from "../support/run.js";

const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);

describe("the playground", { skip: !executablePath && "Chromium is not installed" }, () => {
  const site = createServer((_, response) =>
    response.setHeader("Content-Type", "text/html").end(readFileSync("examples/browser.html")),
  );
  let [worker, browser, page, siteUrl, errors] = [];

  before(async () => {
    await once(site.listen(0, "127.0.0.1"), "listening");
    siteUrl = `http://127.0.0.1:${site.address().port}`;
    worker = await startWorker({ ALLOW_ANONYMOUS: "true", API_KEYS: "secret-key", CORS_ORIGINS: siteUrl });
    browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
  });
  after(() => Promise.all([browser.close(), worker.stop(), site.close()]));
  beforeEach(async () => {
    page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
    errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("request", (request) => /^http:\/\/127\.0\.0\.1:|^blob:/.test(request.url()) || errors.push(request.url()));
    await page.goto(worker.url);
  });
  afterEach(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });

  const click = (name) => page.getByRole("button", { name, exact: true }).first().click();
  const status = async () => (await page.locator("#status .card").innerText()).replace(/\s+/g, " ");
  const rowsOf = (name) =>
    page
      .getByRole("table", { name })
      .locator("tbody tr")
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  async function solve(text) {
    if (text) await page.fill("#text", text);
    await page.keyboard.press("Control+Enter");
    return status();
  }
  async function copied(label) {
    await click(label);
    await page.getByText("Copied:").waitFor();
    return page.evaluate(() => navigator.clipboard.readText());
  }
  async function downloaded(label) {
    const [download] = await Promise.all([page.waitForEvent("download"), click(label)]);
    return readFileSync(await download.path(), "utf8");
  }

  test("each example solves, and the infeasible one shows its conflict and repair", async () => {
    for (const [name, pattern] of [
      ["Product mix", /Optimal.*Objective 4100 Engine highs/],
      ["Roster", /Optimal.*Objective 91 Bound 91 Gap 0 %/],
      ["Facilities", /Optimal.*Objective 2960/],
      ["Infeasible", /Infeasible/],
    ]) {
      await click(name);
      await click("Solve");
      assert.match(await status(), pattern);
      assert.equal(
        await page.getByRole("img", { name: /feasible region.*\(30, 40\)/ }).count(),
        Number(name === "Product mix"),
      );
    }
    assert.deepEqual(
      (await rowsOf("Conflict")).map(([name]) => name),
      ["cover_fri", "ana_away", "ben_away", "cy_away", "dee_fri"],
    );
    assert.equal((await rowsOf("Repair")).length, 1);
  });

  test("a model by name shows its own variables, and the soft row that it misses", async () => {
    await click("By name");
    assert.match(await solve(), /Optimal.*Objective 4060 /);
    assert.deepEqual(
      (await rowsOf("Variables")).map((cells) => cells.slice(0, 2).join(" ")),
      ["tables 30", "chairs 40"],
    );
    assert.deepEqual(JSON.parse(await downloaded("Download JSON")).constraints.orders, { activity: 40, slack: -20 });

    // A JavaScript object would put these names in another order, or lose one.
    const subjectTo = [{ name: "r", terms: "b + '1' + __proto__ <= 9" }, { name: "r", terms: "b <= 4" }, "'1' <= 3"];
    assert.match(await solve(JSON.stringify({ maximize: "4 b + 2 '1' + __proto__", subjectTo })), /Objective 24 /);
    assert.deepEqual(
      (await rowsOf("Variables")).map((cells) => cells.slice(0, 2).join(" ")),
      ["b 4", "1 3", "__proto__ 2"],
    );
    assert.deepEqual(
      (await rowsOf("Constraints")).map((cells) => cells[4]),
      ["1", "3", "1"],
    );
  });

  test("a dropped file solves, in each encoding", async () => {
    for (const [name, content] of Object.entries({
      "a.mps": WORKSHOP_MPS,
      "b.mps.gz": gzipSync(WORKSHOP_MPS),
      "c.pb": toBytes(workshop()),
      "d.json": toJsonText(workshop()),
    })) {
      const dataTransfer = await page.evaluateHandle(
        ([fileName, bytes]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([Uint8Array.from(bytes)], fileName));
          return transfer;
        },
        [name, [...Buffer.from(content)]],
      );
      await page.dispatchEvent("#editor", "drop", { dataTransfer });
      await page.getByText(`${name} is ready`).waitFor();
      assert.match(await solve(), /Objective 20 /);
      assert.deepEqual((await rowsOf("Variables"))[0].slice(0, 2), ["tables", "4"]);
    }
  });

  test("names stay text in the page, the copied curl and TypeScript, and the CSV", async () => {
    const names = ["<img src=x onerror=alert(1)>", `=1+1,'"$(exit 3)\`exit 4\` \${process.exit(5)} \\ MODEL`];
    const request = workshop();
    for (const [j, name] of names.entries()) request.model.variable[j].name = name;
    await page.fill("#key", "secret-key");
    await page.selectOption("#solver", "GLOP_LINEAR_PROGRAMMING");
    assert.match(await solve(JSON.stringify(request, null, 1)), /Objective 21 /);
    assert.deepEqual(
      (await rowsOf("Variables")).map(([name]) => name),
      names,
    );
    assert.equal(await page.locator("img").count(), 0);

    const env = { ...process.env, EDGESOLVE_API_KEY: "secret-key" };
    const [curl, code] = [await copied("Copy as curl"), await copied("Copy as TypeScript")];
    const { objectiveValue } = JSON.parse(await downloaded("Download JSON"));
    assert.ok(
      Math.abs(JSON.parse((await run("sh", ["-c", curl], { env })).out).objectiveValue - objectiveValue) < 1e-9,
    );
    const echoed = JSON.parse((await run("sh", ["-c", curl.replace("/v1/solve", "/v1/convert")], { env })).out);
    assert.deepEqual(
      echoed.model.variable.map(({ name }) => name),
      names,
    );
    assert.match(
      (await run(process.execPath, ["--input-type=module", "-e", code], { env })).out,
      /^21 \{\s+'<img src=x onerror=alert\(1\)>': 3,\s+.*MODEL.: 1\.5\s/,
    );
    assert.ok((await downloaded("Download CSV")).includes(`variable,"'${names[1].replace('"', '""')}",1.5,0\r\n`));
    const stored = await page.evaluate(() =>
      JSON.stringify([localStorage, sessionStorage, document.cookie, location.href]),
    );
    assert.doesNotMatch(curl + code + stored, /secret-key/);
  });

  test("an error selects its line", async () => {
    assert.match(await solve("Maximize\n x\nSubject To\n c: x <= 2,5\nEnd\n"), /refused.*line 4.*decimal/);
    assert.equal(
      await page.$eval("#text", (text) => text.value.slice(text.selectionStart, text.selectionEnd)),
      " c: x <= 2,5",
    );
    // Chromium itself reports every 400 on the console.
    assert.match(errors.pop(), /400/);
  });

  test("ten thousand variables are drawn a page at a time, and sort and filter", async () => {
    await solve(
      toJsonText({ variable: times(10_000, (j) => ({ name: `v${j}`, lowerBound: j, objectiveCoefficient: 1 })) }),
    );
    await click("Value");
    const rows = await rowsOf("Variables");
    assert.deepEqual([rows.length, rows[0][0]], [25, "v9999"]);
    await page.getByLabel("Filter Variables").fill("v123");
    assert.equal((await rowsOf("Variables")).length, 11);
  });

  test("every file of another program gives its answer when it is uploaded", async () => {
    for (const { file, path, expect } of FILES) {
      await page.setInputFiles("#file", path);
      await page.getByText(`${file} is ready to solve.`).waitFor();
      await click("Solve");
      const text = await status();
      const fits = ({ objectiveValue, statusStrMentions }) =>
        text.includes(statusStrMentions?.[0] ?? `Objective ${objectiveValue} `);
      assert.ok((expect.oneOf ?? [expect]).some(fits), `${file}: ${text}`);
    }
    errors = errors.filter((error) => !error.includes("status of 400"));
  });

  test("the hard example draws objective and bound as they arrive, and Stop keeps the incumbent", async () => {
    await click("Crews (hard)");
    await click("Solve");
    await page.locator("#elapsed", { hasText: /\d\.\d\d s/ }).waitFor();
    await page.getByRole("img", { name: /^Progress over time: objective \d+, bound \d+/ }).waitFor();
    await page.waitForFunction(() => document.querySelector("polyline.objective").points.length >= 4);
    await click("Stop");
    const [, objective] = /Objective (\d+).*Gap.*You stopped/.exec(await status()) ?? assert.fail(await status());
    assert.match(await page.locator(".legend").innerText(), new RegExp(`objective ${objective}\\b`));
    assert.ok((await rowsOf("Variables")).length > 10);
    assert.deepEqual([await page.isEnabled("#csv"), await page.isHidden("#stop")], [true, true]);
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  });

  test("it fits a phone, is light, and has a strict policy", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await solve();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const response = await worker.fetch("/");
    assert.ok(gzipSync(await response.text()).length < 100_000);
    assert.match(
      response.headers.get("content-security-policy"),
      /^default-src 'none'; script-src 'sha256-[^' ]+'; style-src 'sha256-/,
    );
  });

  test("a page from another origin calls the API under CORS_ORIGINS", async () => {
    await page.goto(`${siteUrl}/?url=${worker.url}`);
    assert.match(await page.getByText("Profit").innerText(), /Profit 20 from 4 tables, by quick/);
  });
});
