// A text area with line numbers, which can also stand for a file too large to show.
import { byId, html } from "./dom.ts";

/** A text area slows down past this many characters. */
export const LARGEST_SHOWN = 1_000_000;
/** Up to this size, long lines wrap. The gutter then holds an unseen copy of each line, which wraps in the same way. */
const LARGEST_WRAPPED = { characters: 100_000, lines: 3000 };
const LINE_PIXELS = 20;

export interface LoadedFile {
  name: string;
  bytes: Uint8Array;
}

export function createEditor(onEdit: () => void) {
  const text = byId<HTMLTextAreaElement>("text");
  const gutter = byId("gutter");
  let file: LoadedFile | undefined;
  const wraps = () => text.wrap === "soft";

  function align(): void {
    gutter.style.width = `${text.clientWidth}px`;
    gutter.style.translate = `0 ${-text.scrollTop}px`;
  }

  function renumber(): void {
    const lines = text.value.split("\n");
    const isSmall = text.value.length <= LARGEST_WRAPPED.characters && lines.length <= LARGEST_WRAPPED.lines;
    text.wrap = isSmall ? "soft" : "off";
    byId("editor").style.setProperty("--digits", String(Math.max(2, String(lines.length).length)));
    const numbered = document.createDocumentFragment();
    if (wraps()) for (const line of lines) numbered.append(html("div", {}, line));
    else numbered.append(html("pre", {}, lines.map((_, k) => k + 1).join("\n")));
    gutter.replaceChildren(numbered);
    align();
  }

  function set(content: string, from?: LoadedFile): void {
    file = from;
    text.value = content.length > LARGEST_SHOWN ? "" : content;
    text.placeholder = from
      ? `${from.name} is loaded (${from.bytes.length} bytes), but not shown. Solve it, or type to replace it.`
      : "";
    text.scrollTo(0, 0);
    renumber();
  }

  new ResizeObserver(align).observe(text);
  text.addEventListener("scroll", align);
  text.addEventListener("input", () => {
    file = undefined;
    text.placeholder = "";
    renumber();
    onEdit();
  });

  return {
    set,
    /** A file goes to the service as its own bytes until it is edited. */
    model: (): string | LoadedFile => file ?? text.value,
    text: () => text.value,
    showLine(line: number): void {
      const lines = text.value.split("\n");
      const start = lines.slice(0, line - 1).reduce((sum, before) => sum + before.length + 1, 0);
      const top = wraps() ? (gutter.children[line - 1] as HTMLElement | undefined)?.offsetTop : undefined;
      text.focus();
      text.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
      text.scrollTop = (top ?? line * LINE_PIXELS) - 4 * LINE_PIXELS;
    },
  };
}

export type Editor = ReturnType<typeof createEditor>;
