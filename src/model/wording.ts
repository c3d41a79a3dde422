// How messages show the caller's text and numbers.

const QUOTE_LENGTH = 60;

/** Cropped, in quotes, and with no character that a terminal or a log would act on. */
export function quote(text: string): string {
  const cropped = text.length > QUOTE_LENGTH ? `${text.slice(0, QUOTE_LENGTH)}…` : text;
  return printable(JSON.stringify(cropped));
}

export function printable(text: string): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped);
}

/** `constraint[3] "oven hours"` */
export const place = (list: string, index: number, name: string | undefined): string =>
  name ? `${list}[${index}] ${quote(name)}` : `${list}[${index}]`;

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const rounded = (value: number, digits = 6): string => String(Number(value.toPrecision(digits)));

/** "a, b and 3 more" */
export function listed(items: string[], total = items.length, most = 6): string {
  const shown = items.slice(0, most);
  if (total > shown.length) shown.push(`${total - shown.length} more`);
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

/** Equal for lowerBound, lower_bound and LOWER-BOUND. */
export const folded = (name: string): string => name.toLowerCase().replace(/[_\-\s]/g, "");

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const current = [i + 1];
    for (let j = 0; j < b.length; j++) {
      current.push(Math.min(previous[j + 1] + 1, current[j] + 1, previous[j] + Number(a[i] !== b[j])));
    }
    previous = current;
  }
  return previous[b.length];
}

/** The candidate most likely meant by `word`. One that contains it, or abbreviates to it, is near whatever its length. */
export function nearest(word: string, candidates: string[]): string {
  const given = folded(word.slice(0, QUOTE_LENGTH));
  const distances = candidates.map((candidate) => {
    const known = folded(candidate);
    const edits = editDistance(given, known);
    return edits === known.length - given.length ? Math.min(edits, 1.5 + edits / 100) : edits;
  });
  return candidates[distances.indexOf(Math.min(...distances))];
}

/** Whether one word may be a slip for the other. */
export const isNear = (word: string, other: string): boolean =>
  editDistance(folded(word.slice(0, QUOTE_LENGTH)), folded(other)) <= 2;
