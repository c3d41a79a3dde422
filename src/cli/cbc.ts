#!/usr/bin/env node
// edgesolve-cbc: stands in for cbc, for PuLP, Pyomo and linopy. It does its arguments in order, as cbc does.

import { existsSync } from "node:fs";
import { rm, stat, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { Model } from "../model/model.ts";
import { relaxed } from "../model/problem.ts";
import { printable, quote } from "../model/wording.ts";
import { type Command, readCommands } from "../protocols/cbc/arguments.ts";
import { BANNER, MAXIMISING, resultLines, type Solution, solutionFile } from "../protocols/cbc/output.ts";
import { readModelFile, readStart, type Settings } from "../protocols/cbc/request.ts";
import { gunzip, isGzip } from "../service/gzip.ts";
import { serviceUrl } from "./arguments.ts";
import { solveForCbc } from "./cbc-solve.ts";
import { readInput } from "./io.ts";

const HELP = `Usage: edgesolve-cbc MODEL.mps|MODEL.lp [max] [sec T] [ratio G] [allow G] [maxNodes N] [mips START]
                     solve|initialSolve [printingOptions all] [solution FILE]
It solves at EDGESOLVE_URL, with EDGESOLVE_API_KEY, or else in this process.
`;

const say = (text: string) => process.stdout.write(text);
/** The prefix keeps a model's own words from being taken for a line of cbc's. */
const remark = (text: string) => text && say(`edgesolve: ${printable(text)}\n`);

class Run {
  private model: Model | undefined;
  private file = "";
  private maximize: boolean | undefined;
  private start: string | undefined;
  private printing = "normal";
  private solution: Solution | undefined;
  private readonly settings: Settings = {};

  async obey(command: Command): Promise<void> {
    if (command.does === "set") this.settings[command.name] = command.value;
    else if (command.does === "direction") this.maximize = /^max/i.test(command.value);
    else if (command.does === "mipstart") this.start = command.value;
    else if (command.does === "printingOptions") this.printing = command.value;
    else if (command.does === "import") await this.load(command.value);
    else if (command.does === "solve" || command.does === "relax") await this.solve(command.does === "relax");
    else if (command.does === "solution") await this.save(command.value);
    else if (command.does === "no match") say(`No match for ${printable(command.word)} - ? for list of commands\n`);
    else if (command.does === "ignore") remark(`${command.word} has no effect here.`);
    else say(HELP);
  }

  /** A file that is missing is a fault only once it is to be solved: Pyomo's probe names one. */
  private async load(file: string): Promise<void> {
    [this.file, this.model, this.solution] = [file, undefined, undefined];
    if (!existsSync(file)) return;
    const bytes = await readInput(file);
    const { model, notes } = readModelFile(isGzip(bytes) ? await gunzip(bytes, Infinity) : bytes);
    this.model = model;
    for (const note of notes) remark(note);
  }

  private async solve(isRelaxed: boolean): Promise<void> {
    if (!this.model)
      throw new Error(
        this.file ? `Can't read ${quote(this.file)}: there is no such file.` : "Name a model file before solve.",
      );
    const model: Model = { ...this.model, maximize: this.maximize ?? this.model.maximize };
    if (this.start !== undefined && !existsSync(this.start))
      remark(`The start ${quote(this.start)} is missing, and was skipped.`);
    else if (this.start !== undefined) model.hint = readStart(await readInput(this.start), model);
    if (model.maximize) say(MAXIMISING);
    const url = serviceUrl(undefined, process.env);
    const service = url === undefined ? undefined : { url, apiKey: process.env.EDGESOLVE_API_KEY?.trim() };
    remark(url === undefined ? "Solving in this process." : `Solving at ${new URL(url).origin}.`);
    const general = model.general.filter(({ kind }) => kind === "quadratic");
    const { solution, message } = await solveForCbc(
      isRelaxed ? { ...relaxed(model), general } : model,
      this.settings,
      service,
    );
    this.solution = solution;
    remark(message.replace("POST it to /v1/explain", "Run edgesolve explain"));
    say(resultLines(solution, process.uptime()));
  }

  private async save(file: string): Promise<void> {
    if (!this.model || !this.solution) throw new Error("There is no solution to write. Put solve before solution.");
    const text = solutionFile(this.model, this.solution, this.printing);
    if (file === "-" || file === "stdout") say(text);
    else await writeFile(file, text);
  }
}

async function main(): Promise<void> {
  say(BANNER);
  const commands = readCommands(process.argv.slice(2));
  if (commands.length === 0) commands.push({ does: "help" });
  if (commands.length === 1 && commands[0].does === "import") commands.push({ does: "solve" });
  // linopy reads the file whatever the exit code, so an earlier run's must not outlive a failure.
  for (const command of commands)
    if (
      command.does === "solution" &&
      existsSync(command.value) &&
      (await stat(command.value)).isFile() &&
      !isInput(command.value, commands)
    )
      await rm(command.value);
  const run = new Run();
  for (const command of commands) {
    if (command.does === "stop") return;
    await run.obey(command);
  }
}

const isInput = (file: string, commands: Command[]) =>
  commands.some(
    (command) => (command.does === "import" || command.does === "mipstart") && resolve(command.value) === resolve(file),
  );

await main().catch((error: Error) => {
  console.error(`edgesolve-cbc: ${printable(error.message)}`);
  process.exitCode = 1;
});
