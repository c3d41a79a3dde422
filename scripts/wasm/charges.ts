// Decides where a function is charged for its work, and how much.
import { Cursor, type Instruction, OP } from "./binary.ts";

/** Each branch that a loop or function passes makes the code after it this much less likely to run. */
const REACH_DECAY = 0.92;
/** A straight run of code this heavy is charged on its own, exactly when it runs. */
const HEAVY_RUN = 150;

const isAccess = (op: number) => op >= 0x28 && op <= 0x3e;

/** Rough relative cost: locals and constants melt away in compilation, branches are mispredicted. */
function weight(op: number): number {
  if (op === OP.call || op === OP.callIndirect) return 30;
  if (op === OP.brIf || op === OP.if || op === OP.brTable) return 8;
  if (isAccess(op)) return 2;
  const divides = (op >= 0x6d && op <= 0x70) || (op >= 0x7f && op <= 0x82) || op === 0x9f || op === 0xa3;
  if (divides) return 12;
  if (op >= 0xa0 && op <= 0xa2) return 2;
  return op >= 0x45 ? 0.5 : 0;
}

export interface Charge {
  /** The instruction before which the charge is made. */
  at: number;
  work: number;
  reach: number;
  /** It holds a loop or a call, so each round pays and checks the fuel. */
  open: boolean;
  /** It reads or writes memory. */
  touches: boolean;
  /** Set for a loop that counts its way through an array. Its rounds are read off afterwards, at no cost inside it. */
  counter?: { local: number; step: number; end: number } | undefined;
}

export const operand = ({ bytes }: Instruction): number => new Cursor(bytes.subarray(1)).unsigned();

function constantOf({ bytes }: Instruction): number {
  const unused = Math.max(0, 32 - 7 * (bytes.length - 1));
  return (operand({ op: 0, bytes }) << unused) >> unused;
}

/** Finds a local that the loop code[start, end) changes only by a constant step, if the loop has no exit but its end. */
function counterOf(code: Instruction[], start: number, end: number): Charge["counter"] {
  const steps = new Map<number, number>();
  let depth = 0;
  for (let at = start; at < end; at++) {
    const { op } = code[at];
    if (op === OP.block || op === OP.if) depth++;
    if (op === OP.end) depth--;
    if (op === OP.return || op === OP.brTable || ((op === OP.br || op === OP.brIf) && operand(code[at]) > depth))
      return undefined;
    if (op !== OP.localSet && op !== OP.localTee) continue;
    const local = operand(code[at]);
    const [get, constant, add] = code.slice(at - 3, at);
    const isStep = depth === 0 && get?.op === OP.localGet && operand(get) === local && constant.op === OP.i32Const;
    const sign = !isStep || steps.has(local) ? 0 : add.op === OP.i32Add ? 1 : add.op === OP.i32Sub ? -1 : 0;
    steps.set(local, sign && sign * constantOf(constant));
  }
  const [local, step] = [...steps].find(([, amount]) => amount !== 0) ?? [];
  return local === undefined || step === undefined ? undefined : { local, step, end };
}

const ENDS_RUN = new Set([OP.loop, OP.if, OP.else, OP.end, OP.br, OP.brIf, OP.brTable, OP.return, OP.unreachable]);

/** `prepaid` gives the work of a function that has no meter of its own. */
export function planCharges(code: Instruction[], prepaid: (callee: number) => number): Map<number, Charge> {
  const charges = new Map<number, Charge>();
  const chargeAt = (at: number, work = 1): Charge => {
    const charge = { at, work, reach: 1, open: false, touches: false };
    charges.set(at, charge);
    return charge;
  };
  const scopes = [chargeAt(0)];
  const blocks: number[] = [];
  let runStart = 0;
  let run = 0;
  code.forEach((instruction, at) => {
    const { op } = instruction;
    const scope = scopes[scopes.length - 1];
    run += weight(op) + (op === OP.call ? prepaid(operand(instruction)) : 0);
    if (op === OP.call || op === OP.callIndirect || op === OP.loop) scope.open = true;
    if (isAccess(op)) scope.touches = true;
    if (ENDS_RUN.has(op)) {
      if (run >= HEAVY_RUN && runStart !== scope.at) chargeAt(runStart, run);
      else scope.work += run * scope.reach;
      if (op === OP.brIf || op === OP.if || op === OP.brTable) scope.reach *= REACH_DECAY;
      runStart = at + 1;
      run = 0;
    }
    if (op === OP.block || op === OP.loop || op === OP.if) blocks.push(op);
    if (op === OP.loop) scopes.push(chargeAt(at + 1));
    if (op === OP.end && blocks.pop() === OP.loop) {
      if (!scope.open && scope.touches) scope.counter = counterOf(code, scope.at, at);
      scopes.pop();
    }
  });
  return charges;
}
