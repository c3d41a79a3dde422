// A typed array ignores a write past its end, and reads undefined there. Importing this makes both throw,
// for every Float64Array and Int32Array made afterwards in this process. It is slow, and wasm can't be used with it.

if (process.argv[1]?.endsWith("all-together.js"))
  throw new Error("This test needs a process of its own. Take its folder out of TOGETHER in scripts/test.ts.");

const targets = new WeakMap();
const plain = (value) => targets.get(value) ?? value;

function guarded(array) {
  if (!ArrayBuffer.isView(array) || !/^(Float64|Int32)Array$/.test(array[Symbol.toStringTag])) return array;
  const check = (key, verb) => {
    const isPlace = typeof key === "string" && /^(-|\d|NaN|undefined|Infinity)/.test(key);
    if (isPlace && !(key in array)) throw new RangeError(`Place ${key} was ${verb} in an array of ${array.length}.`);
  };
  const proxy = new Proxy(array, {
    get(_, key) {
      const value = array[key];
      if (typeof value === "number") return value;
      check(key, "read");
      if (key === "constructor") return globalThis[value.name];
      return typeof value === "function" ? (...args) => guarded(value.apply(array, args.map(plain))) : value;
    },
    set(_, key, value) {
      if (array[key] === undefined) check(key, "written");
      array[key] = value;
      return true;
    },
  });
  targets.set(proxy, array);
  return proxy;
}

for (const Real of [Float64Array, Int32Array]) {
  globalThis[Real.name] = new Proxy(Real, {
    construct: (_, args) => guarded(new Real(...args.map(plain))),
    get: (_, key) => (key === "from" || key === "of" ? (...args) => guarded(Real[key](...args)) : Real[key]),
  });
}
