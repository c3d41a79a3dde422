// Wires the page together, and runs its solves.

import { fromBinary } from "@bufbuild/protobuf";
import { type ClientOptions, convert, MPModelRequestSchema, SolveError, SolverType } from "../client/index.ts";
import type { Either } from "../client/replies.ts";
import type { MPModelProto, MPSolutionResponse } from "../formats/messages.ts";
import { hasSolution } from "../protocols/mp/status.ts";
import { asLists } from "./answers.ts";
import { button, byId, field, html } from "./dom.ts";
import { asCsv, asCurl, asJson, asTypeScript, type Call } from "./exports.ts";
import { parametersOf } from "./parameters.ts";
import { card, resultBlocks, statusCard } from "./result.ts";
import { createShelf } from "./shelf.ts";
import { follow } from "./solving.ts";
import { type Moment, timeline } from "./timeline.ts";
import { createWhatIf } from "./what-if.ts";

/** A solve that ends sooner than this after its first news has no progress worth drawing. */
const TIMELINE_FROM_SECONDS = 0.4;
/** Some mail and chat programs cut a link that is longer. */
const LONG_LINK = 8000;

// The app may be mounted under a path.
const url = location.origin + location.pathname.replace(/\/$/, "");
let running: AbortController | undefined;
let last: { model: MPModelProto; solution: MPSolutionResponse; answer: Either<"solution"> } | undefined;
const whatIf = createWhatIf(clientOptions);
const shelf = createShelf((status) => {
  running?.abort();
  running = undefined;
  show(status);
});
const { editor } = shelf;

function show(status: Node, blocks: Node[] = [], result?: typeof last): void {
  last = result;
  byId("status").replaceChildren(status);
  byId("result").replaceChildren(...blocks);
  byId("snippet").replaceChildren();
  byId("timeline").replaceChildren();
  field("json").disabled = !result;
  field("csv").disabled = !result || !hasSolution(result.solution.status);
  whatIf.offer(undefined);
}

function currentCall(): Call {
  const query = Object.entries({ solver: field("solver").value, time_limit: field("limit").value.trim() }).filter(
    ([, value]) => value !== "",
  );
  return { url, model: editor.model(), query: Object.fromEntries(query), needsKey: field("key").value.trim() !== "" };
}

function clientOptions(): ClientOptions {
  return { url, apiKey: field("key").value.trim(), query: currentCall().query, retries: 1 };
}

function showError(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  const line = editor.text() !== "" ? Number(/^(?:JSON|LP|MPS|Protobuf text) line (\d+)/.exec(message)?.[1]) : 0;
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
  const options = clientOptions();
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  const moments: Moment[] = [];
  const tick = (seconds: number) => {
    byId("elapsed").replaceChildren(`${seconds.toFixed(2)} s`);
    const hasProgress = seconds - (moments[0]?.seconds ?? seconds) > TIMELINE_FROM_SECONDS;
    const picture = running === controller && hasProgress && timeline(moments, seconds);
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
      const inConflict = explanation.conflict?.constraints.map(({ index }) => index) ?? [];
      whatIf.offer({ input, parameters: parametersOf(proto, solution, inConflict) });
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

async function copy(text: string, remark = ""): Promise<void> {
  // There is no clipboard on a page served over plain HTTP, so the text is shown as well.
  const copied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  byId("snippet").replaceChildren(
    html("p", { class: "quiet", role: "status" }, copied ? "Copied:" : "Select and copy:"),
    html("pre", { class: "code", tabindex: 0 }, text),
    ...(remark ? [html("p", { class: "quiet" }, remark)] : []),
  );
}

async function share(): Promise<void> {
  try {
    const link = await shelf.link();
    const warning = link.length > LONG_LINK ? " It is so long that some mail and chat programs would cut it." : "";
    await copy(link, `The link holds the whole model, and not your key.${warning}`);
  } catch (error) {
    byId("snippet").replaceChildren(html("p", { class: "warning", role: "alert" }, (error as Error).message));
  }
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

const actions: Record<string, () => unknown> = {
  solve,
  share,
  stop: () => running?.abort(),
  open: () => field("file").click(),
  curl: () => copy(asCurl(currentCall())),
  typescript: () => copy(asTypeScript(currentCall())),
  json: () => last && download("solution.json", asJson(last.answer)),
  csv: () => last && download("solution.csv", asCsv(last.model, last.solution, last.answer.statusStr)),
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
intercept(
  "submit",
  () => true,
  ({ target }) => (target === byId("sweep-form") ? whatIf.sweep() : solve()),
);
intercept("dragover", hasFiles, () => document.body.classList.add("dragging"));
intercept("dragleave", hasFiles, () => {});
intercept("drop", hasFiles, (event) => shelf.openFile(event.dataTransfer?.files[0]));
field("file").addEventListener("change", async () => {
  await shelf.openFile(field("file").files?.[0]);
  field("file").value = "";
});

const optionText = (name: string) =>
  `${name.split("_")[0]} (${name.includes("LINEAR") ? "LP" : name.includes("MIXED") ? "MIP" : "all integer"})`;
byId("solver").append(
  ...Object.keys(SolverType)
    .filter((name) => !/^(?:GUROBI|CPLEX|XPRESS)/.test(name))
    .map((name) => html("option", { value: name }, optionText(name))),
);
byId<HTMLAnchorElement>("api").href = `${url}/openapi.json`;
void shelf.start();
