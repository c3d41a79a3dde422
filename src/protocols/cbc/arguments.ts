// cbc's command line: a sequence of words, with optional dashes, each of which may be cut short.

import { parseNumber } from "../../formats/text.ts";
import { quote } from "../../model/wording.ts";
import { CHOICES, REFUSED, WORDS } from "./words.ts";

export type Setting =
  | "seconds"
  | "ratioGap"
  | "allowableGap"
  | "increment"
  | "cutoff"
  | "maxNodes"
  | "maxSolutions"
  | "maxIterations"
  | "primalTolerance"
  | "dualTolerance"
  | "integerTolerance";

export type Command =
  | {
      does: "import" | "export" | "mipstart" | "solution" | "basisOut" | "printingOptions" | "direction";
      value: string;
    }
  | { does: "set"; name: Setting; value: number }
  | { does: "solve" | "relax" | "reverse" | "stdin" | "stop" | "help" }
  /** A word of cbc's that can't change an optimum, and a word that is not cbc's. */
  | { does: "ignore" | "no match"; word: string }
  | { does: "refuse"; why: string };

const spelled = (words: string) =>
  words.split(/\s+/).map((word) => ({ name: word.replace(/[()]/g, ""), least: word.split("(")[0].length }));

const among = <T extends { name: string; least: number }>(known: T[], word: string) =>
  known.find(({ name, least }) => word.length >= least && name.toLowerCase().startsWith(word.toLowerCase()));

const KNOWN = [
  ...Object.entries(WORDS).flatMap(([kind, words]) =>
    spelled(words).map((word) => ({ ...word, kind: kind as keyof typeof WORDS, advice: "" })),
  ),
  ...Object.entries(REFUSED).flatMap(([words, advice]) =>
    spelled(words).map((word) => ({ ...word, kind: "refused" as const, advice })),
  ),
];

const refusal = (why: string): Command => ({ does: "refuse", why });

function commandFor({ kind, name, advice }: (typeof KNOWN)[number], next: () => string | undefined): Command {
  if (kind === "refused") return refusal(`${name} is a word of cbc's that can't be obeyed here. ${advice}`);
  if (kind === "sense") return { does: "direction", value: name };
  if (kind === "inert") return { does: "ignore", word: name };
  if (kind !== "set" && kind !== "valued" && kind !== "inertValued") return { does: kind };
  const text = next();
  if (text === undefined) return refusal(`${name} needs a value after it.`);
  if (kind === "set") {
    const value = parseNumber(text) ?? Number.NaN;
    if (Number.isNaN(value)) return refusal(`${name} is ${quote(text)}, but it takes a number.`);
    return { does: "set", name: name as Setting, value };
  }
  const choices = Object.hasOwn(CHOICES, name) ? spelled(CHOICES[name]) : undefined;
  const value = choices ? among(choices, text)?.name : text;
  if (value !== undefined)
    return kind === "valued" ? { does: name as "import", value } : { does: "ignore", word: name };
  return refusal(
    `${name} is ${quote(text)}, but here it takes only these: ${choices?.map((one) => one.name).join(", ")}.`,
  );
}

export function readCommands(args: string[]): Command[] {
  const rest = [...args];
  const commands: Command[] = [];
  for (let given = rest.shift(); given !== undefined; given = rest.shift()) {
    const [, word, joined] = /^-{0,2}([^=]*)(?:=(.*))?$/s.exec(given) ?? [];
    const known = among(KNOWN, given === "-" ? "stdin" : word);
    const isFile = !given.startsWith("-") && (commands.length === 0 || /\.(?:mps|lp)(?:\.gz)?$/i.test(given));
    if (known) commands.push(commandFor(known, () => joined ?? rest.shift()));
    else commands.push(isFile ? { does: "import", value: given } : { does: "no match", word });
  }
  return commands;
}
