// JSON tokens, read from the bytes. JSON.parse would drop duplicate keys unseen, refuse Python's
// Infinity, and build every object before any limit could apply.
import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import { DECIMAL_COMMA, decodeText, NEWLINES_LOST, parseNumber } from "../text.ts";

const code = (character: string) => character.charCodeAt(0);
export const [QUOTE, OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = [...'"{}[]'].map(code);
const [COMMA, COLON, MINUS, POINT, ZERO, SLASH, STAR, HASH, BACKSLASH, LF, CR] = [...",:-.0/*#\\\n\r"].map(code);
const END = -1;
/** Up to 15 digits and these powers are exact doubles, so their quotient is correctly rounded. */
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const WORDS = new Map<string, Scalar>([
  ["true", true],
  ["false", false],
  ["null", null],
  ["NaN", Number.NaN],
]);

export type Scalar = number | string | boolean | null;

const isDigit = (byte: number) => byte >= ZERO && byte <= ZERO + 9;
const endsWord = (byte: number) => !(byte > 32) || byte === COMMA || byte === CLOSE_LIST || byte === CLOSE_OBJECT;

export class Scanner {
  at = 0;
  /** Keys and positions from the root to the value being read. */
  readonly path: (string | number)[] = [];
  readonly bytes: Uint8Array;
  private commentRanOut = false;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  lineAt(at: number): number {
    let line = 1;
    for (let k = 0; k < at; k++) if (this.bytes[k] === LF || (this.bytes[k] === CR && this.bytes[k + 1] !== LF)) line++;
    return line;
  }

  fail(message: string): Error {
    const line = this.lineAt(this.at);
    const path = this.path
      .map((step) =>
        typeof step === "number" ? `[${step}]` : /^[\w$]{0,40}$/.test(step) ? step && `.${step}` : `[${quote(step)}]`,
      )
      .join("");
    return unreadable(`JSON line ${line}${path && `, at ${path.replace(/^\./, "")}`}: ${message}`);
  }

  unexpected(wanted: string): Error {
    const byte = this.peek();
    if (byte === END) {
      const advice =
        this.commentRanOut && !this.bytes.includes(LF)
          ? NEWLINES_LOST
          : "The body is cut off, or a bracket is not closed.";
      return this.fail(`expected ${wanted}, but the text ends. ${advice}`);
    }
    const found = decodeText(this.bytes, this.at, Math.min(this.bytes.length, this.at + 24)).split(/[\r\n]/)[0];
    let advice = "";
    if (isDigit(byte) && this.bytes[this.at - 1] === COMMA && isDigit(this.bytes[this.at - 2]))
      advice = ` ${DECIMAL_COMMA}`;
    else if (/^(?:'|True|False|None)/.test(found))
      advice = " JSON has double quotes, true, false and null; from Python, use json.dumps.";
    else if (/^(?:[“”„‘’]|â€)/.test(found)) advice = ' Replace the curly quotes with straight ones (").';
    const shown = byte === OPEN_LIST ? "a list" : byte === OPEN_OBJECT ? "an object" : quote(found);
    return this.fail(`expected ${wanted}, but found ${shown}.${advice}`);
  }

  /** The next byte that is not blank or in a comment. */
  peek(): number {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte === 32 || byte === LF || byte === 9 || byte === CR) this.at++;
      else if ((byte > HASH && byte !== SLASH && byte < 0x80) || byte === QUOTE || !this.skipRare(byte)) return byte;
    }
    return END;
  }

  private skipRare(byte: number): boolean {
    const { bytes } = this;
    const next = bytes[this.at + 1];
    if (byte === HASH || (byte === SLASH && next === SLASH)) {
      while (this.at < bytes.length && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
      this.commentRanOut = this.at === bytes.length;
    } else if (byte === SLASH && next === STAR) {
      this.at += 3;
      while (this.at < bytes.length && !(bytes[this.at] === SLASH && bytes[this.at - 1] === STAR)) this.at++;
      this.at++;
    } else if (byte === 0xc2 && next === 0xa0) this.at += 2;
    // A no-break space in Latin-1, or the end-of-file mark of DOS.
    else if (byte === 0xa0 || byte === 0x1a) this.at++;
    else return false;
    return true;
  }

  expect(byte: number, wanted: string): void {
    if (this.peek() !== byte) throw this.unexpected(wanted);
    this.at++;
  }

  colon(): void {
    if (this.bytes[this.at] === COLON) this.at++;
    else this.expect(COLON, '":" after the key');
  }

  finish(): void {
    if (this.peek() !== END) throw this.unexpected("the end of the text (send one request at a time)");
  }

  /** Whether another item follows in a list or object; if not, steps past its `close`. */
  more(close: number, isFirst: boolean): boolean {
    let byte = this.peek();
    if (!isFirst && byte !== close) {
      if (byte !== COMMA) throw this.unexpected(`"," or "${String.fromCharCode(close)}"`);
      this.at++;
      byte = this.peek();
    }
    if (byte === close) this.at++;
    return byte !== close;
  }

  /** The same for an object, which leaves the scanner at the next key's quote. */
  moreKeys(isFirst: boolean): boolean {
    const at = isFirst ? this.at : this.at + 1;
    if (this.bytes[at] === QUOTE && (isFirst || this.bytes[this.at] === COMMA)) this.at = at;
    else if (!this.more(CLOSE_OBJECT, isFirst)) return false;
    else if (this.peek() !== QUOTE) throw this.unexpected("a key in double quotes");
    return true;
  }

  string(): string {
    const { bytes } = this;
    const start = ++this.at;
    let escaped = false;
    for (; bytes[this.at] !== QUOTE; this.at++) {
      if (this.at >= bytes.length) throw this.unexpected("a closing quote");
      if (bytes[this.at] === LF)
        throw this.fail("a string is not closed on its line. Add the quote, or write a line break as \\n.");
      if (bytes[this.at] !== BACKSLASH) continue;
      escaped = true;
      this.at++;
    }
    const text = decodeText(bytes, start, this.at++);
    try {
      return escaped ? JSON.parse(`"${text}"`) : text;
    } catch {
      throw this.fail(`the string ${quote(text)} has a bad escape. Write a backslash as \\\\.`);
    }
  }

  /** A short decimal number, or NaN with nothing read when the value is anything else. */
  plainNumber(): number {
    const { bytes } = this;
    const negative = this.peek() === MINUS;
    const start = negative ? this.at + 1 : this.at;
    let at = start;
    let digits = 0;
    let point = -1;
    for (let byte = bytes[at]; isDigit(byte) || (byte === POINT && point < 0); byte = bytes[++at]) {
      if (byte === POINT) point = at;
      else digits = digits * 10 + (byte - ZERO);
    }
    const leadingZero = bytes[start] === ZERO && isDigit(bytes[start + 1]);
    if (!isDigit(bytes[start]) || leadingZero || at - start > 15 || !endsWord(bytes[at])) return Number.NaN;
    this.at = at;
    const value = point < 0 ? digits : digits / POWERS_OF_TEN[at - point - 1];
    return negative ? -value : value;
  }

  scalar(wanted: string): Scalar {
    const first = this.peek();
    if (first === QUOTE) return this.string();
    const { bytes } = this;
    if (first === 116 && bytes[this.at + 1] === 114 && bytes[this.at + 2] === 117 && bytes[this.at + 3] === 101) {
      this.at += 4;
      return true;
    }
    let end = this.at;
    while (!endsWord(bytes[end]) && bytes[end] !== SLASH && bytes[end] !== HASH && end - this.at < 400) end++;
    const word = decodeText(bytes, this.at, end);
    // [1,000] must not pass for two numbers.
    if (/^-?0\d/.test(word)) throw this.fail(`${quote(word)} starts with a zero. ${DECIMAL_COMMA}`);
    const value = WORDS.has(word) ? WORDS.get(word) : parseNumber(word);
    if (value === undefined) throw this.unexpected(wanted);
    this.at = end;
    return value;
  }

  /** Steps past a null, if that is what comes next. */
  skipNull(): boolean {
    return this.peek() === 110 && this.scalar("a value") === null;
  }
}
