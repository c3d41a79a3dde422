#!/usr/bin/env node
// edgesolve-cbc: stands in for cbc, for PuLP, Pyomo and linopy. It does its arguments in order, as cbc does.

import { existsSync } from "node:fs";
import { rm, stat, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { gunzip, isGzip } from "../formats/gzip.ts";
import type { Model } from "../model/model.ts";
import { relaxed, withoutObjective } from "../model/problem.ts";
import { printable, quote } from "../model/wording.ts";
import { type Command, readCommands } from "../protocols/cbc/arguments.ts";
import {
  BANNER,
  basisFile,
  echo,
  MAXIMISING,
  resultLines,
  type Solution,
  solutionFile,
} from "../protocols/cbc/output.ts";
import { modelFile, readModelFile, readStart, type Settings } from "../protocols/cbc/request.ts";
import { serviceUrl } from "./arguments.ts";
import { basisAt, solveForCbc } from "./cbc-solve.ts";
import { readInput } from "./io.ts";

const HELP = `Usage: edgesolve-cbc MODEL.mps|MODEL.lp [max] [sec T] [ratio G] [allow G] [cutoff V] [maxNodes N] [mips START]
                     solve|initialSolve [printingOptions all] [solution FILE]
It solves at EDGESOLVE_URL, with EDGESOLVE_API_KEY, or else in this process.
`;

const say = (text: string | Uint8Array) => process.stdout.write(text);
/** The prefix keeps a model's own words from being taken for a line of cbc's. */
const remark = (text: string) => text && say(`edgesolve: ${printable(text)}\n`);
const write = (file: string, content: string | Uint8Array) =>
  file === "-" || file === "stdout" ? say(content) : writeFile(file, content);

class Run {
  private given: Model | undefined;
  private file = "";
  /** What cbc multiplies the objective by, to minimise it. */
  private direction = 1;
  private start: string | undefined;
  private printing = "normal";
  private solved: { model: Model; solution: Solution } | undefined;
  private readonly settings: Settings = {};

  /** Returns false once it has been told to stop. */
  async obeyAll(commands: Command[]): Promise<boolean> {
    await removeOutputs(commands);
    for (const command of commands) if (command.does === "refuse") throw new Error(command.why);
    for (const command of commands) {
      if (command.does === "stop") return false;
      if (command.does !== "stdin") await this.obey(command);
      else if (!(await this.obeyInput())) return false;
    }
    return true;
  }

  private async obeyInput(): Promise<boolean> {
    try {
      for await (const line of createInterface({ input: process.stdin })) {
        const commands = readCommands(line.split(/\s+/).filter(Boolean)).filter(({ does }) => does !== "stdin");
        if (!(await this.obeyAll(commands))) return false;
      }
      return true;
    } finally {
      process.stdin.destroy();
    }
  }

  private async obey(command: Command): Promise<unknown> {
    switch (command.does) {
      case "set":
        // cbc keeps the cutoff minimised, by the direction that holds when it is set.
        this.settings[command.name] = command.value * (command.name === "cutoff" ? this.direction || 1 : 1);
        return;
      case "direction":
        this.direction = ["maximize", "zero", "minimize"].indexOf(command.value) - 1;
        return;
      case "reverse":
        this.direction *= -1;
        return;
      case "mipstart":
        this.start = command.value;
        return;
      case "printingOptions":
        this.printing = command.value;
        return;
      case "import":
        return this.load(command.value);
      case "export":
        return write(command.value, modelFile(this.model("export"), /\.lp$/i.test(command.value) ? "lp" : "mps"));
      case "solve":
      case "relax":
        return this.solve(command.does === "relax");
      case "solution":
      case "basisOut":
        return this.save(command.does, command.value);
      case "no match":
        return say(`No match for ${printable(command.word)} - ? for list of commands\n`);
      case "ignore":
        return remark(`${command.word} has no effect here.`);
      default:
        return say(HELP);
    }
  }

  /** A file that is missing is a fault only once it is needed: Pyomo's probe names one. */
  private async load(file: string): Promise<void> {
    [this.file, this.given, this.solved] = [file, undefined, undefined];
    if (!existsSync(file)) return;
    const bytes = await readInput(file);
    const { model, notes } = readModelFile(isGzip(bytes) ? await gunzip(bytes, Infinity) : bytes);
    this.given = model;
    if (model.maximize) this.direction = -1;
    for (const note of notes) remark(note);
  }

  private model(word: string): Model {
    if (this.given)
      return { ...(this.direction === 0 ? withoutObjective(this.given) : this.given), maximize: this.direction < 0 };
    throw new Error(
      this.file ? `Can't read ${quote(this.file)}: there is no such file.` : `Name a model file before ${word}.`,
    );
  }

  private async solve(isRelaxed: boolean): Promise<void> {
    const whole = this.model("solve");
    if (this.start !== undefined && !existsSync(this.start))
      remark(`The start ${quote(this.start)} is missing, and was skipped.`);
    else if (this.start !== undefined) whole.hint = readStart(await readInput(this.start), whole);
    if (whole.maximize) say(MAXIMISING);
    const url = serviceUrl(undefined, process.env);
    const service = url === undefined ? undefined : { url, apiKey: process.env.EDGESOLVE_API_KEY?.trim() };
    remark(url === undefined ? "Solving in this process." : `Solving at ${new URL(url).origin}.`);
    const general = whole.general.filter(({ kind }) => kind === "quadratic");
    const model = isRelaxed ? { ...relaxed(whole), general } : whole;
    const { solution, message } = await solveForCbc(model, this.settings, service);
    this.solved = { model, solution };
    remark(message.replace("POST it to /v1/explain", "Run edgesolve explain"));
    say(resultLines(model, solution, process.uptime()));
  }

  private async save(word: "solution" | "basisOut", file: string): Promise<unknown> {
    if (!this.solved) throw new Error(`There is no solution to write. Put solve before ${word}.`);
    const { model, solution } = this.solved;
    if (word === "solution") return write(file, solutionFile(model, solution, this.printing));
    const basis = await basisAt(model, solution);
    if (!basis) remark("There is no optimal basis, so the file has the basis of all slacks.");
    return write(file, basisFile(model, basis));
  }
}

/** linopy reads the solution whatever the exit code, so an earlier run's must not outlive a failure. */
async function removeOutputs(commands: Command[]): Promise<void> {
  const filesOf = (...words: string[]) =>
    commands.flatMap((command) =>
      words.includes(command.does) && "value" in command ? resolve(`${command.value}`) : [],
    );
  const inputs = filesOf("import", "mipstart");
  for (const file of filesOf("solution"))
    if (existsSync(file) && (await stat(file)).isFile() && !inputs.includes(file)) await rm(file);
}

async function main(args: string[]): Promise<void> {
  say(BANNER + echo(args));
  if (args.length === 0) say(HELP);
  const commands = readCommands(args.length > 0 || process.stdin.isTTY ? args : ["-"]);
  if (commands.length === 1 && commands[0].does === "import") commands.push({ does: "solve" });
  await new Run().obeyAll(commands);
}

await main(process.argv.slice(2)).catch((error: Error) => {
  console.error(`edgesolve-cbc: ${printable(error.message)}`);
  process.exitCode = 1;
});
