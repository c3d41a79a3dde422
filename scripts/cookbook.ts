// The cookbook's models as text, for the playground. Each program is run up to its first solve.
import { readdirSync, readFileSync } from "node:fs";
import type { ModelBuilder, NamedModel } from "../src/client/public.ts";
import type { NamedRowObject } from "../src/formats/named/types.ts";

const FOLDER = "examples/cookbook";
const LINE = 64;

const moduleOf = (source: string) => `data:text/javascript,${encodeURIComponent(source)}`;
const STAND_IN = moduleOf(`
  export * from ${JSON.stringify(new URL("../src/client/public.ts", import.meta.url).href)};
  export const solve = (model) => Promise.reject({ model });`);

async function modelOf(program: string): Promise<NamedModel> {
  try {
    await import(moduleOf(program.replace('"edgesolve"', JSON.stringify(STAND_IN))));
  } catch (thrown) {
    const { model } = thrown as { model?: ModelBuilder };
    if (model) return model.toJSON();
    throw thrown;
  }
  throw new Error("A program of the cookbook solves nothing.");
}

/** JSON on one line, with the spaces that a person would type, and without the noise in a product such as 0.04². */
const spelt = (value: unknown): string =>
  JSON.stringify(value, null, 1)
    .replace(/\n */g, " ")
    .replace(/\d*\.\d{13,}/g, (digits) => String(Number(Number(digits).toPrecision(12))));

/** An object with as many members on each line as fit. */
function block(members: [string, unknown][], width: number): string {
  const lines: string[] = [];
  for (const [key, value] of members) {
    const member = `${JSON.stringify(key)}: ${spelt(value)}`;
    if (lines.length > 0 && lines[lines.length - 1].length + member.length < width)
      lines[lines.length - 1] += `, ${member}`;
    else lines.push(member);
  }
  return `{\n    ${lines.join(",\n    ")}\n  }`;
}

function textOf(story: string, { subjectTo, variables = {}, ...objective }: NamedModel): string {
  const rows = (subjectTo as NamedRowObject[]).map(({ name = "", ...row }): [string, unknown] => [
    name,
    Object.values(row).filter((value) => value !== undefined).length > 1 ? row : row.terms,
  ]);
  const members = [
    ...Object.entries(objective).map(([sense, value]) => `"${sense}": ${spelt(value)}`),
    `"subjectTo": ${block(rows, 0)}`,
    `"variables": ${block(Object.entries(variables), LINE)}`,
  ];
  return `${story}\n{\n  ${members.join(",\n  ")}\n}\n`;
}

/** By title: "Job shop" for job-shop.js. A program's first line tells its story. */
export async function cookbookModels(): Promise<Record<string, string>> {
  const models: Record<string, string> = {};
  for (const file of readdirSync(FOLDER).sort()) {
    const program = readFileSync(`${FOLDER}/${file}`, "utf8");
    const title = file[0].toUpperCase() + file.slice(1, -3).replaceAll("-", " ");
    models[title] = textOf(program.split(/\r?\n/)[0], await modelOf(program));
  }
  return models;
}
