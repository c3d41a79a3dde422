// What the comments at the top of an MPS file say about how to read it.

export class Dialect {
  writer: "lp_solve" | "GLPK" | undefined;
  /** The sense, where only a comment has it. */
  isMaximum = false;

  hear(comment: string): void {
    if (/^<meta creator='lp_solve/.test(comment)) this.writer = "lp_solve";
    if (/^\s*Format:\s+(?:Free|Fixed) MPS\s*$/.test(comment)) this.writer = "GLPK";
    if (/^SENSE:\s*Maximize|^<meta origsense='MAX'>/i.test(comment)) this.isMaximum = true;
  }

  /** lp_solve writes a maximisation without OBJSENSE as the minimisation of the negated objective. */
  negatesCosts(hasObjsense: boolean): boolean {
    return this.writer === "lp_solve" && this.isMaximum && !hasObjsense;
  }

  /**
   * Most programs take the objective row's right-hand side as the constant moved across, and so negated.
   * GLPK writes the constant itself, and lp_solve that of the objective as it minimises it.
   */
  constantSign(maximize: boolean): 1 | -1 {
    return this.writer === "GLPK" || (this.writer === "lp_solve" && !maximize) ? 1 : -1;
  }
}
