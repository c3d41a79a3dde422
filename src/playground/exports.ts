// What leaves the page: commands, code, JSON and CSV. In each, the model's text stays text.

import { toJsonString } from "@bufbuild/protobuf";
import { type Either, schemaFor } from "../client/replies.ts";
import { csvCell } from "../formats/csv.ts";
import type { MPModelProto, MPSolutionResponse } from "../formats/messages.ts";
import type { LoadedFile } from "./editor.ts";
import { solutionRows } from "./result.ts";

export interface Call {
  url: string;
  model: string | LoadedFile;
  query: Record<string, string>;
  /** The key itself is never copied. */
  needsKey: boolean;
}

const shellWord = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

export function asCurl({ url, model, query, needsKey }: Call): string {
  const search = String(new URLSearchParams(query));
  const key = needsKey ? ' -H "Authorization: Bearer $EDGESOLVE_API_KEY"' : "";
  const command = `curl -sS ${shellWord(`${url}/v1/solve${search && `?${search}`}`)} -H 'Accept: application/json'${key} --data-binary`;
  if (typeof model !== "string") return `${command} ${shellWord(`@./${model.name}`)}\n`;
  let end = "MODEL";
  while (model.includes(end)) end += "_";
  // With its delimiter in quotes, nothing in a here-document is expanded.
  return `${command} @- <<'${end}'\n${model.trimEnd()}\n${end}\n`;
}

export function asTypeScript({ url, model, query, needsKey }: Call): string {
  const isText = typeof model === "string";
  const options = [`url: ${JSON.stringify(url)}`, 'answer: "named"'];
  if (needsKey) options.push("apiKey: process.env.EDGESOLVE_API_KEY");
  if (Object.keys(query).length > 0) options.push(`query: ${JSON.stringify(query)}`);
  return `${isText ? "" : 'import { readFile } from "node:fs/promises";\n'}import { solve } from "edgesolve/client";

const model = ${isText ? `\`${model.replace(/\\|`|\$\{/g, "\\$&")}\`` : `await readFile(${JSON.stringify(model.name)})`};

const response = await solve(model, { ${options.join(", ")} });
console.log(response.objectiveValue, response.variables, response.statusStr);
`;
}

export const asJson = (answer: Either<"solution">): string =>
  toJsonString(schemaFor("solution", answer), answer, { prettySpaces: 2 });

export function asCsv(model: MPModelProto, solution: MPSolutionResponse): string {
  const { variables, constraints } = solutionRows(model, solution);
  const lines = [
    "kind,name,value,dual",
    ...variables.map(({ name, value, reducedCost }) => `variable,${csvCell(name)},${value},${reducedCost ?? ""}`),
    ...constraints.map(({ name, activity, dual }) => `constraint,${csvCell(name)},${activity},${dual ?? ""}`),
  ];
  // The byte-order mark makes Excel read it as UTF-8.
  return `\ufeff${lines.join("\r\n")}\r\n`;
}
