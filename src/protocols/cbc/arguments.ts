// cbc's command line: a sequence of words, with optional dashes, each of which may be cut short.

import { parseNumber } from "../../formats/text.ts";
import { invalidParameters } from "../../model/refusal.ts";
import { quote } from "../../model/wording.ts";

export type Setting = "seconds" | "ratioGap" | "allowableGap" | "maxNodes" | "maxSolutions" | "maxIterations";

export type Command =
  | { does: "import" | "mipstart" | "solution" | "printingOptions" | "direction"; value: string }
  | { does: "set"; name: Setting; value: number }
  | { does: "solve" | "relax" | "stop" | "help" }
  /** A word of cbc's that can't change an optimum, and a word that is not cbc's. */
  | { does: "ignore" | "no match"; word: string };

/** As in cbc's own help, the part in parentheses may be left off. */
const WORDS = {
  set: "sec(onds) ratio(Gap) allow(ableGap) maxN(odes) maxSo(lutions) maxIt(erations)",
  valued: "import mips(tart) solu(tion) printi(ngOptions) direction",
  sense: "max(imize) min(imize)",
  solve: "solv(e) branch(AndCut) doH(euristic)",
  relax: "initialS(olve) dualS(implex) primalS(implex) either(Simplex) barr(ier)",
  stop: "stop quit exit end",
  help: "help ? version",
  inert: "stat(istics) allS(lack) guess",
  inertValued: `thread(s) timeM(ode) presolve preprocess strong(Branching) log(Level) slog(Level) randomS(eed)
    randomC(bcSeed) basisI(n) basisO(ut) cuto(ff) inc(rement) integerT(olerance) primalT(olerance) dualT(olerance)
    preT(olerance) zeroT(olerance) dualB(ound) primalW(eight) pumpC(utoff) pumpT(une) passC(uts) passF(easibilityPump)
    passT(reeCuts) cutD(epth) cutL(ength) depth(MiniBab) hot(StartMaxIts) maxSaved(Solutions) maxF(actor) slow(cutpasses)
    strat(egy) trust(PseudoCosts) force(Solution) idiot(Crash) sprint(Crash) output(Format) chol(esky) crash cross(over)
    error(sAllowed) fact(orization) keepN(ames) mess(ages) perturb(ation) scal(ing) clique(Cuts) combine(Solutions)
    combine2(Solutions) cost(Strategy) cuts(OnOff) Dins DivingS(ome) DivingC(oefficient) DivingF(ractional)
    DivingG(uided) DivingL(ineSearch) DivingP(seudoCost) DivingV(ectorLength) feas(ibilityPump) flow(CoverCuts) GMI(Cuts)
    gomory(Cuts) greedy(Heuristic) heur(isticsOnOff) knapsack(Cuts) lift(AndProjectCuts) local(TreeSearch)
    mixed(IntegerRoundingCuts) node(Strategy) probing(Cuts) proximity(Search) reduce(AndSplitCuts) residual(CapacityCuts)
    Rens Rins round(ingHeuristic) sosO(ptions) two(MirCuts) Vnd(VariableNeighborhoodSearch) zero(HalfCuts) prio(rityIn)`,
};

const KNOWN = Object.entries(WORDS).flatMap(([kind, words]) =>
  words.split(/\s+/).map((word) => ({
    kind: kind as keyof typeof WORDS,
    name: word.replace(/[()]/g, ""),
    least: word.split("(")[0].length,
  })),
);

export function readCommands(args: string[]): Command[] {
  const rest = [...args];
  const commands: Command[] = [];
  for (let given = rest.shift(); given !== undefined; given = rest.shift()) {
    const [, word, joined] = /^-{0,2}([^=]*)(?:=(.*))?$/s.exec(given) ?? [];
    const known = KNOWN.find(
      ({ name, least }) => word.length >= least && name.toLowerCase().startsWith(word.toLowerCase()),
    );
    if (!known) {
      const isFile =
        !given.startsWith("-") && (rest.length === args.length - 1 || /\.(?:mps|lp)(?:\.gz)?$/i.test(given));
      commands.push(isFile ? { does: "import", value: given } : { does: "no match", word });
      continue;
    }
    const { kind, name } = known;
    const value = kind === "set" || kind === "valued" || kind === "inertValued" ? (joined ?? rest.shift()) : "";
    if (value === undefined) throw invalidParameters(`${name} needs a value after it.`);
    if (kind === "set") {
      const number = parseNumber(value) ?? Number.NaN;
      if (Number.isNaN(number)) throw invalidParameters(`${name} is ${quote(value)}, but it takes a number.`);
      commands.push({ does: "set", name: name as Setting, value: number });
    } else if (kind === "valued") commands.push({ does: name as "import", value });
    else if (kind === "sense") commands.push({ does: "direction", value: name });
    else if (kind === "inert" || kind === "inertValued") commands.push({ does: "ignore", word: name });
    else commands.push({ does: kind });
  }
  return commands;
}
