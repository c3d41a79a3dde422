// Names in the order in which they came. A key of plain ASCII is looked up straight from the bytes, so a
// name that is already known costs no string.

import { decodeText } from "../text.ts";
import { QUOTE, type Scanner } from "./scanner.ts";

const BACKSLASH = 92;

function mixed(hash: number, code: number): number {
  const product = Math.imul(hash ^ code, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export class Names {
  readonly list: string[] = [];
  /** The key that was read last. */
  last = "";
  /** Open addressing. Each slot is a hash and then a place plus 1. */
  private slots = new Int32Array(32);
  /** Random, so that no request can be made of names that collide. It changes no answer. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;

  /** The place of the first such name, or −1. */
  find(name: string): number {
    const { slots, list } = this;
    const [hash, mask] = [this.hashOf(name), slots.length - 2];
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
    const { bytes } = scanner;
    const { slots, list } = this;
    const start = scanner.at + 1;
    let end = start;
    let hash = this.seed;
    for (let byte = bytes[end]; byte !== QUOTE; byte = bytes[++end]) {
      if (!(byte >= 32 && byte < 128) || byte === BACKSLASH) {
        this.last = scanner.string();
        return this.find(this.last);
      }
      hash = mixed(hash, byte);
    }
    scanner.at = end + 1;
    const mask = slots.length - 2;
    for (let at = hash & mask; slots[at + 1] > 0; at = (at + 2) & mask) {
      const name = list[slots[at + 1] - 1];
      if (slots[at] !== hash || name.length !== end - start) continue;
      let k = 0;
      while (k < name.length && name.charCodeAt(k) === bytes[start + k]) k++;
      if (k < name.length) continue;
      this.last = name;
      return slots[at + 1] - 1;
    }
    this.last = decodeText(bytes, start, end);
    return -1;
  }

  private hashOf(name: string): number {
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
