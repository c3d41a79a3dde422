// A text area with line numbers, which can also stand for a file too large to show.
import { byId } from "./dom.ts";

/** A text area slows down past this many characters. */
const LARGEST_SHOWN = 1_000_000;
const LINE_PIXELS = 20;

export interface LoadedFile {
  name: string;
  bytes: Uint8Array;
}

export function createEditor(onEdit: () => void) {
  const text = byId<HTMLTextAreaElement>("text");
  const gutter = byId("gutter");
  let file: LoadedFile | undefined;

  function renumber(): void {
    gutter.textContent = `${text.value
      .split("\n")
      .map((_, k) => k + 1)
      .join("\n")}\n\n`;
    gutter.scrollTop = text.scrollTop;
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

  text.addEventListener("scroll", () => {
    gutter.scrollTop = text.scrollTop;
  });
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
    hasText: () => text.value !== "",
    showLine(line: number): void {
      const lines = text.value.split("\n");
      const start = lines.slice(0, line - 1).reduce((sum, before) => sum + before.length + 1, 0);
      text.focus();
      text.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
      text.scrollTop = (line - 4) * LINE_PIXELS;
    },
  };
}
