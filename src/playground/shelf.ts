// Where the model in the editor comes from: an example, a file, a link, or the user's own. Looking at one of the
// others never replaces the user's own. Editing it does.

import { isProtobuf } from "../formats/detect.ts";
import { gunzip, isGzip } from "../formats/gzip.ts";
import { decodeText, narrowText } from "../formats/text.ts";
import { button, byId, field, html } from "./dom.ts";
import { createEditor, type LoadedFile } from "./editor.ts";
import { EXAMPLES } from "./examples.ts";
import { fromFragment, toFragment } from "./link.ts";
import { card } from "./result.ts";
import { keepChoices, keepModel, keptChoices, keptModel } from "./storage.ts";

const LARGEST_PREVIEW_BYTES = 4 << 20;
const OWN = "My model";
const SHARED = "The shared model";

async function previewOf({ bytes }: LoadedFile): Promise<string> {
  try {
    const plain = isGzip(bytes) ? await gunzip(bytes, LARGEST_PREVIEW_BYTES) : bytes;
    return plain.length <= LARGEST_PREVIEW_BYTES && !isProtobuf(plain) ? decodeText(narrowText(plain)) : "";
  } catch {
    // It has no preview; solving it will say whether anything is wrong with it.
    return "";
  }
}

/** A solver that the list lacks leaves the choice at "Automatic". */
function setOptions({ solver = "", limit = "" }): void {
  field("solver").value = solver;
  field("solver").value ||= "";
  field("limit").value = limit;
}

const options = () => ({ solver: field("solver").value, limit: field("limit").value.trim() });
const ready = (name: string) => html("p", { class: "quiet" }, `${name} is ready to solve.`);

/** `onLoad` is told of each model that replaces the editor's, with what to say of it. */
export function createShelf(onLoad: (status: Node) => void) {
  const editor = createEditor(adopt);
  const buttons = [OWN, ...Object.keys(EXAMPLES)].map((title) => button(title, () => pick(title)));
  let own = keptModel();
  let current = "";

  function mark(title: string): void {
    current = title;
    for (const one of buttons) one.setAttribute("aria-pressed", String(one.textContent === title));
    buttons[0].hidden = own === undefined;
  }

  /** The address bar would otherwise bring the link's model back at a reload. */
  function keep(): void {
    if (current === SHARED) return;
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    keepChoices({ ...options(), example: current === OWN ? undefined : current });
  }

  function adopt(): void {
    own = editor.model();
    byId("unkept").hidden = keepModel(own);
    mark(OWN);
    keep();
  }

  async function display(title: string): Promise<void> {
    const model = title === OWN ? (own ?? "") : EXAMPLES[title];
    if (typeof model === "string") editor.set(model);
    else editor.set(await previewOf(model), model);
    mark(title);
    onLoad(ready(typeof model === "string" ? "The model" : model.name));
  }

  const pick = (title: string) => display(title).then(keep);

  async function openLink(): Promise<void> {
    try {
      const shared = await fromFragment(location.hash);
      if (!shared) return;
      editor.set(shared.text);
      setOptions(shared);
      mark(SHARED);
      onLoad(
        html("p", { class: "quiet" }, "This model came from a link. Read it, and press Solve if you want it solved."),
      );
    } catch (error) {
      onLoad(card("bad", "The link can't be opened", html("p", {}, (error as Error).message)));
    }
  }

  byId("examples").append(...buttons);
  for (const id of ["solver", "limit"]) byId(id).addEventListener("input", keep);
  addEventListener("hashchange", openLink);

  return {
    editor,
    async start(): Promise<void> {
      const { example = OWN, ...choices } = keptChoices();
      const isThere = example === OWN ? own !== undefined : Object.hasOwn(EXAMPLES, example);
      setOptions(choices);
      await display(isThere ? example : Object.keys(EXAMPLES)[0]);
      await openLink();
    },
    async openFile(file: File | undefined): Promise<void> {
      if (!file) return;
      own = { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
      await display(OWN);
      adopt();
    },
    /** The link to what the editor shows. It goes into the address bar too. */
    async link(): Promise<string> {
      if (editor.text() === "")
        throw new Error("A link holds only a model that is shown as text. Send the file instead.");
      const link = location.origin + location.pathname + (await toFragment({ text: editor.text(), ...options() }));
      history.replaceState(null, "", link);
      return link;
    },
  };
}
