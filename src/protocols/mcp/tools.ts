// The tools as an agent is shown them. Their descriptions are all that it knows of the form by name.

import type { Tool } from "@modelcontextprotocol/server";
import * as z from "zod/mini";
import { messageSchema } from "../../formats/json/shape.ts";
import { NamedExplanationSchema, NamedSolutionSchema, ScenariosResponseSchema } from "../../formats/messages.ts";
import { described, namedModelSchema } from "../../formats/named/schema.ts";
import { namedScenarioSchema, scenariosShape } from "../../formats/scenarios/schema.ts";
import { DEFAULT_SECONDS, type ToolName } from "./calls.ts";

const MODEL = JSON.stringify({
  maximize: "5 tables + 4 chairs",
  subjectTo: { wood: "6 tables + 4 chairs <= 24", labour: "tables + 2 chairs <= 6" },
  variables: { tables: "integer", chairs: { type: "integer", upper: 10 } },
});
const SCENARIOS = JSON.stringify({
  "more wood": { constraints: { wood: { upper: 30 } } },
  "dear tables": { variables: { tables: { cost: 7, upper: 3 } } },
  "an order": { constraints: { order: "chairs >= 2" } },
});

const FORM = `Write the objective under "minimize" or "maximize", and each constraint under a name in "subjectTo", with <=, >= or =. \
Variables are continuous and at least 0 unless "variables" says otherwise ("integer", "binary", or {"type", "lower", "upper"}, where null is no bound). \
If "variables" is given, it must list every variable. A name may have an index, as in x[ana,mon]. \
There are no loops or functions: write each sum out. x^2 and x*y are allowed. The text of an LP or MPS file may stand in for the model.`;

const DESCRIPTIONS: Record<ToolName, [title: string, text: string]> = {
  solve: [
    "Solve an optimisation model",
    `Finds the best solution of a linear, mixed-integer or quadratic model, such as a plan, a roster, a blend or a budget. Every solution is checked against the model. \
MPSOLVER_OPTIMAL is proven best; MPSOLVER_FEASIBLE is the best found within the time limit.\n\n${FORM}\n\nExample: {"model":${MODEL}}`,
  ],
  explain: [
    "Solve a model and say why",
    `Solves a model and explains the answer. If it is infeasible: the constraints that conflict, and the least change that repairs it. \
If it is unbounded: what runs away. For an optimal LP: what each limit is worth, and over what range.\n\n${FORM}\n\nExample: {"model":${MODEL}}`,
  ],
  scenarios: [
    "Answer what-if questions",
    `Solves a base model and many variations of it in one call, much faster than one call for each. \
A scenario changes a variable's "lower", "upper" or "cost", or a constraint's "lower", "upper", "equal" or some of its "terms"; a constraint under a new name is added. \
"report" keeps the answer small. The base is a model as for solve.\n\n${FORM}\n\nExample: {"base":${MODEL},"scenarios":${SCENARIOS},"report":["tables","chairs"]}`,
  ],
};

export const INSTRUCTIONS =
  "Use these tools for any problem that asks for the best choice under constraints, rather than working it out yourself. An error says what to correct in the model. If a model is infeasible, call explain.";

function jsonSchema(schema: z.ZodMiniType) {
  // Clients warn of the format "base64", which JSON Schema lacks.
  const { $schema, ...plain } = z.toJSONSchema(schema, { override: ({ jsonSchema }) => delete jsonSchema.format });
  return plain as Tool["inputSchema"];
}

let listed: Tool[] | undefined;

export function tools(): Tool[] {
  if (listed) return listed;
  const model = () => z.union([namedModelSchema(), z.string()]);
  const ofModel = z.strictObject({
    model: model().check(z.describe("The model, or the text of an LP or MPS file.")),
    timeLimit: described(z.number().check(z.gte(0)), `Seconds. Default: ${DEFAULT_SECONDS}, or the server's cap.`),
  });
  const schemas = {
    solve: [ofModel, NamedSolutionSchema],
    explain: [ofModel, NamedExplanationSchema],
    scenarios: [z.strictObject(scenariosShape(model(), namedScenarioSchema())), ScenariosResponseSchema],
  } as const;
  listed = Object.entries(schemas).map(([name, [input, output]]) => {
    const [title, description] = DESCRIPTIONS[name as ToolName];
    return {
      name,
      title,
      description,
      inputSchema: jsonSchema(input),
      outputSchema: jsonSchema(messageSchema(output)),
      annotations: { readOnlyHint: true, idempotentHint: true, openWorldHint: false },
    };
  });
  return listed;
}
