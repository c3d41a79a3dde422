import { fromBinary } from "@bufbuild/protobuf";
import { type ClientOptions, convert, MPModelRequestSchema, SolveError, SolverType } from "../client/index.ts";
import type { Either } from "../client/replies.ts";
import { isProtobuf } from "../formats/detect.ts";
import { gunzip, isGzip } from "../formats/gzip.ts";
import type { MPModelProto, MPSolutionResponse } from "../formats/messages.ts";
import { decodeText, narrowText } from "../formats/text.ts";
import { hasSolution } from "../protocols/mp/status.ts";
import { asLists } from "./answers.ts";
import { button, byId, html } from "./dom.ts";
import { createEditor } from "./editor.ts";
import { EXAMPLES } from "./examples.ts";
import { asCsv, asCurl, asJson, asTypeScript, type Call } from "./exports.ts";
import { card, resultBlocks, statusCard } from "./result.ts";
import { follow } from "./solving.ts";
import { type Moment, timeline } from "./timeline.ts";

const LARGEST_PREVIEW_BYTES = 4 << 20;
/** A solve that ends sooner than this has no progress worth drawing. */
const TIMELINE_FROM_SECONDS = 0.4;

// The app may be mounted under a path.
const url = location.origin + location.pathname.replace(/\/$/, "");
const field = (id: string) => byId<HTMLInputElement>(id);
const examples = Object.entries(EXAMPLES).map(([title, text]) => button(title, () => load(text, title)));
const editor = createEditor(markExample);
let running: AbortController | undefined;
let last: { model: MPModelProto; solution: MPSolutionResponse; answer: Either<"solution"> } | undefined;

function markExample(title?: string): void {
  for (const example of examples) example.setAttribute("aria-pressed", String(example.textContent === title));
}

function show(status: Node, blocks: Node[] = [], result?: typeof last): void {
  last = result;
  byId("status").replaceChildren(status);
  byId("result").replaceChildren(...blocks);
  byId("snippet").replaceChildren();
  byId("timeline").replaceChildren();
  field("json").disabled = !result;
  field("csv").disabled = !result || !hasSolution(result.solution.status);
}

function load(text: string, title?: string, file?: Parameters<typeof editor.set>[1]): void {
  running?.abort();
  running = undefined;
  editor.set(text, file);
  markExample(title);
  show(html("p", { class: "quiet" }, `${title ?? file?.name} is ready to solve.`));
}

async function loadFile(file: File | undefined): Promise<void> {
  if (!file) return;
  const bytes = new Uint8Array(await file.arrayBuffer());
  let text = "";
  try {
    const plain = isGzip(bytes) ? await gunzip(bytes, LARGEST_PREVIEW_BYTES) : bytes;
    if (plain.length <= LARGEST_PREVIEW_BYTES && !isProtobuf(plain)) text = decodeText(narrowText(plain));
  } catch {
    // It has no preview; solving it will say whether anything is wrong with it.
  }
  load(text, undefined, { name: file.name, bytes });
}

function currentCall(): Call {
  const query = Object.entries({ solver: field("solver").value, time_limit: field("limit").value.trim() }).filter(
    ([, value]) => value !== "",
  );
  return { url, model: editor.model(), query: Object.fromEntries(query), needsKey: field("key").value.trim() !== "" };
}

function showError(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  const line = editor.hasText() ? Number(/^(?:JSON|LP|MPS|Protobuf text) line (\d+)/.exec(message)?.[1]) : 0;
  const isRefusal = error instanceof SolveError && error.kind === "refused";
  show(
    card(
      "bad",
      isRefusal ? "The request was refused" : "No answer came",
      html("p", {}, message),
      line > 0 && button(`Go to line ${line}`, () => editor.showLine(line)),
    ),
  );
  if (line > 0) editor.showLine(line);
  if (isRefusal && error.httpStatus === 401) field("key").focus();
}

async function solve(): Promise<void> {
  running?.abort();
  const controller = new AbortController();
  running = controller;
  const { model, query } = currentCall();
  const input = typeof model === "string" ? model : model.bytes;
  const options: ClientOptions = { url, apiKey: field("key").value.trim(), query, retries: 1 };
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  const moments: Moment[] = [];
  const tick = (seconds: number) => {
    byId("elapsed").replaceChildren(`${seconds.toFixed(2)} s`);
    const picture = running === controller && seconds > TIMELINE_FROM_SECONDS && timeline(moments, seconds);
    if (picture) byId("timeline").replaceChildren(picture);
  };
  const timer = setInterval(() => tick(elapsed()), 100);
  byId("stop").hidden = false;
  show(html("p", { class: "quiet" }, "Solving…"));
  let seconds: number | undefined;
  try {
    const { explanation, engine = "" } = await follow(input, options, controller.signal, moments, elapsed);
    clearInterval(timer);
    seconds = elapsed();
    const answer = explanation?.solution;
    // The service reads the model, in whatever encoding, and the page takes its names and rows from that.
    const proto =
      answer &&
      running === controller &&
      fromBinary(
        MPModelRequestSchema,
        await convert(input, "binary", { ...options, query: { ...query, portable: true } }),
      ).model;
    if (running !== controller) return;
    if (!explanation || !answer || !proto)
      show(html("p", { class: "quiet" }, "Stopped before any solution was found."));
    else {
      const solution = asLists(proto, answer);
      const result = { model: proto, solution, answer };
      show(statusCard(solution, explanation.summary, engine), resultBlocks(proto, solution, explanation), result);
    }
  } catch (error) {
    if (running === controller) showError(error);
  } finally {
    clearInterval(timer);
    if (running === controller || !running) {
      tick(seconds ?? elapsed());
      if (document.activeElement === byId("stop")) byId("solve").focus();
      byId("stop").hidden = true;
    }
  }
  if (running === controller && document.activeElement?.id !== "text")
    byId("status").scrollIntoView({ block: "nearest" });
}

async function copy(text: string): Promise<void> {
  // There is no clipboard on a page served over plain HTTP, so the text is shown as well.
  const copied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  byId("snippet").replaceChildren(
    html("p", { class: "quiet", role: "status" }, copied ? "Copied:" : "Select and copy:"),
    html("pre", { class: "code", tabindex: 0 }, text),
  );
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

const actions: Record<string, () => unknown> = {
  solve,
  stop: () => running?.abort(),
  open: () => field("file").click(),
  curl: () => copy(asCurl(currentCall())),
  typescript: () => copy(asTypeScript(currentCall())),
  json: () => last && download("solution.json", asJson(last.answer)),
  csv: () => last && download("solution.csv", asCsv(last.model, last.solution)),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);

const intercept = <K extends keyof DocumentEventMap>(
  type: K,
  applies: (event: DocumentEventMap[K]) => unknown,
  act: (event: DocumentEventMap[K]) => unknown,
) =>
  document.addEventListener(type, (event) => {
    document.body.classList.remove("dragging");
    if (!applies(event)) return;
    event.preventDefault();
    act(event);
  });
const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
intercept(
  "keydown",
  (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey || event.target === field("limit")),
  solve,
);
intercept("submit", () => true, solve);
intercept("dragover", hasFiles, () => document.body.classList.add("dragging"));
intercept("dragleave", hasFiles, () => {});
intercept("drop", hasFiles, (event) => loadFile(event.dataTransfer?.files[0]));
field("file").addEventListener("change", async () => {
  await loadFile(field("file").files?.[0]);
  field("file").value = "";
});

const optionText = (name: string) =>
  `${name.split("_")[0]} (${name.includes("LINEAR") ? "LP" : name.includes("MIXED") ? "MIP" : "all integer"})`;
byId("solver").append(
  ...Object.keys(SolverType)
    .filter((name) => !/^(?:GUROBI|CPLEX|XPRESS)/.test(name))
    .map((name) => html("option", { value: name }, optionText(name))),
);
byId("examples").append(...examples);
byId<HTMLAnchorElement>("api").href = `${url}/openapi.json`;
load(EXAMPLES["Product mix"], "Product mix");
