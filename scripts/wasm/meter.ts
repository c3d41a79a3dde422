// Adds a work counter to each function. Work gathers in a local, which costs a register add, and is
// taken from the global fuel only on the way out and in loops that could run for long.
import {
  type Bytes,
  Cursor,
  concat,
  I32,
  type Instruction,
  NO_VALUE,
  OP,
  readInstruction,
  signed,
  unsigned,
  vector,
} from "./binary.ts";
import { type Charge, operand, planCharges } from "./charges.ts";

export interface Indices {
  fuel: number;
  refuel: number;
  copy: number;
  fill: number;
  /** Where a function of the original module is in the new one. */
  renumber(index: number): number;
}

export interface Original {
  index: number;
  body: Uint8Array;
  parameters: number;
  result: number | undefined;
}

function decode(body: Uint8Array) {
  const cursor = new Cursor(body);
  const locals = cursor.vector(() => [cursor.unsigned(), cursor.byte()]);
  const code: Instruction[] = [];
  while (!cursor.done) code.push(readInstruction(cursor));
  return { locals, code };
}

/** Any other loop may run for ever too, but is mostly short, so it pays only when it owes this much. */
const MOST_UNPAID = 1 << 20;

const call = (index: number) => [OP.call, ...unsigned(index)];
const constant = (value: number) => [OP.i32Const, ...signed(Math.round(value))];
const get = (local: number) => [OP.localGet, ...unsigned(local)];
const set = (local: number) => [OP.localSet, ...unsigned(local)];
const declare = (locals: number[][]) => vector(locals.map(([count, type]) => [...unsigned(count), type]));

function translated(instruction: Instruction, to: Indices): Bytes {
  if (instruction.op === OP.call) return call(to.renumber(operand(instruction)));
  if (instruction.op === OP.memoryCopy) return call(to.copy);
  return instruction.op === OP.memoryFill ? call(to.fill) : instruction.bytes;
}

function metered({ body, parameters, result }: Original, prepaid: (callee: number) => number, to: Indices): Uint8Array {
  const { locals, code } = decode(body);
  const spent = locals.reduce((sum, [count]) => sum + count, parameters);
  const firstRound = spent + 1;
  const fuel = unsigned(to.fuel);
  const add = (work: number[]) => [...get(spent), ...work, OP.i32Add, ...set(spent)];
  const pay = [OP.globalGet, ...fuel, ...get(spent), OP.i32Sub, OP.globalSet, ...fuel];
  const check = [OP.globalGet, ...fuel, ...constant(0), OP.i32LtS, OP.if, NO_VALUE, ...call(to.refuel), OP.end];
  const payAndCheck = [...pay, ...constant(0), ...set(spent), ...check];
  const payIfMuch = [...constant(MOST_UNPAID), ...get(spent), OP.i32LtS, OP.if, NO_VALUE, ...payAndCheck, OP.end];

  const charges = planCharges(code, prepaid);
  // The added block catches branches to the function's own label, so that they pay too.
  const parts: Bytes[] = [declare([...locals, [2, I32]]), [OP.block, result ?? NO_VALUE]];
  let counted: Charge | undefined;
  code.forEach((instruction, at) => {
    const charge = charges.get(at);
    if (charge && !charge.counter) parts.push(add(constant(charge.work)));
    if (charge?.open && at > 0) parts.push(payAndCheck);
    else if (charge && !charge.counter && code[at - 1]?.op === OP.loop) parts.push(payIfMuch);
    if (instruction.op === OP.return) parts.push(pay);
    const loop = charges.get(at + 1);
    if (loop?.counter) {
      counted = loop;
      parts.push([...get(loop.counter.local), ...set(firstRound)]);
    }
    parts.push(translated(instruction, to));
    if (counted?.counter?.end === at) {
      const { local, step } = counted.counter;
      const [from, until] = step > 0 ? [firstRound, local] : [local, firstRound];
      const rounds = [...get(until), ...get(from), OP.i32Sub, ...constant(Math.abs(step)), OP.i32DivU];
      parts.push(add([...rounds, ...constant(counted.work), OP.i32Mul]));
    }
  });
  return concat([...parts, pay, [OP.end]]);
}

export function meterFunctions(functions: Original[], to: Indices): Uint8Array[] {
  // A function without a loop does a fixed amount of work, so its callers pay for it and it stays as it is.
  const prepaid = new Map<number, number>();
  const plain = functions.map(({ index, body }) => {
    const { locals, code } = decode(body);
    if (code.some(({ op }) => op === OP.loop)) return undefined;
    const charges = planCharges(code, () => 0);
    if (charges.size > 1) return undefined;
    prepaid.set(index, charges.get(0)?.work ?? 0);
    return concat([declare(locals), ...code.map((instruction) => translated(instruction, to))]);
  });
  return functions.map((original, k) => plain[k] ?? metered(original, (callee) => prepaid.get(callee) ?? 0, to));
}

/** A function that stands in for memory.copy or memory.fill, whose work is in their third operand. */
export function chargedByLength(instruction: number[], fuel: number): Uint8Array {
  const work = [...get(2), ...constant(2), OP.i32ShrU];
  const pay = [
    OP.globalGet,
    ...unsigned(fuel),
    ...work,
    OP.i32Sub,
    ...constant(30),
    OP.i32Sub,
    OP.globalSet,
    ...unsigned(fuel),
  ];
  return concat([declare([]), pay, get(0), get(1), get(2), instruction, [OP.end]]);
}
