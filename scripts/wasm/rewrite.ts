// Turns the stock HiGHS module into ours: real names for imports and exports, a work meter,
// places where it can be suspended, a ready-made callback, and a stack pointer that the host can reset.
import {
  Cursor,
  concat,
  I32,
  NO_VALUE,
  name,
  OP,
  readInstruction,
  readSections,
  SECTION,
  sized,
  unsigned,
  vector,
  writeSections,
} from "./binary.ts";
import { chargedByLength, type Indices, meterFunctions } from "./meter.ts";

const KIND = { function: 0, global: 3 };
const MEMORY_COPY = [0xfc, 10, 0, 0];
const MEMORY_FILL = [0xfc, 11, 0];
const CLOCKS = ["emscripten_get_now", "emscripten_date_now", "clock_time_get"];

/** The stock module starts at 20 MB. Its data and stack fit in these 6 MiB, and the heap grows on demand. */
const FIRST_PAGES = 96;

const call = (index: number) => [OP.call, ...unsigned(index)];

/** The wasm's names are minified; Emscripten's loader holds the key to them. */
function realNames(loader: string) {
  const table = /var wasmImports=\{([^}]*)\}/.exec(loader)?.[1] ?? "";
  const imports = new Map([...table.matchAll(/(\w+):_+(\w+)/g)].map(([, short, real]) => [short, real]));
  const exports = new Map(
    [...loader.matchAll(/\["_(\w+)"\]=wasmExports\["(\w+)"\]/g)].map(([, real, short]) => [short, real]),
  );
  const runtime = {
    memory: /wasmMemory=wasmExports\["(\w+)"\]/,
    table: /wasmTable=wasmExports\["(\w+)"\]/,
    construct: /function initRuntime\(\)\{[^}]*wasmExports\["(\w+)"\]\(\)/,
  };
  for (const [real, pattern] of Object.entries(runtime)) {
    const short = pattern.exec(loader)?.[1];
    if (!short) throw new Error(`The HiGHS loader no longer shows which export is "${real}".`);
    exports.set(short, real);
  }
  const missing = CLOCKS.filter((clock) => ![...imports.values()].includes(clock));
  if (missing.length > 0) throw new Error(`The HiGHS loader no longer shows the clock imports ${missing.join(", ")}.`);
  return { imports, exports };
}

export function rewriteHighs(stock: Uint8Array, loader: string): Uint8Array {
  const names = realNames(loader);
  const sections = readSections(stock);
  const read = <T>(id: number, item: (cursor: Cursor) => T) => {
    const cursor = new Cursor(sections.get(id) ?? Uint8Array.of(0));
    return cursor.vector(() => item(cursor));
  };
  const expression = (cursor: Cursor) => concat([readInstruction(cursor).bytes, [cursor.byte()]]);
  if (sections.has(SECTION.start)) throw new Error("A start section would need renumbering.");

  const types = read(SECTION.type, (c) => ({ form: c.byte(), parameters: c.sized(), results: c.sized() }));
  const words = (count: number) => new Uint8Array(count).fill(I32);
  const addType = (parameters: number, results = 0) =>
    types.push({ form: 0x60, parameters: words(parameters), results: words(results) }) - 1;

  const imports = read(SECTION.import, (c) => {
    c.name();
    const real = names.imports.get(c.name());
    if (!real || c.byte() !== KIND.function) throw new Error("HiGHS has an import that its loader doesn't name.");
    return { real, type: c.unsigned() };
  });
  const functions = read(SECTION.function, (c) => c.unsigned());
  const stockImports = imports.length;
  const resize = imports.findIndex(({ real }) => real === "emscripten_resize_heap");
  const addImport = (real: string, type: number) => imports.push({ real, type }) - 1;
  const refuel = addImport("refuel", addType(0, 1));
  const reserve = addImport("reserve", addType(1, 1));
  const pause = addImport("pause", addType(0));
  const callback = addImport("callback", addType(5));
  const [copy, fill, refuelling, resizing] = [0, 1, 2, 3].map((k) => imports.length + functions.length + k);
  const renumber = (index: number) =>
    index === resize ? resizing : index < stockImports ? index : index + imports.length - stockImports;

  const globals = read(SECTION.global, (c) => concat([c.take(2), expression(c)]));
  if (globals.length !== 1) throw new Error("Resetting HiGHS assumes that the stack pointer is its only global.");
  const fuel = globals.push(Uint8Array.of(I32, 1, OP.i32Const, 0, OP.end)) - 1;

  const indices: Indices = { fuel, refuel: refuelling, copy, fill, renumber };
  const originals = read(SECTION.code, (c) => c.sized()).map((body, k) => {
    const { parameters, results } = types[functions[k]];
    return { index: stockImports + k, body, parameters: parameters.length, result: results[0] };
  });
  // A suspending import suspends whenever it is called, so a plain one first says whether to call it.
  const pauseIfTold = [OP.if, NO_VALUE, ...call(pause), OP.end];
  const bodies = [
    ...meterFunctions(originals, indices),
    chargedByLength(MEMORY_COPY, fuel),
    chargedByLength(MEMORY_FILL, fuel),
    Uint8Array.of(0, ...call(refuel), ...pauseIfTold, OP.end),
    Uint8Array.of(0, OP.localGet, 0, ...call(reserve), ...pauseIfTold, OP.localGet, 0, ...call(resize), OP.end),
  ];
  functions.push(addType(3), addType(3), addType(0), addType(1, 1));

  const memories = read(SECTION.memory, (c) => {
    if (c.byte() !== 1) throw new Error("HiGHS's memory no longer has a maximum.");
    const [, most] = [c.unsigned(), c.unsigned()];
    return concat([[1], unsigned(FIRST_PAGES), unsigned(most)]);
  });

  const exports = read(SECTION.export, (c) => ({
    real: names.exports.get(c.name()) ?? "",
    kind: c.byte(),
    index: c.unsigned(),
  }))
    .filter(({ real }) => real !== "")
    .map((entry) => (entry.kind === KIND.function ? { ...entry, index: renumber(entry.index) } : entry));
  exports.push(
    { real: "stackPointer", kind: KIND.global, index: 0 },
    { real: "fuel", kind: KIND.global, index: fuel },
    // Exported again, an import becomes a wasm function that may go into the table, with no code generated at run time.
    { real: "callback", kind: KIND.function, index: callback },
  );

  const elements = read(SECTION.element, (c) => {
    if (c.byte() !== 0) throw new Error("Only active element segments can be renumbered.");
    return concat([[0], expression(c), vector(c.vector(() => unsigned(renumber(c.unsigned()))))]);
  });

  sections.set(SECTION.type, vector(types.map((t) => concat([[t.form], sized(t.parameters), sized(t.results)]))));
  sections.set(
    SECTION.import,
    vector(imports.map((i) => concat([name("env"), name(i.real), [KIND.function], unsigned(i.type)]))),
  );
  sections.set(SECTION.function, vector(functions.map(unsigned)));
  sections.set(SECTION.memory, vector(memories));
  sections.set(SECTION.global, vector(globals));
  sections.set(SECTION.export, vector(exports.map((e) => concat([name(e.real), [e.kind], unsigned(e.index)]))));
  sections.set(SECTION.element, vector(elements));
  sections.set(SECTION.code, vector(bodies.map(sized)));
  return writeSections(sections);
}
