// Names in the order in which they came. A key of plain ASCII is looked up straight from the bytes, so a
// name that is already known costs no string.

import { decodeText } from "../text.ts";
import type { Scanner } from "./scanner.ts";

const [QUOTE, BACKSLASH] = [34, 92];
const STRIDES = 16;

/** Whether this byte stands for itself inside a JSON string. */
const isPlain = (byte: number) => byte >= 32 && byte < 128 && byte !== QUOTE && byte !== BACKSLASH;

function isAt(name: string, bytes: Uint8Array, start: number): boolean {
  if (bytes[start + name.length] !== QUOTE) return false;
  for (let k = name.length - 1; k >= 0; k--) {
    const byte = bytes[start + k];
    if (byte !== name.charCodeAt(k) || !isPlain(byte)) return false;
  }
  return true;
}

function mixed(hash: number, code: number): number {
  const product = Math.imul(hash ^ code, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export class Names {
  readonly list: string[] = [];
  /** The key that was read last. */
  last = "";
  /** Open addressing. Each slot is a hash and then a place plus 1. */
  private slots = new Int32Array(16);
  /** Random, so that no request can be made of names that collide. It changes no answer. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;
  /** The name that was hashed last, which is usually the next to be added. */
  private hashed = "";
  private hash = this.seed;
  /** Programs write names in patterns, so the step that last followed a place is tried before the table. */
  private readonly strides = new Int32Array(STRIDES);
  private previous = 0;

  /** The place of the first such name, or −1. */
  find(name: string): number {
    const { slots, list } = this;
    const hash = this.hashOf(name);
    const mask = slots.length - 2;
    for (let at = hash & mask; slots[at + 1] > 0; at = (at + 2) & mask)
      if (slots[at] === hash && list[slots[at + 1] - 1] === name) return slots[at + 1] - 1;
    return -1;
  }

  /** Adds a name that isn't there yet, and returns its place. */
  add(name: string): number {
    const count = this.list.push(name);
    if (4 * count > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(4 * old.length);
      for (let at = 0; at < old.length; at += 2) if (old[at + 1] > 0) this.put(old[at], old[at + 1]);
    }
    this.put(this.hashOf(name), count);
    return count - 1;
  }

  /** Reads the string that the scanner is at, and returns its place, or −1. */
  read(scanner: Scanner): number {
    const { list, strides, previous } = this;
    let place = previous + strides[previous % STRIDES];
    if (place >= 0 && place < list.length && isAt(list[place], scanner.bytes, scanner.at + 1)) {
      this.last = list[place];
      scanner.at += this.last.length + 2;
    } else {
      place = this.lookUp(scanner);
      if (place < 0) return place;
      strides[previous % STRIDES] = place - previous;
    }
    this.previous = place;
    return place;
  }

  private lookUp(scanner: Scanner): number {
    const { bytes } = scanner;
    const { slots, list } = this;
    const start = scanner.at + 1;
    let end = start;
    let hash = this.seed;
    while (isPlain(bytes[end])) hash = mixed(hash, bytes[end++]);
    if (bytes[end] !== QUOTE) {
      this.last = scanner.string();
      return this.find(this.last);
    }
    scanner.at = end + 1;
    const mask = slots.length - 2;
    for (let at = hash & mask; slots[at + 1] > 0; at = (at + 2) & mask) {
      if (slots[at] !== hash || !isAt(list[slots[at + 1] - 1], bytes, start)) continue;
      this.last = list[slots[at + 1] - 1];
      return slots[at + 1] - 1;
    }
    this.last = this.hashed = decodeText(bytes, start, end);
    this.hash = hash;
    return -1;
  }

  private hashOf(name: string): number {
    if (name === this.hashed) return this.hash;
    let hash = this.seed;
    for (let k = 0; k < name.length; k++) hash = mixed(hash, name.charCodeAt(k));
    return hash;
  }

  private put(hash: number, count: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] > 0) at = (at + 2) & mask;
    slots[at] = hash;
    slots[at + 1] = count;
  }
}
