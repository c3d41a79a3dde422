// The classes of characters in an LP file, and how far a word or a typed name reaches.

export const [BLANK, DIGIT, OPERATOR, OPENER, CLOSER, INITIAL] = [1, 2, 4, 8, 16, 32];

const CLASSES = new Uint8Array(128);
for (const [flag, characters] of [
  [BLANK, " \t\r\n\v\f\x1a\\"],
  [DIGIT, "0123456789."],
  [OPERATOR, "+-*^<>=:"],
  [OPENER, "[({"],
  [CLOSER, "])}"],
  // The letters that a section's word can start with.
  [INITIAL, "mMsSlLuUgGpPbBiIeE"],
] as const)
  for (const character of characters) CLASSES[character.charCodeAt(0)] |= flag;

/** The end of the text counts as a blank. */
export function classAt(text: string, at: number): number {
  if (at >= text.length) return BLANK;
  const code = text.charCodeAt(at);
  if (code < 128) return CLASSES[code];
  return /\s/.test(text[at]) ? BLANK : "−≤≥".includes(text[at]) ? OPERATOR : 0;
}

export class Extents {
  private readonly text: string;
  /** The last word that was measured, so that a long one is measured once. */
  private word = { from: 0, end: 0 };
  /** No bracket before this place is closed within its word. */
  private unclosedUntil = 0;

  constructor(text: string) {
    this.text = text;
  }

  endOfWord(from: number): number {
    if (from >= this.word.from && from < this.word.end) return this.word.end;
    let end = from;
    while (!(classAt(this.text, end) & BLANK)) end++;
    this.word = { from, end };
    return end;
  }

  /** An operator ends a name, except within brackets that close in the same word, as in ship[new-york]. */
  endOfName(from: number, isInBrackets: boolean): number {
    const { text } = this;
    for (let at = from; ; at++) {
      const kind = classAt(text, at);
      if (kind & (BLANK | OPERATOR) || (isInBrackets && text[at] === "]")) return at;
      if (!(kind & OPENER) || at < this.unclosedUntil) continue;
      let end = at + 1;
      for (let depth = 1, next = 0; depth > 0 && !(next & BLANK); end++) {
        next = classAt(text, end);
        depth += next & OPENER ? 1 : next & CLOSER ? -1 : 0;
        if (depth === 0) at = end;
      }
      if (at !== end - 1) this.unclosedUntil = end;
    }
  }
}
