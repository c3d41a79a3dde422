// The tokens of protobuf's text format, read from the bytes, since a string's escapes stand for bytes.

import { unreadable } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";
import { decodeText, NEWLINES_LOST } from "../text.ts";

const code = (character: string) => character.charCodeAt(0);
const [LF, CR, HASH, SLASH, BACKSLASH, QUOTE, APOSTROPHE] = [..."\n\r#/\\\"'"].map(code);
const ENDS_WORD = new Set([...":{}<>[],;#\"'"].map(code));
const ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
  "'": "'",
  '"': '"',
  "?": "?",
};
const ESCAPE = /^(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|U00(0[\da-fA-F]{5}|10[\da-fA-F]{4})|.)/s;
const LONGEST_WORD = 400;

export class TextScanner {
  private at = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  fail(message: string): Error {
    const { bytes } = this;
    let line = 1;
    for (let k = 0; k < this.at; k++)
      if (bytes[k] === LF || (bytes[k] === CR && bytes[k + 1] !== LF && bytes[k + 1] !== CR)) line++;
    return unreadable(`Protobuf text line ${line}: ${message}`);
  }

  unexpected(wanted: string): Error {
    if (!this.isAtEnd()) {
      const found = decodeText(this.bytes, this.at, Math.min(this.bytes.length, this.at + 24)).split(/[\r\n]/)[0];
      return this.fail(`expected ${wanted}, but found ${quote(found)}.`);
    }
    const isSwallowed = this.bytes.includes(HASH) && !this.bytes.includes(LF);
    return this.fail(
      `expected ${wanted}, but the text ends. ${isSwallowed ? NEWLINES_LOST : "It is cut off, or a brace is not closed."}`,
    );
  }

  /** Steps past blanks and comments, and says whether that was all. */
  isAtEnd(): boolean {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte === HASH || (byte === SLASH && bytes[this.at + 1] === SLASH))
        while (this.at < bytes.length && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
      else if (byte <= 32 || byte === 0xa0 || (byte === 0xc2 && bytes[this.at + 1] === 0xa0)) this.at++;
      else return false;
    }
    return true;
  }

  /** Steps past this mark, if it comes next. */
  skip(mark: string): boolean {
    const isNext = !this.isAtEnd() && this.bytes[this.at] === code(mark);
    if (isNext) this.at++;
    return isNext;
  }

  /** A name or a number. A minus sign may stand apart from its number. */
  word(): string {
    const { bytes } = this;
    const sign = this.skip("-") ? "-" : "";
    this.isAtEnd();
    const start = this.at;
    const goesOn = (byte: number) => byte > 32 && byte !== 0xa0 && byte !== 0xc2 && !ENDS_WORD.has(byte);
    while (goesOn(bytes[this.at]) && this.at - start < LONGEST_WORD) this.at++;
    if (this.at === start) throw this.unexpected("a name or a number");
    return sign + decodeText(bytes, start, this.at);
  }

  /** Strings that follow each other are one. */
  string(): Uint8Array {
    const { bytes } = this;
    const opens = () => !this.isAtEnd() && (bytes[this.at] === QUOTE || bytes[this.at] === APOSTROPHE);
    if (!opens()) throw this.unexpected("a string in straight quotes");
    const taken: number[] = [];
    while (opens()) {
      for (const close = bytes[this.at++]; bytes[this.at] !== close; ) {
        if (this.at >= bytes.length || bytes[this.at] === LF) throw this.fail("a string is not closed on its line.");
        const byte = bytes[this.at++];
        if (byte === BACKSLASH) taken.push(...this.escaped());
        else taken.push(byte);
      }
      this.at++;
    }
    return Uint8Array.from(taken);
  }

  private escaped(): Iterable<number> {
    const ahead = String.fromCharCode(...this.bytes.subarray(this.at, this.at + 9));
    const [whole = "", octal, hex, short, long] = ESCAPE.exec(ahead) ?? [];
    this.at += whole.length;
    if (octal || hex) return [octal ? Number.parseInt(octal, 8) : Number.parseInt(hex, 16)];
    const text = short || long ? String.fromCodePoint(Number.parseInt(short ?? long, 16)) : ESCAPES[whole];
    if (text === undefined) throw this.fail(`${quote(`\\${whole}`)} is no escape. Write a backslash as \\\\.`);
    return new TextEncoder().encode(text);
  }
}
