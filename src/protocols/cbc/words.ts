// Every word of cbc 2.10, by what becomes of it here. As in cbc's own help, the part in parentheses may be left off.

export const WORDS = {
  set: `sec(onds) ratio(Gap) allow(ableGap) inc(rement) cuto(ff) maxN(odes) maxSo(lutions) maxIt(erations)
    primalT(olerance) dualT(olerance) integerT(olerance)`,
  valued: "import export mips(tart) solu(tion) basisO(ut) printi(ngOptions) direction",
  sense: "max(imize) min(imize)",
  reverse: "reverse",
  solve: "solv(e) branch(AndCut) doH(euristic)",
  relax: "initialS(olve) dualS(implex) primalS(implex) either(Simplex) barr(ier)",
  stdin: "stdin",
  stop: "stop quit exit end",
  help: "help ? version",
  inert: "stat(istics) allS(lack) guess network outDup(licates) plus(Minus) tightLP",
  inertValued: `thread(s) timeM(ode) presolve preprocess strong(Branching) log(Level) slog(Level) randomS(eed)
    randomC(bcSeed) basisI(n) preT(olerance) zeroT(olerance) dualB(ound) primalW(eight) pumpC(utoff) pumpT(une) passC(uts)
    passF(easibilityPump) passT(reeCuts) cutD(epth) cutL(ength) depth(MiniBab) hot(StartMaxIts) maxSaved(Solutions)
    maxF(actor) slow(cutpasses) strat(egy) trust(PseudoCosts) force(Solution) idiot(Crash) sprint(Crash) output(Format)
    chol(esky) crash cross(over) error(sAllowed) fact(orization) keepN(ames) mess(ages) perturb(ation) scal(ing)
    clique(Cuts) combine(Solutions) combine2(Solutions) cost(Strategy) cuts(OnOff) Dins DivingS(ome) DivingC(oefficient)
    DivingF(ractional) DivingG(uided) DivingL(ineSearch) DivingP(seudoCost) DivingV(ectorLength) feas(ibilityPump)
    flow(CoverCuts) GMI(Cuts) gomory(Cuts) greedy(Heuristic) heur(isticsOnOff) knapsack(Cuts) lift(AndProjectCuts)
    local(TreeSearch) mixed(IntegerRoundingCuts) node(Strategy) probing(Cuts) proximity(Search) reduce(AndSplitCuts)
    residual(CapacityCuts) Rens Rins round(ingHeuristic) sosO(ptions) two(MirCuts) Vnd(VariableNeighborhoodSearch)
    zero(HalfCuts) prio(rityIn) objective(Scale) psi rhs(Scale) artif(icialCost) dextra3 dextra4 fix(OnDj)
    fraction(forBAB) inf(easibilityWeight) pumpI(ncrement) tighten(Factor) decomp(ose) dualize moreS(pecialOptions)
    passP(resolve) pertV(alue) pO(ptions) preO(pt) slp(Value) special(Options) subs(titution) tune(PreProcess) verbose
    dense(Threshold) diveO(pt) diveS(olves) exper(iment) expensive(Strong) extra1 extra2 extra3 extra4 extraV(ariables)
    hOp(tions) mipO(ptions) more(MipOptions) more2(MipOptions) moreT(une) multiple(RootPasses) numberA(nalyze)
    small(Factorization) testO(si) vub(heuristic) allC(ommands) auto(Scale) biasLU bscale dualP(ivot) gamma KKT PFI
    primalP(ivot) spars(eFactor) vector constraint(fromCutoff) cplex(Use) dw(Heuristic) lagomory(Cuts) latwomir(Cuts)
    naive(Heuristics) PrepN(ames) pivotAndC(omplement) pivotAndF(ix) randomi(zedRounding) reduce2(AndSplitCuts)
    sosP(rioritize)`,
};

/** Words whose other values would change the answer, or ask for a file. */
export const CHOICES: Record<string, string> = {
  printingOptions: "n(ormal) i(nteger) row(s) all csv",
  direction: "min(imize) max(imize) zero",
  sosOptions: "on",
  keepNames: "on",
  preprocess: "off on equal sos trysos equalall strategy aggregate forcesos",
};

/** Each group with what to do instead. */
export const REFUSED = {
  "gsolu(tion) saveS(olution) nextB(estSolution) printM(ask)": "Use solution, which writes the best solution as text.",
  "restoreS(olution) debug(In)": "Use mipstart to start from a solution.",
  "saveM(odel) restore(Model)": "Use export and import, with an MPS or LP file.",
  "reallyO(bjectiveScale) reallyS(cale) fakeB(ound) readSt(ored) para(metrics)": "Make the change in the model file.",
  "directory dirSample dirNetlib dirMiplib": "Give each file's whole path.",
  "environ(ment)": "Give the words as arguments, or on standard input.",
  "csv(Statistics) cpp(Generate) sleep unitTest userClp userCbc miplib netlib netlibB(arrier) netlibD(ual) netlibP(rimal) netlibT(une)":
    "Leave it out.",
};
