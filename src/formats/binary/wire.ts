// The protobuf wire format. Reading it straight into columns is several times faster than making
// an object for each variable, and lets the limits apply before the memory is spent.
import { unreadable } from "../../model/refusal.ts";
import { decodeText } from "../text.ts";

export const WIRE = { varint: 0, double: 1, sized: 2, float: 5 };
export const tagOf = (field: number, wire: number): number => field * 8 + wire;

export class WireReader {
  at = 0;
  /** Where the message being read ends. */
  end: number;
  readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.end = bytes.length;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  damaged(): Error {
    return unreadable(
      `The binary request is cut off or damaged at byte ${Math.min(this.at, this.end)} of ${this.bytes.length}. Send the whole of a serialised MPModelRequest, unchanged (with curl, --data-binary and not -d).`,
    );
  }

  /** The low 32 bits of a varint, signed. */
  int(): number {
    let value = 0;
    for (let shift = 0; shift < 70 && this.at < this.end; shift += 7) {
      const byte = this.bytes[this.at++];
      if (shift < 32) value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    throw this.damaged();
  }

  double(): number {
    if (this.at + 8 > this.end) throw this.damaged();
    this.at += 8;
    return this.view.getFloat64(this.at - 8, true);
  }

  /** Reads a length and returns where that many bytes end. */
  extent(): number {
    const length = this.int();
    if (length < 0 || this.at + length > this.end) throw this.damaged();
    return this.at + length;
  }

  /** Steps into a sized field. Put the result back into `end` to step out. */
  enter(): number {
    const outer = this.end;
    this.end = this.extent();
    return outer;
  }

  string(): string {
    const end = this.extent();
    const text = decodeText(this.bytes, this.at, end);
    this.at = end;
    return text;
  }

  skip(tag: number): void {
    const wire = tag & 7;
    if (tag >>> 3 === 0) throw this.damaged();
    if (wire === WIRE.varint) this.int();
    else if (wire === WIRE.sized) this.at = this.extent();
    else if (wire === WIRE.double) this.double();
    else if (wire === WIRE.float && this.at + 4 <= this.end) this.at += 4;
    else throw this.damaged();
  }
}

export class WireWriter {
  private at = 0;
  private bytes: Uint8Array;
  private view: DataView;

  constructor(expectedBytes: number) {
    this.bytes = new Uint8Array(expectedBytes);
    this.view = new DataView(this.bytes.buffer);
  }

  private reserve(more: number): void {
    if (this.at + more <= this.bytes.length) return;
    const bytes = new Uint8Array(Math.ceil(1.5 * (this.at + more)));
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  /** For values from 0 up only. */
  varint(value: number): void {
    this.reserve(5);
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.bytes[this.at++] = (rest & 127) | 128;
    this.bytes[this.at++] = rest;
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  int(field: number, value: number): void {
    this.varint(tagOf(field, WIRE.varint));
    this.varint(value);
  }

  double(field: number, value: number): void {
    this.varint(tagOf(field, WIRE.double));
    this.reserve(8);
    this.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  doubles(field: number, values: ArrayLike<number>): void {
    if (values.length === 0) return;
    this.varint(tagOf(field, WIRE.sized));
    this.varint(8 * values.length);
    this.reserve(8 * values.length);
    for (let k = 0; k < values.length; k++, this.at += 8) this.view.setFloat64(this.at, values[k], true);
  }

  text(field: number, text: string): void {
    if (text !== "") this.sized(field, () => this.raw(new TextEncoder().encode(text)));
  }

  /** Writes the content first, then moves it along to make room for its length. */
  sized(field: number, write: () => void): void {
    this.varint(tagOf(field, WIRE.sized));
    const start = this.at;
    write();
    const length = this.at - start;
    const prefix = Math.max(1, Math.ceil((32 - Math.clz32(length)) / 7));
    this.reserve(5);
    this.bytes.copyWithin(start + prefix, start, this.at);
    this.at = start;
    this.varint(length);
    this.at += length;
  }

  finish(): Uint8Array {
    return this.bytes.subarray(0, this.at);
  }
}
