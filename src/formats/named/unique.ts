/** The names as keys: one that is missing, or that repeats an earlier one, is replaced by its `standard` such as variable[3]. */
export function uniqueNames(names: string[], standard: (k: number) => string): string[] {
  const taken = new Set(names);
  if (taken.size === names.length && !taken.has("")) return names;
  const seen = new Set([""]);
  return names.map((name, k) => {
    let key = name;
    if (seen.has(name)) {
      key = standard(k);
      // Another may really be called that.
      for (let copy = 2; taken.has(key); copy++) key = `${standard(k)} (${copy})`;
    }
    taken.add(key);
    seen.add(name);
    return key;
  });
}
