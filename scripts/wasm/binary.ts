// Just enough of the WebAssembly binary format to rewrite a module.

export class Cursor {
  at = 0;
  readonly bytes: Uint8Array;
  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }
  get done(): boolean {
    return this.at >= this.bytes.length;
  }
  byte(): number {
    return this.bytes[this.at++];
  }
  unsigned(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
  take(length: number): Uint8Array {
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
  sized(): Uint8Array {
    return this.take(this.unsigned());
  }
  name(): string {
    return new TextDecoder().decode(this.sized());
  }
  vector<T>(read: () => T): T[] {
    return Array.from({ length: this.unsigned() }, read);
  }
}

export type Bytes = ArrayLike<number>;

export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

export function concat(parts: Bytes[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export const sized = (bytes: Bytes) => concat([unsigned(bytes.length), bytes]);
export const name = (text: string) => sized(new TextEncoder().encode(text));
export const vector = (items: Bytes[]) => concat([unsigned(items.length), ...items]);

export const SECTION = {
  type: 1,
  import: 2,
  function: 3,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
};
export const I32 = 0x7f;
export const NO_VALUE = 0x40;

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Const: 0x41,
  i32LtS: 0x48,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32Mul: 0x6c,
  i32DivU: 0x6e,
  i32ShrU: 0x76,
  memoryCopy: 0xfc0a,
  memoryFill: 0xfc0b,
};

export interface Instruction {
  op: number;
  bytes: Uint8Array;
}

export function readSections(module: Uint8Array): Map<number, Uint8Array> {
  const cursor = new Cursor(module.subarray(8));
  const sections = new Map<number, Uint8Array>();
  while (!cursor.done) sections.set(cursor.byte(), cursor.sized());
  return sections;
}

export function writeSections(sections: Map<number, Uint8Array>): Uint8Array {
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return concat([header, ...[...sections].flatMap(([id, body]) => [[id], sized(body)])]);
}

/** Throws on an opcode whose length it doesn't know, so a new HiGHS build can't be mangled quietly. */
export function readInstruction(cursor: Cursor): Instruction {
  const start = cursor.at;
  let op = cursor.byte();
  const skip = (count: number) => {
    for (let k = 0; k < count; k++) cursor.unsigned();
  };
  const within = (first: number, last: number) => op >= first && op <= last;
  if (op === 0xfc) op = 0xfc00 | cursor.unsigned();
  if (op === OP.brTable) skip(cursor.unsigned() + 1);
  else if (op === OP.callIndirect || op === OP.memoryCopy || within(0x28, 0x3e)) skip(2);
  else if (within(2, 4) || within(0x0c, 0x0d) || op === OP.call || within(0x20, 0x24)) skip(1);
  else if (within(0x3f, 0x42) || op === OP.memoryFill) skip(1);
  else if (within(0x43, 0x44)) cursor.take(op === 0x43 ? 4 : 8);
  else if (!([0, 1, 5, 0x0b, 0x0f, 0x1a, 0x1b].includes(op) || within(0x45, 0xc4) || within(0xfc00, 0xfc07))) {
    throw new Error(`Unknown wasm opcode 0x${op.toString(16)}: teach readInstruction its length.`);
  }
  return { op, bytes: cursor.bytes.subarray(start, cursor.at) };
}
